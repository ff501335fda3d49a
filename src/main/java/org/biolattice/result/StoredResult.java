package org.biolattice.result;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.alignment.RunSelector;
import org.biolattice.analysis.lesions.SearchedRun;
import org.biolattice.analysis.lesions.Segmenters;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.phases.SeriesUse;
import org.biolattice.checks.Check;
import org.biolattice.checks.Doubted;
import org.biolattice.files.JsonFiles;
import org.biolattice.model.ModelCard;
import org.jspecify.annotations.Nullable;

/** A study's {@code result.json}. Scripts depend on its keys: add to them, but never rename one. */
@JsonPropertyOrder({"status", "reason", "notice", "version", "methodVersion", "settings", "study"})
public record StoredResult(
        String status,
        String reason,
        String version,
        @JsonUnwrapped StudyName study,
        List<Check> checks,
        List<StoredPhase> phases,
        List<StoredLesion> lesions,
        List<StoredLesion> rejectedLesions,
        List<StoredCandidate> candidates,
        List<StoredBreast> breasts,
        StoredFollowUp followUp,
        List<Segmenters.Use> segmenters,
        List<SeriesUse> series,
        @Nullable Model model,
        Provenance provenance,
        List<PictureName> pictures)
        implements Doubted {
    public static final String FILE_NAME = "result.json";

    public record Model(@JsonUnwrapped ModelCard card, String caveat, String sha256) {}

    /** An overview of a run has no lesion. */
    public record PictureName(
            String name, String title, @Nullable Integer lesion) {}

    public static StoredResult of(Analysis analysis, Provenance provenance, List<PictureName> pictures) {
        List<AlignedRun> runs = analysis.runs().stream().map(SearchedRun::run).toList();
        Function<Lesion, StoredLesion> stored =
                lesion -> StoredLesion.of(lesion, runs.indexOf(lesion.run()) + 1, analysis.model());
        return new StoredResult(
                analysis.status().label(),
                analysis.reason(),
                Product.VERSION,
                analysis.source() == null ? StudyName.ofPatient(null) : StudyName.of(analysis.source()),
                analysis.checks(),
                runs.stream()
                        .flatMap(run -> IntStream.range(0, run.phases().size())
                                .mapToObj(i -> StoredPhase.of(run, runs.indexOf(run) + 1, i)))
                        .toList(),
                analysis.lesions().stream().map(stored).toList(),
                analysis.rejected().stream().map(stored).toList(),
                StoredCandidate.of(analysis),
                analysis.breasts().stream().map(StoredBreast::of).toList(),
                StoredFollowUp.of(analysis.followUp()),
                analysis.settings().segmenters().uses(),
                analysis.series(),
                new Model(analysis.model(), analysis.model().caveat(), analysis.modelDigest()),
                provenance,
                pictures);
    }

    /** Of any released format. */
    public static StoredResult read(Path folder) throws IOException {
        return ResultFormats.read(folder.resolve(FILE_NAME));
    }

    /** For a study that has no result to read. */
    public static StoredResult without(String status, String reason) {
        return new StoredResult(
                status,
                reason,
                "",
                StudyName.ofPatient(null),
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                StoredFollowUp.NONE,
                List.of(),
                List.of(),
                null,
                Provenance.UNKNOWN,
                List.of());
    }

    /** For a result that does not say whose it is. */
    public StoredResult named(StudyName name) {
        return new StoredResult(
                status,
                reason,
                version,
                name,
                checks,
                phases,
                lesions,
                rejectedLesions,
                candidates,
                breasts,
                followUp,
                segmenters,
                series,
                model,
                provenance,
                pictures);
    }

    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    String notice() {
        return Analysis.NOTICE;
    }

    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    String methodVersion() {
        return provenance.methodVersion();
    }

    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    Map<String, Object> settings() {
        return provenance.settings();
    }

    @JsonIgnore
    public boolean isAnalysed() {
        return status.equals(Analysis.Status.ANALYSED.label());
    }

    /** By number, with those that were rejected. */
    public List<StoredLesion> findings() {
        return Stream.concat(lesions.stream(), rejectedLesions.stream())
                .sorted(Comparator.comparingInt(StoredLesion::number))
                .toList();
    }

    public List<StoredPhase> phasesOf(int run) {
        return phases.stream().filter(phase -> phase.run() == run).toList();
    }

    public List<Check> warnings() {
        return checks.stream().filter(Check::warns).toList();
    }

    /** With spaces between them. */
    public String warningNames() {
        return warnings().stream().map(Check::name).distinct().collect(Collectors.joining(" "));
    }

    /** What its findings' scores speak for, in quotes. */
    public String scoredClasses() {
        return findings().stream()
                .map(lesion -> '"' + lesion.probabilityOf() + '"')
                .distinct()
                .collect(Collectors.joining(" or "));
    }

    /** The name of each run's overview picture. */
    public List<String> overviewNames() {
        return pictures.stream()
                .filter(picture -> picture.lesion == null)
                .map(PictureName::name)
                .toList();
    }

    /**
     * What it says, a line for each value, rounded so that machines agree. Series that took no part are left out, so that one which
     * arrives late makes no second result.
     */
    public SortedMap<String, String> substance() {
        List<Check> bearing = warnings().stream()
                .filter(check -> !RunSelector.UNUSED_SERIES.equals(check.fix()))
                .toList();
        Map<String, Object> substance = new HashMap<>(Map.of("outcome", List.of(status, reason), "study", study));
        substance.put("method", provenance.method());
        substance.put("scorer", provenance.models().scorer());
        substance.put("checks", bearing.stream().map(Check::sentence).toList());
        substance.putAll(Map.of("phases", phases, "breasts", breasts));
        substance.putAll(Map.of("lesions", lesions, "rejectedLesions", rejectedLesions));
        if (!followUp.equals(StoredFollowUp.NONE)) {
            substance.put("followUp", followUp);
        }
        return JsonFiles.flattened(substance, 3);
    }
}
