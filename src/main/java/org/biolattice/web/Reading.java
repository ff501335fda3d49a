package org.biolattice.web;

import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.checks.Check;
import org.biolattice.dicom.web.ArchiveUrl;
import org.biolattice.report.wording.FindingWords;
import org.biolattice.result.StoredCandidate;
import org.biolattice.result.StoredLesion;
import org.biolattice.result.StoredPhase;
import org.biolattice.result.StoredResult;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.text.Decimals;
import org.biolattice.text.Phrases;
import org.jspecify.annotations.Nullable;

/**
 * One revision as the study's page shows it.
 *
 * @param edited the findings after an edit that is still to be measured
 * @param resultSeries the UIDs of its DICOM objects' series
 */
public record Reading(
        StoredResult result,
        Optional<List<KeptFinding>> edited,
        String studyUid,
        List<String> resultSeries,
        Viewer viewer) {
    /** One that is still to be measured has only its volume, and its run is 0. */
    public record Finding(
            int number,
            int run,
            boolean rejected,
            double volumeMl,
            @Nullable FindingWords words,
            @Nullable String viewerLink) {}

    public boolean isEditable(boolean latest, boolean mayEdit) {
        return latest && mayEdit && result.isAnalysed();
    }

    public List<Finding> findings() {
        return edited.map(findings -> findings.stream().map(this::rowOf))
                .orElseGet(() -> result.findings().stream()
                        .map(lesion -> rowOf(lesion, !result.lesions().contains(lesion))))
                .toList();
    }

    private Finding rowOf(KeptFinding finding) {
        return result.findings().stream()
                .filter(lesion -> lesion.isOf(finding))
                .findFirst()
                .map(lesion -> rowOf(lesion, finding.rejected()))
                .orElse(new Finding(finding.number(), 0, finding.rejected(), finding.volumeMl(), null, null));
    }

    private Finding rowOf(StoredLesion lesion, boolean rejected) {
        return new Finding(
                lesion.number(),
                lesion.run(),
                rejected,
                lesion.amount(LesionMeasures.VOLUME),
                new FindingWords(lesion),
                link("viewer", lesion));
    }

    public List<StoredCandidate> candidates() {
        return result.candidates().stream().limit(StoredCandidate.MAX_SHOWN).toList();
    }

    public List<String> projections() {
        return result.overviewNames().stream()
                .map(name -> name.replace("picture", "projection") + ".png")
                .toList();
    }

    public List<String> breasts() {
        return result.breasts().stream().map(FindingWords::ofBreast).toList();
    }

    public List<Check> remarks() {
        return result.checks().stream().filter(check -> !check.warns()).toList();
    }

    /** Empty if no warning makes anything doubtful. */
    public String legend() {
        return FindingWords.legendOf(result);
    }

    /** On the index lesion, or else in the first post-contrast phase. Null if there is no OHIF. */
    public @Nullable String viewerLink(String mode) {
        return link(mode, result.lesions().stream().findFirst().orElse(null));
    }

    private @Nullable String link(String mode, @Nullable StoredLesion lesion) {
        List<StoredPhase> phases = result.phasesOf(lesion == null ? 1 : lesion.run());
        String parameters = phases.size() < 2
                ? ""
                : "&initialSeriesInstanceUID="
                        + ArchiveUrl.encoded(String.valueOf(phases.get(1).seriesInstanceUid()))
                        + Optional.ofNullable(lesion)
                                .map(StoredLesion::keyImage)
                                .map(StoredLesion.KeyImage::sopInstanceUid)
                                .map(uid -> "&initialSopInstanceUID=" + ArchiveUrl.encoded(uid))
                                .orElse("");
        if (lesion != null && !parameters.isEmpty()) {
            parameters += "&placeLps=" + Phrases.joined(lesion.centroidLps(), ",", Decimals::exact);
        }
        // With other series and older revisions left out, the results fit into OHIF's panel without scrolling.
        String series = Stream.concat(
                        result.phases().stream().map(StoredPhase::seriesInstanceUid), resultSeries.stream())
                .distinct()
                .map(ArchiveUrl::encoded)
                .collect(Collectors.joining(","));
        return viewer.link(
                mode,
                ArchiveUrl.encoded(studyUid),
                parameters.isEmpty() ? "" : parameters + "&SeriesInstanceUIDs=" + series);
    }

    public @Nullable String wholeStudyLink() {
        return viewer.link("viewer", ArchiveUrl.encoded(studyUid), "");
    }
}
