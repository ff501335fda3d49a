package org.biolattice.report;

import java.awt.image.BufferedImage;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.files.JsonFiles;
import org.biolattice.files.WholeFile;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.report.maps.MapFiles;
import org.biolattice.report.maps.MaskVolume;
import org.biolattice.report.objects.Conclusion;
import org.biolattice.report.objects.EncapsulatedPdf;
import org.biolattice.report.objects.MapSeries;
import org.biolattice.report.objects.MeasurementReport;
import org.biolattice.report.objects.ResultHeader;
import org.biolattice.report.objects.ResultKind;
import org.biolattice.report.objects.SecondaryCapture;
import org.biolattice.report.objects.Segmentation;
import org.biolattice.report.objects.TextReport;
import org.biolattice.report.pdf.PdfReport;
import org.biolattice.report.pictures.Picture;
import org.biolattice.report.stored.StoredFindings;
import org.biolattice.result.StoredFollowUp;
import org.biolattice.result.StoredResult;
import org.biolattice.volume.nifti.NiftiType;
import org.jspecify.annotations.Nullable;

/** Everything that is made from an analysis. */
public final class Results {

    public static final String SUMMARY_FILE = "summary.png";

    /** The name of the text report among the DICOM results. */
    public static final String REPORT = "report";

    private static final Pattern LESION_FILE =
            Pattern.compile("(lesion|rejected)-\\d+(\\.npy|-explanation\\.npy|-mask\\.nii\\.gz)");

    private final Conclusion conclusion;
    private final Analysis analysis;
    private final List<Picture> pictures;

    public Results(Conclusion conclusion) throws IOException {
        this.conclusion = conclusion;
        analysis = conclusion.analysis();
        pictures = Picture.of(analysis);
    }

