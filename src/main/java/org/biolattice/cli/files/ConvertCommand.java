package org.biolattice.cli.files;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.biolattice.analysis.diffusion.CompanionFiles;
import org.biolattice.analysis.diffusion.CompanionSeries;
import org.biolattice.analysis.phases.ImageFilter;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.checks.Refusal;
import org.biolattice.cli.terminal.ProgressLine;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.conversion.VolumeFile;
import org.biolattice.dicom.Assignment;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.pixels.FrameReader;
import org.biolattice.dicom.pixels.PixelFormat;
import org.biolattice.files.PendingOutput;
import org.biolattice.text.Decimals;
import org.biolattice.text.Phrases;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeImage;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.formats.ImageFiles;
import org.biolattice.volume.nifti.NiftiType;
import org.biolattice.volume.nifti.NiftiWriter;
import org.biolattice.volume.series.Frame;
import org.biolattice.volume.series.FrameKey;
import org.biolattice.volume.series.Segments;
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
        description = "Convert among DICOM, NIfTI, NRRD and MetaImage, or to NumPy or PNG.")
public final class ConvertCommand extends Subcommand {
    @Parameters(
            index = "0",
            paramLabel = "SOURCE",
            description = "A folder, zip or file of DICOM, or a NIfTI, NRRD or MetaImage file.")
    private Path source;

