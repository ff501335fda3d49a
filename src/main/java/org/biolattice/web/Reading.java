package org.biolattice.web;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.checks.Check;
import org.biolattice.dicom.web.ArchiveUrl;
import org.biolattice.report.plots.Plot;
import org.biolattice.report.wording.FindingWords;
import org.biolattice.result.StoredCandidate;
import org.biolattice.result.StoredLesion;
import org.biolattice.result.StoredPhase;
import org.biolattice.result.StoredResult;
import org.biolattice.result.Visit;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.text.Decimals;
import org.jspecify.annotations.Nullable;

/** One revision as the study's page shows it. The result series are the UIDs of its DICOM objects' series. */
public record Reading(
        StoredResult result, List<Visit> visits, String studyUid, List<String> resultSeries, Viewer viewer) {

    /** A finding's words, its curve as SVG, and where it opens in OHIF. */
    public record Finding(
            FindingWords words,
            int run,
            boolean stored,
            String curve,
            @Nullable String viewerLink) {}

    /** One visit's line in the table of visits. */
    public record VisitRow(int number, String date, String link, boolean own, String ftv, String diameter) {}

    public List<Finding> findings() {
        return result.findings().stream()
                .map(lesion -> new Finding(
                        new FindingWords(lesion),
                        lesion.run(),
                        result.lesions().contains(lesion),
                        curve(lesion),
                        link("viewer", lesion)))
                .toList();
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

    public List<String> sinceFirstVisit() {
        return visits.stream()
                .filter(this::isOwn)
                .flatMap(visit -> visit.sentences().stream())
                .toList();
    }

    /** Of the first visit's index lesion; none for a patient's only study. */
    public List<VisitRow> visitRows() {
        return visits.size() > 1 ? visits.stream().map(this::rowOf).toList() : List.of();
    }

    private VisitRow rowOf(Visit visit) {
        Visit.Course course = courseOf(visit).orElse(null);
        String link = "/studies/"
                + ArchiveUrl.encoded(String.valueOf(visit.result().study().studyInstanceUid()));
        String ftv = course == null
                ? "–"
                : LesionMeasures.FTV.shown(course.ftvMl(), course) + change(visit, course.ftvChangePercent());
        String diameter = course == null
                ? "–"
                : Decimals.fixed(course.diameterMm(), 0) + " mm" + LesionMeasures.LONG_AXIS.markFor(course)
                        + change(visit, course.diameterChangePercent());
        return new VisitRow(visit.number(), visit.date().toString(), link, isOwn(visit), ftv, diameter);
    }

    public String visitPlot() {
        List<Visit> compared = visits.stream()
                .filter(visit ->
                        courseOf(visit).map(Visit.Course::ftvChangePercent).isPresent())
                .toList();
        ToDoubleFunction<Visit> ftv = visit ->
                100 + courseOf(visit).map(Visit.Course::ftvChangePercent).orElse(0.0);
        ToDoubleFunction<Visit> diameter = visit ->
                100 + courseOf(visit).map(Visit.Course::diameterChangePercent).orElse(0.0);
        if (compared.size() < 2) {
            return "";
        }
        double days = (double) compared.get(compared.size() - 1).daysFromFirst();
        double highest = compared.stream()
                .mapToDouble(visit -> Math.max(ftv.applyAsDouble(visit), diameter.applyAsDouble(visit)))
                .max()
                .orElseThrow();
        return Plot.reaching(
                        "The index lesion by visit",
                        "Days from the first visit",
                        days,
                        "Percent of the first visit",
                        highest)
                .line("Functional tumour volume", compared, Visit::daysFromFirst, ftv, true)
                .line("Long axis", compared, Visit::daysFromFirst, diameter, true)
                .svg();
    }

    /** Empty if no warning makes anything doubtful. */
    public String legend() {
        return FindingWords.legendOf(result);
    }

    public String pairing() {
        return Visit.PAIRING;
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

    private String curve(StoredLesion lesion) {
        List<StoredPhase> phases = result.phasesOf(lesion.run());
        List<Float> signals = lesion.kinetics().meanSignalByPhase();
        boolean timed = phases.get(1).secondsAfterInjection() != null;
        List<Integer> indices = IntStream.range(0, phases.size()).boxed().toList();
        ToDoubleFunction<Integer> time =
                i -> timed ? Objects.requireNonNullElse(phases.get(i).secondsAfterInjection(), 0.0) / 60 : i;
        ToDoubleFunction<Integer> rise = i -> Phase.enhancementPercent(signals.get(0), signals.get(i));
        return Plot.reaching(
                        "Time-intensity curve",
                        timed ? "Minutes after injection" : "Phase (times unknown)",
                        time.applyAsDouble(phases.size() - 1),
                        "Percent above pre-contrast",
                        Math.max(100, indices.stream().mapToDouble(rise).max().orElseThrow()))
                .line("Mean of its enhancing voxels", indices, time, rise, true)
                .svg();
    }

    private static Optional<Visit.Course> courseOf(Visit visit) {
        return (visit.number() == 1
                        ? visit.result().lesions().stream()
                                .findFirst()
                                .map(lesion -> new Visit.Course(lesion, List.of(lesion), true))
                        : visit.indexCourse())
                .filter(Visit.Course::inView);
    }

    private static String change(Visit visit, @Nullable Double percent) {
        return visit.number() == 1 ? "" : " (" + Visit.signed(percent) + ")";
    }

    private boolean isOwn(Visit visit) {
        return studyUid.equals(visit.result().study().studyInstanceUid());
    }
}
