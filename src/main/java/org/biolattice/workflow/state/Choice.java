package org.biolattice.workflow.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.drawings.Drawings;
import org.biolattice.analysis.followup.FtvChoices;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.archive.FileStore;
import org.biolattice.dicom.DicomFile;
import org.biolattice.files.JsonFiles;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * What a person chose for one study.
 *
 * @param series the run's series numbers, pre-contrast first; empty to find them
 * @param box the lesion's box; absent for the table's or the finder's
 * @param segmentation the SOP Instance UID of another tool's segmentation that gives the lesions
 * @param findings as a reader has corrected them; if there are any, they are the lesions
 * @param expected what the search gave under this choice before. They stand in for its result until that is there, and bind nothing
 * @param supersededDrawings the instances, by file name, that were there when this was chosen and so no longer count
 */
public record Choice(
        List<Integer> series,
        @Nullable PatientBox box,
        @Nullable String segmentation,
        List<KeptFinding> findings,
        @Nullable List<KeptFinding> expected,
        List<String> supersededDrawings,
        FtvChoices ftv) {

    static final Choice NONE = new Choice(List.of(), null, null);
    private static final int MOST_SERIES = 80;

    record Stored(
            List<Integer> series,
            List<Double> boxLps,
            @Nullable String segmentation,
            @Nullable List<KeptFinding> findings,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            List<KeptFinding> expected,

            List<String> supersededDrawings,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            FtvChoices ftv) {}

    public Choice {
        series = List.copyOf(series);
        supersededDrawings = List.copyOf(supersededDrawings);
        if (series.size() > MOST_SERIES || Set.copyOf(series).size() < series.size()) {
            throw new IllegalArgumentException("name at most " + MOST_SERIES + " series, each once");
        }
    }

    public Choice(List<Integer> series, @Nullable PatientBox box, @Nullable String segmentation) {
        this(series, box, segmentation, List.of(), null, List.of(), FtvChoices.NONE);
    }

    public Choice keeping(List<KeptFinding> corrected) {
        return new Choice(series, box, segmentation, List.copyOf(corrected), null, supersededDrawings, ftv);
    }

    public Choice expecting(List<KeptFinding> found) {
        return new Choice(series, box, segmentation, List.of(), List.copyOf(found), supersededDrawings, ftv);
    }

    public Choice withFtv(FtvChoices chosen) {
        return new Choice(series, box, segmentation, findings, expected, supersededDrawings, chosen);
    }

    /** The findings that its analysis will give, if they are known beforehand. */
    public Optional<List<KeptFinding>> awaited() {
        return findings.isEmpty() ? Optional.ofNullable(expected) : Optional.of(findings);
    }

    /** The box's two corners as six numbers; empty if there is no box. */
    public List<Double> boxLps() {
        return box == null
                ? List.of()
                : Stream.of(box.min(), box.max())
                        .flatMap(corner -> Arrays.stream(corner.toArray()).boxed())
                        .toList();
    }

    public AnalysisSettings applyTo(AnalysisSettings settings) {
        AnalysisSettings named = settings.withSeries(series);
        return !findings.isEmpty()
                ? named.withRegions(findings)
                : box == null ? named : named.withRegions(List.of(new GivenRegion.Box(box)));
    }

    /** The drawings that came after this choice, the latest first, and then the chosen segmentation. */
    public List<DicomFile> drawingsIn(List<DicomFile> study) {
        List<DicomFile> later = Drawings.latestFirst(study.stream()
                .filter(file -> !supersededDrawings.contains(FileStore.nameOf(file.sopInstanceUid())))
                .toList());
        Stream<DicomFile> chosen = study.stream()
                .filter(file -> findings.isEmpty() && file.sopInstanceUid().equals(segmentation));
        return Stream.concat(later.stream(), chosen).distinct().toList();
    }

    Choice superseding(List<String> drawings) {
        return new Choice(series, box, segmentation, findings, expected, drawings, ftv);
    }

    /** As one database column. */
    public String encode() {
        return JsonFiles.tree(new Stored(
                        series,
                        boxLps(),
                        segmentation,
                        findings,
                        expected,
                        supersededDrawings,
                        ftv.equals(FtvChoices.NONE) ? null : ftv))
                .toString();
    }

    /** Format version 1 wrote the series, a semicolon, and the box's six numbers. */
    static boolean isFirstFormat(String column) {
        return !column.startsWith("{");
    }

    static Choice decode(String column) {
        Stored stored = isFirstFormat(column) ? ofFirstFormat(column) : ofJson(column);
        double[] corners =
                stored.boxLps().stream().mapToDouble(Double::doubleValue).toArray();
        return new Choice(
                stored.series(),
                corners.length == 0 ? null : new PatientBox(Vector3.of(corners, 0), Vector3.of(corners, 3)),
                stored.segmentation(),
                Objects.requireNonNullElse(stored.findings(), List.of()),
                stored.expected(),
                stored.supersededDrawings(),
                Objects.requireNonNullElse(stored.ftv(), FtvChoices.NONE));
    }

    private static Stored ofJson(String column) {
        try {
            return JsonFiles.parse(column.getBytes(UTF_8), Stored.class, "a stored choice is damaged");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Stored ofFirstFormat(String column) {
        List<List<Double>> parts = Arrays.stream(column.split(";", -1))
                .map(part -> Arrays.stream(part.split(" ", -1))
                        .filter(word -> !word.isEmpty())
                        .map(Double::valueOf)
                        .toList())
                .toList();
        return new Stored(
                parts.get(0).stream().map(Double::intValue).toList(), parts.get(1), null, null, null, List.of(), null);
    }
}
