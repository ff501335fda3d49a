package org.biolattice.result;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.biolattice.result.measures.LesionMeasures;
import org.jspecify.annotations.Nullable;

/** A patient's visits, seen from one of her studies. */
public record PatientCourse(List<Visit> visits, StudyName study) {

    /** One measure of the first visit's index lesion, in percent of what it was there. */
    public record Line(String name, List<Double> times, List<Double> percents) {}

    public static PatientCourse of(StoredResult study, List<StoredResult> others) {
        return new PatientCourse(Visit.ofPatient(study, others), study.study());
    }

    public Optional<Visit> own() {
        return visits.stream().filter(visit -> visit.isOf(study)).findFirst();
    }

    /** How the lesions have changed, in sentences; none for her first or only study. */
    public List<String> sinceFirstVisit() {
        return own().map(Visit::sentences).orElse(List.of());
    }

    public String timeName() {
        return isDated() ? "Days from the first visit" : "Visits after the first";
    }

    /** Those that are known at two visits or more. */
    public List<Line> lines() {
        return Stream.of(
                        line("FTV", Course::ftvChangePercent),
                        line("Long axis", Course::diameterChangePercent),
                        line("ADC", course -> course.changePercent(LesionMeasures.ADC)))
                .filter(line -> line.times.size() > 1)
                .toList();
    }

    private Line line(String name, Function<Course, @Nullable Double> change) {
        var line = new Line(name, new ArrayList<>(), new ArrayList<>());
        for (Visit visit : visits) {
            visit.followed().stream().findFirst().map(change).ifPresent(percent -> {
                line.times.add(isDated() ? requireNonNull(visit.daysFromFirst()).doubleValue() : visit.number() - 1.0);
                line.percents.add(100 + percent);
            });
        }
        return line;
    }

    private boolean isDated() {
        return visits.stream().allMatch(visit -> visit.daysFromFirst() != null);
    }
}
