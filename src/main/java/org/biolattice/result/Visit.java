package org.biolattice.result;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.volume.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * One of a patient's analysed studies, compared with her first.
 *
 * @param number from 1, in date order
 * @param courses one for each lesion of the first visit; none at that visit, or if the two were not measured alike
 */
public record Visit(int number, StoredResult result, StoredResult first, List<Course> courses) {

    public static final String PAIRING =
            "Each box of the first visit is carried to the same tissue at the same size. FTV is counted in it whether or not a finding lies there.";

    /** The visits of this study's patient among the results, in date order. A study that is undated or not analysed is none. */
    public static List<Visit> ofPatient(StoredResult study, List<StoredResult> others) {
        List<StoredResult> own = inOrder(
                study.study(),
                Stream.concat(
                        Stream.of(study),
                        others.stream().filter(other -> !other.study().isStudyOf(study.study()))));
        List<Visit> visits = new ArrayList<>();
        for (StoredResult result : own) {
            StoredResult first = own.get(0);
            boolean compared = !visits.isEmpty()
                    && !shareADate(first, result)
                    && differences(first, result).isEmpty();
            visits.add(new Visit(
                    visits.size() + 1,
                    result,
                    first,
                    compared
                            ? first.lesions().stream()
                                    .map(lesion -> Course.of(lesion, first, result))
                                    .toList()
                            : List.of()));
        }
        return visits;
    }

    /** The study as a visit, given the patient's other results. */
    public static Optional<Visit> of(StoredResult study, List<StoredResult> others) {
        return ofPatient(study, others).stream()
                .filter(visit -> visit.isOf(study.study()))
                .findFirst();
    }

    /** The patient's first visit, if it is known to be before this study. */
    public static Optional<StoredResult> firstBefore(StudyName study, List<StoredResult> others) {
        return inOrder(study, others.stream()).stream()
                .findFirst()
                .filter(first -> study.order()
                        .filter(own -> own > first.study().order().orElseThrow())
                        .isPresent());
    }

    public boolean isOf(StudyName study) {
        return result.study().isStudyOf(study);
    }

    /** Absent where only the visits' order is known. */
    public @Nullable Long daysFromFirst() {
        return first.study()
                .day()
                .flatMap(start -> result.study().day().map(day -> day - start))
                .orElse(null);
    }

    /** Of the first visit's index lesion. */
    public Optional<Course> indexCourse() {
        return courses.stream().findFirst();
    }

    /** As {@link #courses}, but at the first visit the lesions as they were there. */
    public List<Course> followed() {
        return number == 1 ? result.lesions().stream().map(Course::atStart).toList() : courses;
    }

    public Optional<Course> courseOf(StoredLesion lesion) {
        return courses.stream().filter(course -> course.now().contains(lesion)).findFirst();
    }

    /** From the first lesion that could be placed to where it lay at the first visit. */
    public Optional<Vector3> shiftToFirstMm() {
        for (Course course : courses) {
            if (course.carried() != null && course.carried().ftvMl() != null) {
                return Optional.of(course.carried()
                        .firstBoxLps()
                        .box()
                        .centre()
                        .minus(course.carried().boxLps().box().centre()));
            }
            if (!course.now().isEmpty()) {
                return Optional.of(Vector3.of(course.first().centroidLps())
                        .minus(Vector3.of(course.now().get(0).centroidLps())));
            }
        }
        return Optional.empty();
    }

    /** What has changed, in words. None at the first visit. */
    public List<String> sentences() {
        if (number == 1) {
            return List.of();
        }
        if (shareADate(first, result)) {
            return List.of(
                    "Another study of this patient has the same date, as after anonymising, so their order is unknown and nothing is compared.");
        }
        String since = "The first visit was "
                + first.study()
                        .date()
                        .map(date -> "on " + date)
                        .orElse(first.study().patientId())
                + (daysFromFirst() == null ? "." : ", " + daysFromFirst() + " days before.");
        List<String> differences = differences(first, result);
        if (!differences.isEmpty()) {
            return List.of(
                    since,
                    "The two differ in " + String.join(" and ", differences)
                            + ", so nothing is compared; analyse both again.");
        }
        List<String> sentences = new ArrayList<>(List.of(since));
        courses.forEach(course -> sentences.add(course.sentence()));
        result.lesions().stream()
                .filter(lesion -> courseOf(lesion).isEmpty())
                .forEach(lesion -> sentences.add("Finding " + lesion.number() + " has no partner at the first visit."));
        return sentences;
    }

    private static List<StoredResult> inOrder(StudyName patient, Stream<StoredResult> results) {
        return results.filter(result -> result.isAnalysed()
                        && result.study().order().isPresent()
                        && result.study().hasPatientOf(patient))
                .sorted(Comparator.comparing(StoredResult::study, StudyName.EARLIEST_FIRST))
                .toList();
    }

    /** A finding that a reader kept stays as it was outlined, whatever would outline it under the result's own settings. */
    private static List<String> differences(StoredResult first, StoredResult later) {
        List<String> differences = later.provenance().differencesFrom(first.provenance());
        List<String> sources = Stream.of(first, later)
                .flatMap(result -> result.lesions().stream())
                .map(StoredLesion::source)
                .toList();
        return differences.isEmpty()
                        && sources.contains(Outline.Source.FINDER.label())
                        && sources.contains(Outline.Source.SEGMENTER.label())
                ? List.of("what outlined their findings")
                : differences;
    }

    /** Anonymisers replace dates and keep the times of day, so those cannot order two studies. */
    private static boolean shareADate(StoredResult one, StoredResult other) {
        return one.study().order().equals(other.study().order());
    }
}