    /** Replaces what an earlier analysis wrote there. The JSON comes last, so its presence means that the rest is whole. */
    public void writeFiles(Path folder) throws IOException {
        Files.createDirectories(folder);
        Files.deleteIfExists(folder.resolve(StoredResult.FILE_NAME));
        deleteMatching(folder, LESION_FILE);
        Map<String, WholeFile.Content> files = new LinkedHashMap<>();
        files.put(SUMMARY_FILE, out -> Picture.writeSummary(pictures, out));
        for (Lesion lesion : analysis.lesions()) {
            String name = "lesion-" + lesion.number();
            files.put(name + ".npy", lesion.cube()::write);
            Optional.ofNullable(lesion.explanation())
                    .ifPresent(explanation -> files.put(name + "-explanation.npy", explanation::write));
            files.put(StoredFindings.maskName(lesion.number(), false), out -> writeMask(lesion, out));
        }
        analysis.rejected()
                .forEach(lesion ->
                        files.put(StoredFindings.maskName(lesion.number(), true), out -> writeMask(lesion, out)));
        ParallelTasks.map(List.copyOf(files.entrySet()), file -> {
            try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(folder.resolve(file.getKey())))) {
                file.getValue().writeTo(out);
            }
            return file.getKey();
        });
        StoredFollowUp.writeImages(analysis.followUp(), folder);
        JsonFiles.write(folder.resolve(StoredResult.FILE_NAME), stored());
    }

    private StoredResult stored() {
        List<StoredResult.PictureName> names = new ArrayList<>();
        for (Picture picture : analysis.status() == Analysis.Status.ANALYSED ? pictures : List.<Picture>of()) {
            names.add(new StoredResult.PictureName(pictureName(names.size()), picture.title(), picture.lesion()));
        }
        return StoredResult.of(analysis, conclusion.provenance(), names);
    }

    /**
     * The text report first. A refusal gives that report alone. A skipped study gives nothing, nor does one without a
     * certain patient to file results under.
     *
     * @param revision from the second on, it is named in the series descriptions, by which viewers list them
     * @param replaced the text report of the revision before, if there is one
     */
    public List<ResultObject> dicom(ZonedDateTime now, int revision, @Nullable DataSet replaced) {
        ResultHeader header = conclusion.header(now, revision).orElse(null);
        if (header == null) {
            return List.of();
        }
        List<ResultObject> objects =
                new ArrayList<>(List.of(new ResultObject(REPORT, TextReport.create(header, replaced))));

        for (int run = 0; run < analysis.runs().size(); run++) {
            AlignedRun aligned = analysis.runs().get(run).run();
            List<Lesion> own = analysis.lesions().stream()
                    .filter(lesion -> lesion.run().equals(aligned))
                    .toList();
            if (!own.isEmpty()) {
                objects.add(new ResultObject("segmentation-" + (run + 1), new Segmentation(own, header, run).create()));
            }
        }
        if (!analysis.lesions().isEmpty()) {
            List<DataSet> segmentations =
                    objects.stream().skip(1).map(ResultObject::dataSet).toList();
            objects.add(1, new ResultObject("measurements", MeasurementReport.create(analysis, header, segmentations)));
        }
        for (int i = 0; i < pictures.size() && analysis.status() == Analysis.Status.ANALYSED; i++) {
            objects.add(new ResultObject(pictureName(i), SecondaryCapture.create(pictures.get(i), i + 1, header)));
        }
        return objects;
    }

    public byte[] pdf(int revision) throws IOException {
        List<BufferedImage> overviews = pictures.stream()
                .limit(analysis.runs().size())
                .map(Picture::image)
                .toList();
        DataSet study = Objects.requireNonNullElse(analysis.source(), DataSet.EMPTY);
        return new PdfReport(stored(), study, revision, conclusion.course(), "", overviews).bytes();
    }

    /** Those among the kinds that are made only where they are asked for, one object after another. */
    public void optional(ZonedDateTime now, int revision, Set<ResultKind> kinds, MapSeries.Sink sink)
            throws IOException {
        ResultHeader header = conclusion.header(now, revision).orElse(null);
        if (header != null && kinds.contains(ResultKind.PDF)) {
            sink.take(ResultKind.PDF.label(), EncapsulatedPdf.create(pdf(revision), PdfReport.TITLE, header));
        }
        for (int run = 0; header != null && run < analysis.runs().size(); run++) {
            new MapSeries(header, run).write(kinds, sink);
        }
    }

    /** Replaces what an earlier analysis wrote there. */
    public void writeDicom(Path folder, ZonedDateTime now, Set<ResultKind> optionalKinds) throws IOException {
        Files.createDirectories(folder);
        deleteMatching(
                folder,
                Pattern.compile(
                        "(report|measurements|pdf|(segmentation|picture|(subtraction|kinetics)-\\d+)-\\d+)\\.dcm"));
        for (ResultObject object : dicom(now, 1, null)) {
            DicomFile.write(object.dataSet(), folder.resolve(object.name() + ".dcm"));
        }
        optional(now, 1, optionalKinds, (name, image) -> DicomFile.write(image, folder.resolve(name + ".dcm")));
    }

    /** A DICOM result, and a short name for it. */
    public record ResultObject(String name, DataSet dataSet) {}

    private static void writeMask(Lesion lesion, OutputStream out) throws IOException {
        var mask = new MaskVolume(lesion.outline().mask(), lesion.run().grid());
        MapFiles.writerFor(lesion.run(), NiftiType.UINT8).write(List.of(mask), out, true);
    }

    private static String pictureName(int index) {
        return String.format(Locale.ROOT, "picture-%02d", index + 1);
    }

    private static void deleteMatching(Path folder, Pattern name) throws IOException {
        try (DirectoryStream<Path> stale = Files.newDirectoryStream(
                folder, path -> name.matcher(String.valueOf(path.getFileName())).matches())) {
            for (Path path : stale) {
                Files.delete(path);
            }
        }
    }
}