    @Parameters(
            index = "1",
            paramLabel = "TARGET",
            description = "A .nii, .nii.gz, .nrrd, .nhdr, .mha, .mhd, .npy or .png file, or a new folder for DICOM.")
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
                    "The order of the fourth axis: echo-time, flip-angle, b-value, acquisition-time, trigger-time, content-time, temporal-position, acquisition-number or instance-number (default: time, or b-value for diffusion).")
    private @Nullable FrameKey order;

    @Option(
            names = "--embed-dicom",
            description = "Put the patient, study and protocol in the NIfTI file's DICOM extension.")
    private boolean embedDicom;

    @Option(
            names = "--image-type",
            paramLabel = "WORD",
            description =
                    "Of a series with several kinds of image, those with this word in their Image Type, such as FAT (default: those that analyze takes).")
    private @Nullable String imageType;

    @Option(
            names = "--set",
            paramLabel = "KEYWORD=VALUE",
            description = "An attribute of the DICOM that is written, such as PatientID=A1. May be repeated.")
    private List<String> assignments = new ArrayList<>();

    @Override
    protected void run() throws IOException {
        Optional<VolumeFile> format = VolumeFile.of(target);
        if ((template != null || !assignments.isEmpty()) && format.isPresent()) {
            throw wrongUsage("--template and --set are for converting to a folder of DICOM");
        }
        if (ImageFiles.recognises(source)) {
            try (VolumeImage image = ImageFiles.open(source)) {
                image.checks().forEach(this::tell);
                if (format.isPresent()) {
                    DataSet dicom = embedDicom ? image.dicom() : null;
                    var nifti = new NiftiWriter(NiftiType.FLOAT32, false, image.secondsPerVolume(), dicom);
                    write(format.get(), image.volumes(), nifti, false);
                } else {
                    writeDicom(image);
                }
            }
            return;
        }
        try (FileScan scan = scan(source)) {
            String endings = ".nii, .nii.gz, .nrrd, .nhdr, .mha, .mhd, .npy or .png";
            convertDicom(scan, format.orElseThrow(() -> wrongUsage("to convert DICOM, TARGET must end in " + endings)));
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
        if (Segments.isSegmentation(first.header())) {
            write(format, List.of(labelMap(first)), new NiftiWriter(NiftiType.UINT16, true, 0, null), false);
            return;
        }
        List<Frame> frames = Frame.of(chosen.stream().flatMap(List::stream).toList());
        Predicate<Frame> wanted = wantedFrames(chosen);
        boolean weighted =
                CompanionSeries.areWeighted(frames.stream().filter(wanted).toList());
        Series series = Series.of(chosen, weighted && order == null ? FrameKey.B_VALUE : order, wanted);
        series.checks().forEach(this::tell);
        DataSet dicom = embedDicom ? SeriesWriter.inheritedFrom(series.header()) : null;
        var nifti = new NiftiWriter(series.narrowestType(), true, series.secondsPerVolume(), dicom);
        write(format, series.volumes(), nifti, inverted);
        if (weighted && format != VolumeFile.PNG) {
            Path file = CompanionFiles.bValuesOf(target);
            Files.writeString(
                    file,
                    Phrases.joined(
                                    series.volumes(),
                                    " ",
                                    volume -> Decimals.exact(Decimals.round(
                                            FrameKey.B_VALUE.of(volume.frames().get(0)), 2)))
                            + "\n");
            out().println(file + ": their b-values");
        }
    }

    private Predicate<Frame> wantedFrames(List<List<DicomFile>> series) throws IOException {
        if (imageType != null) {
            String word = imageType.toUpperCase(Locale.ROOT);
            return frame -> frame.type().contains(word);
        }
        List<Frame> frames = Frame.of(series.get(0));
        // One series may hold the weighted images and their map.
        List<Frame> weighted =
                frames.stream().filter(CompanionSeries::isWeighted).toList();
        if (CompanionSeries.areWeighted(weighted)) {
            return CompanionSeries::isWeighted;
        }
        List<List<String>> taken = frames.stream()
                .filter(ImageFilter::accepts)
                .map(Frame::type)
                .distinct()
                .toList();
        if (taken.size() != 1 || frames.stream().allMatch(frame -> taken.contains(frame.type()))) {
            return frame -> true;
        }
        tell(Check.warning(CheckKind.MIXED_IMAGE_TYPES, "the series holds several kinds of image")
                .fixedBy(String.join("\\", taken.get(0)) + " was taken; --image-type names another"));
        return frame -> taken.contains(frame.type());
    }

    /** Each voxel has its segment's number. */
    private Volume labelMap(DicomFile segmentation) throws IOException {
        SortedMap<Integer, Mask> segments = Segments.stacked(segmentation);
        var labels =
                new Volume(requireNonNull(segments.get(segments.firstKey())).grid());
        segments.forEach((number, mask) -> mask.indices().forEach(i -> labels.voxels()[i] = number));
        if (Mask.of(labels.grid(), i -> labels.at(i) != 0).count()
                < segments.values().stream().mapToInt(Mask::count).sum()) {
            tell(Check.warning(CheckKind.SEGMENTS_OVERLAP, "some voxels are in several segments")
                    .fixedBy("they have the highest number"));
        }
        return labels;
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
                throw new Refusal(CheckKind.COLOUR, "colour images are not converted");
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
        try (var bar = new ProgressLine("Converting")) {
            format.write(bar.watching(volumes), nifti, inverted, target);
        }
        Grid grid = volumes.get(0).grid();
        String size = "%d × %d × %d voxels, %d volume".formatted(grid.nx(), grid.ny(), grid.nz(), volumes.size());
        out().println(target + ": "
                + (format == VolumeFile.PNG ? "the middle slice" : size + (volumes.size() == 1 ? "" : "s")));
    }

    private void writeDicom(VolumeImage image) throws IOException {
        List<Assignment> values =
                fromOptions(() -> assignments.stream().map(Assignment::parse).toList());
        if (!PendingOutput.isFreeForFolder(target)) {
            throw new IOException(target + " is not a new or empty folder");
        }
        Template chosen = image.dicom() == null ? Template.NONE : new Template(image.dicom(), List.of());
        if (template != null) {
            try (FileScan scan = scan(template)) {
                chosen = Template.choose(scan.files(), image.volumes().get(0));
            }
        }
        Checked<Integer> written;
        try (var bar = new ProgressLine("Converting");
                var staged = new PendingOutput(target)) {
            Path folder = Files.createDirectory(staged.path());
            var writer = new SeriesWriter(chosen, values);
            written = writer.write(image.volumes(), image.secondsPerVolume(), folder, bar::update);
            staged.commit();
        }
        written.checks().forEach(this::tell);
        out().println(target + ": " + written.value() + " DICOM files");
    }
}
