package org.biolattice.web;

import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.biolattice.dicom.web.ArchiveUrl;
import org.biolattice.report.plots.Plot;
import org.biolattice.result.Visit;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.text.Decimals;
import org.jspecify.annotations.Nullable;

/** A patient's visits, as the page of one of her studies shows them. */
public record VisitsView(List<Visit> visits, String studyUid) {
    /** One visit's line in the table of visits. */
    public record VisitRow(int number, String date, String link, boolean own, String ftv, String diameter) {}

    public List<String> sinceFirstVisit() {
        return visits.stream()
                .filter(this::isOwn)
                .flatMap(visit -> visit.sentences().stream())
                .toList();
    }

    /** Of the first visit's index lesion; none for a patient's only study. */
    public List<VisitRow> rows() {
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

    public String plot() {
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

    public String pairing() {
        return Visit.PAIRING;
    }

    /** Where the first visit's images are; empty at that visit itself. */
    public String firstFolder() {
        return later().map(visit -> "/api/studies/"
                        + ArchiveUrl.encoded(
                                String.valueOf(visit.first().study().studyInstanceUid())) + "/revisions/latest/")
                .orElse("");
    }

    /** What takes a place in this study to the same place at the first visit, as three numbers; empty if nothing says. */
    public String shiftToFirst() {
        return later().flatMap(Visit::shiftToFirstMm)
                .map(shift -> Formats.joined(shift.rounded(1)))
                .orElse("");
    }

    private Optional<Visit> later() {
        return visits.stream()
                .filter(visit -> isOwn(visit) && visit.number() > 1)
                .findFirst();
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
