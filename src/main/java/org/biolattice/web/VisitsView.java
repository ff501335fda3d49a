package org.biolattice.web;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.dicom.web.ArchiveUrl;
import org.biolattice.report.plots.Plot;
import org.biolattice.result.Course;
import org.biolattice.result.PatientCourse;
import org.biolattice.result.StoredResult;
import org.biolattice.result.StudyName;
import org.biolattice.result.Visit;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.result.measures.Measure;
import org.jspecify.annotations.Nullable;

/** A patient's visits, as her page and those of her studies show them. */
public record VisitsView(PatientCourse course) {

    static final VisitsView NONE = new VisitsView(new PatientCourse(List.of(), StudyName.ofPatient(null)));

    /** One lesion of the first visit, at one visit. */
    public record VisitRow(
            String date, String link, boolean own, String finding, String ftv, String diameter, String box) {}

    public List<String> sinceFirstVisit() {
        return course.sinceFirstVisit();
    }

    public String pairing() {
        return Visit.PAIRING;
    }

    public boolean isSeveral() {
        return course.visits().size() > 1;
    }

    public List<VisitRow> rows() {
        List<VisitRow> rows = new ArrayList<>();
        for (Visit visit : course.visits()) {
            String date = visit.result().study().date().orElseThrow().toString();
            String link = "/studies/" + uidOf(visit.result());
            boolean own = visit.isOf(course.study());
            if (visit.followed().isEmpty()) {
                rows.add(new VisitRow(
                        date, link, own, "–", "–", "–", visit.number() == 1 ? "no finding" : "not compared"));
            }
            for (Course lesion : visit.followed()) {
                rows.add(new VisitRow(
                        date,
                        link,
                        own,
                        String.valueOf(lesion.first().number()),
                        shown(
                                visit,
                                LesionMeasures.FTV,
                                lesion.ftvMl(),
                                lesion.ftvChangePercent(),
                                lesion.markFor(Course.OF_FTV)),
                        shown(
                                visit,
                                LesionMeasures.LONG_AXIS,
                                lesion.diameterMm(),
                                lesion.diameterChangePercent(),
                                lesion.markFor(Course.OF_DIAMETER)),
                        placementOf(lesion)));
            }
        }
        return rows;
    }

    public String plot() {
        List<PatientCourse.Line> lines = course.lines();
        if (lines.isEmpty()) {
            return "";
        }
        Plot plot = Plot.reaching(
                "The index lesion by visit",
                course.timeName(),
                lines.stream()
                        .mapToDouble(line -> Collections.max(line.times()))
                        .max()
                        .orElseThrow(),
                "Percent of the first visit",
                lines.stream()
                        .mapToDouble(line -> Collections.max(line.percents()))
                        .max()
                        .orElseThrow());
        for (PatientCourse.Line line : lines) {
            plot = plot.line(
                    line.name(),
                    IntStream.range(0, line.times().size()).boxed().toList(),
                    line.times()::get,
                    line.percents()::get,
                    true);
        }
        return plot.svg();
    }

    /** Where the first visit's images are; empty at that visit itself. */
    public String firstFolder() {
        return later().map(visit -> "/api/studies/" + uidOf(visit.first()) + "/revisions/latest/")
                .orElse("");
    }

    /** What takes a place in this study to the same place at the first visit, as three numbers; empty if nothing says. */
    public String shiftToFirst() {
        return later().flatMap(Visit::shiftToFirstMm)
                .map(shift -> Formats.joined(shift.rounded(1)))
                .orElse("");
    }

    private Optional<Visit> later() {
        return course.own().filter(visit -> visit.number() > 1);
    }

    private static String placementOf(Course lesion) {
        if (lesion.carried() == null) {
            return lesion.inView() ? "" : "not scanned";
        }
        return lesion.carried().ftvMl() == null ? "in doubt" : lesion.carried().placement();
    }

    private static String shown(
            Visit visit, Measure<Lesion> measure, @Nullable Double value, @Nullable Double percent, String mark) {
        return measure.shown(value)
                + (value == null ? "" : mark)
                + (visit.number() == 1 || percent == null ? "" : " (" + Course.signed(percent) + ")");
    }

    private static String uidOf(StoredResult result) {
        return ArchiveUrl.encoded(String.valueOf(result.study().studyInstanceUid()));
    }
}
