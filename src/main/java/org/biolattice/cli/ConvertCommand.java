package org.biolattice.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.pixels.FrameReader;
import org.biolattice.dicom.pixels.PixelFormat;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Refusal;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.nifti.NiftiImage;
import org.biolattice.volume.nifti.NiftiType;
import org.biolattice.volume.nifti.NiftiWriter;
import org.biolattice.volume.series.FrameKey;
import org.biolattice.volume.series.Series;
import org.biolattice.volume.series.SeriesWriter;
import org.biolattice.volume.series.Template;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "convert",
        sortOptions = false,
        description = "Convert a DICOM series to NIfTI, NumPy or PNG, or NIfTI to a folder of DICOM.")
final class ConvertCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "SOURCE", description = "A folder, zip or file of DICOM, or a NIfTI file.")
    private Path source;

    @Parameters(
            index = "1",
            paramLabel = "TARGET",
            description = "A .nii, .nii.gz, .npy or .png file, or a new folder for DICOM.")
    private Path target;

    @Option(
            names = "--template",
            paramLabel = "PATH",
            description = "DICOM whose patient and study the new series joins.")
    private @Nullable Path template;

    @Option(
            names = "--series",
            split = ",",
            paramLabel = "NUMBER",
            description = "Which series, by number or UID. Several are joined along the fourth axis.")
    private List<String> seriesNames = new ArrayList<>();

    @Option(
            names = "--sort-by",
            paramLabel = "TAG",
            description =
                    "The order of the fourth axis: echo-time, flip-angle, b-value, acquisition-time, trigger-time, content-time, temporal-position, acquisition-number or instance-number (default: time).")
    private @Nullable FrameKey order;

    @Option(
            names = "--embed-dicom",
            description = "Put the patient, study and protocol in the NIfTI file's DICOM extension.")
    private boolean embedDicom;

    @Override
    void run() throws IOException {
        Optional<VolumeFile> format = VolumeFile.of(target);
        if (template != null && format.isPresent()) {
            throw wrongUsage("--template is for converting NIfTI to a folder of DICOM");
        }
        if (NiftiImage.looksLikeNifti(source)) {
            try (NiftiImage image = NiftiImage.open(source)) {
                image.header().checks().forEach(this::tell);
                if (format.isPresent()) {
                    write(
                            format.get(),
                            image.volumes(),
                            new NiftiWriter(
                                    NiftiType.FLOAT32,
                                    false,
                                    image.header().secondsPerVolume(),
                                    embedDicom ? image.header().dicom() : null),
                            false);
                } else {
                    writeDicom(image);
                }
            }
            return;
        }
        try (FileScan scan = scan(source)) {
            convertDicom(
                    scan,
                    format.orElseThrow(
                            () -> wrongUsage("to convert DICOM, TARGET must end in .nii, .nii.gz, .npy or .png")));
        }
    }

    private void convertDicom(FileScan scan, VolumeFile format) throws IOException {
        List<List<DicomFile>> chosen = choose(scan.files());
        DicomFile first = chosen.get(0).get(0);
        boolean inverted = first.header().text(Tag.PHOTOMETRIC_INTERPRETATION).equals("MONOCHROME1");
        if (format == VolumeFile.PNG && chosen.get(0).size() == 1) {
            // A picture of one file needs no geometry.
            write(format, List.of(middleFrame(first)), new NiftiWriter(NiftiType.FLOAT32, true, 0, null), inverted);
            return;
        }
        Series series = Series.of(chosen, order);
        series.checks().forEach(this::tell);
        write(
                format,
                series.volumes(),
                new NiftiWriter(
                        series.narrowestType(),
                        true,
                        series.secondsPerVolume(),
                        embedDicom ? SeriesWriter.inheritedFrom(series.header()) : null),
                inverted);
    }

    private List<List<DicomFile>> choose(List<DicomFile> files) throws IOException {
        List<List<DicomFile>> all = FileScan.groupBy(
                files.stream()
                        .filter(file -> PixelFormat.hasPixels(file.header()))
                        .toList(),
                Tag.SERIES_INSTANCE_UID);
        if (seriesNames.isEmpty() && all.size() != 1) {
            throw new IOException(source
                    + (all.isEmpty()
                            ? " holds no images"
                            : " holds " + all.size() + " series; choose with --series (ls lists them)"));
        }
        List<List<DicomFile>> chosen = new ArrayList<>();
        for (String name : seriesNames) {
            List<List<DicomFile>> named = all.stream()
                    .filter(series -> name.equals(series.get(0).seriesInstanceUid())
                            || name.equals(String.valueOf(series.get(0).header().integer(Tag.SERIES_NUMBER, 0))))
                    .toList();
            if (named.size() != 1) {
                throw new IOException(
                        named.isEmpty()
                                ? source + " holds no image series " + name
                                : named.size() + " series have the number " + name
                                        + "; give a UID (ls --json lists them)");
            }
            chosen.add(named.get(0));
        }
        return seriesNames.isEmpty() ? all : chosen;
    }

    private static Volume middleFrame(DicomFile file) throws IOException {
        try (var reader = new FrameReader(file)) {
            PixelFormat format = reader.format();
            if (format.samplesPerPixel() > 1) {
                throw new Refusal("colour", "colour images are not converted");
            }
            double[] stored = reader.read(format.frames() / 2);
            var picture = new Volume(Grid.of(
                    axis -> axis == 0 ? format.columns() : axis == 1 ? format.rows() : 1,
                    Vector3.ZERO,
                    Plane.AXIAL::axis));
            IntStream.range(0, stored.length).forEach(i -> picture.voxels()[i] = (float) stored[i]);
            return picture;
        }
    }

    private void write(VolumeFile format, List<? extends VolumeSource> volumes, NiftiWriter nifti, boolean inverted)
            throws IOException {
        try (var bar = new ProgressLine("Converting");
                var staged = new Staged(target)) {
            format.write(bar.watching(volumes), nifti, inverted, staged.path());
            staged.commit();
        }
        Grid grid = volumes.get(0).grid();
        out().println(target
                + (format == VolumeFile.PNG
                        ? ": the middle slice"
                        : ": %d × %d × %d voxels, %d volume%s"
                                .formatted(
                                        grid.nx(),
                                        grid.ny(),
                                        grid.nz(),
                                        volumes.size(),
                                        volumes.size() == 1 ? "" : "s")));
    }

    private void writeDicom(NiftiImage image) throws IOException {
        if (!Staged.isFreeForFolder(target)) {
            throw new IOException(target + " is not a new or empty folder");
        }
        Template chosen = image.header().dicom() == null
                ? Template.NONE
                : new Template(image.header().dicom(), List.of());
        if (template != null) {
            try (FileScan scan = scan(template)) {
                chosen = Template.choose(scan.files(), image.volumes().get(0));
            }
        }
        int written;
        try (var bar = new ProgressLine("Converting");
                var staged = new Staged(target)) {
            written = new SeriesWriter(chosen, this::tell)
                    .write(
                            image.volumes(),
                            image.header().secondsPerVolume(),
                            Files.createDirectory(staged.path()),
                            bar::update);
            staged.commit();
        }
        out().println(target + ": " + written + " DICOM files");
    }
}
