package org.biolattice.result;

import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.checks.Check;
import org.biolattice.checks.Doubted;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.text.Decimals;
import org.biolattice.text.Phrases;
import org.biolattice.volume.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * One of a patient's analysed studies, compared with her first.
 *
 * @param number from 1, in date order
 * @param courses one for each lesion of the first visit; none at that visit, or if the two were not measured alike
 */
public record Visit(int number, StoredResult result, StoredResult first, List<Course> courses) {
    /** A breast lies differently each time, and a tumour's centre moves as it shrinks. */
    private static final double LEAST_REACH_MM = 25;

    public static final String PAIRING =
            "A finding is paired with the nearest of the first visit in the same breast, by its place relative to the nipple, within 25 mm or that finding's radius plus 10 mm.";

    /**
     * What has become of one lesion of the first visit.
     *
     * @param now the findings that are paired with it: several if it has broken up, and none if it has gone
     * @param inView false if its breast was not scanned this time
     */
    public record Course(StoredLesion first, List<StoredLesion> now, boolean inView) implements Doubted {
        /** A change is as doubtful as either of its ends. */
        @Override
        public List<Check> checks() {
            return Stream.concat(Stream.of(first), now.stream())
                    .flatMap(lesion -> lesion.checks().stream())
                    .toList();
        }

        public @Nullable Double ftvMl() {
            return StoredLesion.sum(now, LesionMeasures.FTV);
        }

        public double diameterMm() {
            return now.stream()
                    .mapToDouble(lesion -> lesion.amount(LesionMeasures.LONG_AXIS))
                    .max()
                    .orElse(0);
        }

        public @Nullable Double ftvChangePercent() {
            Double ml = ftvMl();
            return ml == null || first.value(LesionMeasures.FTV) == null
                    ? null
                    : change(ml, first.amount(LesionMeasures.FTV));
        }

        public @Nullable Double diameterChangePercent() {
            return change(diameterMm(), first.amount(LesionMeasures.LONG_AXIS));
        }

        private @Nullable Double change(double value, double before) {
            if (!inView || (!now.isEmpty() && before <= 0)) {
                return null;
            }
            return now.isEmpty() ? -100 : Decimals.round(100 * (value / before - 1), 1);
        }

        String sentence() {
            String subject = "Finding " + first.number() + " of the first visit";
            if (!inView) {
                return subject + " lies in a breast that was not scanned this time.";
            }
            String numbers = Phrases.joined(now, " and ", StoredLesion::number);
            return subject + (now.isEmpty() ? " is no longer found" : " is finding " + numbers + " now") + ": FTV "
                    + signed(ftvChangePercent()) + LesionMeasures.FTV.markFor(this) + ", long axis "
                    + signed(diameterChangePercent()) + LesionMeasures.LONG_AXIS.markFor(this) + ".";
        }
    }

    /** The visits of this study's patient among the results, in date order. A study that is undated or not analysed is none. */
    public static List<Visit> ofPatient(StoredResult study, List<StoredResult> results) {
        List<StoredResult> own = results.stream()
                .filter(result -> result.isAnalysed()
                        && result.study().date().isPresent()
                        && result.study().hasPatientOf(study.study()))
                .sorted(Comparator.comparing(StoredResult::study, StudyName.EARLIEST_FIRST))
                .toList();
        List<Visit> visits = new ArrayList<>();
        for (StoredResult result : own) {
            boolean compared = !visits.isEmpty()
                    && !shareADate(own.get(0), result)
                    && differences(own.get(0), result).isEmpty();
            visits.add(
                    new Visit(visits.size() + 1, result, own.get(0), compared ? pair(own.get(0), result) : List.of()));
        }
        return visits;
    }

    /** The study as a visit, given the patient's other results. */
    public static Optional<Visit> of(StoredResult study, List<StoredResult> others) {
        Predicate<StoredResult> isOwn = result ->
                Objects.equals(result.study().studyInstanceUid(), study.study().studyInstanceUid());
        List<StoredResult> all = new ArrayList<>(others);
        all.removeIf(isOwn);
        all.add(study);
        return ofPatient(study, all).stream()
                .filter(visit -> isOwn.test(visit.result))
                .findFirst();
    }

    public LocalDate date() {
        return result.study().date().orElseThrow();
    }

    public long daysFromFirst() {
        return ChronoUnit.DAYS.between(first.study().date().orElseThrow(), date());
    }

    /** Of the first visit's index lesion. */
    public Optional<Course> indexCourse() {
        return courses.stream().findFirst();
    }

    public Optional<Course> courseOf(StoredLesion lesion) {
        return courses.stream().filter(course -> course.now.contains(lesion)).findFirst();
    }

    /** From the first lesion that is still there to where it lay at the first visit. */
    public Optional<Vector3> shiftToFirstMm() {
        for (Course course : courses) {
            if (!course.now.isEmpty()) {
                return Optional.of(Vector3.of(course.first.centroidLps())
                        .minus(Vector3.of(course.now.get(0).centroidLps())));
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
        String since = "The first visit was on " + first.study().date().orElseThrow() + ", " + daysFromFirst()
                + " days before.";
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

    public static String signed(@Nullable Double percent) {
        return percent == null ? "undefined" : (percent < 0 ? "−" : "+") + Decimals.fixed(Math.abs(percent), 0) + "%";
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
        return one.study().date().equals(other.study().date());
    }

    /** A scan in which no breast could be made out may show either. */
    private static boolean shows(StoredResult result, String side) {
        return result.breasts().isEmpty()
                || result.breasts().stream().anyMatch(breast -> breast.side().equals(side))
                || result.lesions().stream().anyMatch(lesion -> lesion.side().equals(side));
    }

    private static List<Course> pair(StoredResult first, StoredResult later) {
        return first.lesions().stream()
                .map(before -> new Course(
                        before,
                        later.lesions().stream()
                                .filter(now -> partnerOf(now, first).equals(Optional.of(before)))
                                .toList(),
                        shows(later, before.side())))
                .toList();
    }

    private static Optional<StoredLesion> partnerOf(StoredLesion now, StoredResult first) {
        return first.lesions().stream()
                .filter(before -> before.side().equals(now.side())
                        && distanceMm(before, now)
                                <= Math.max(LEAST_REACH_MM, before.amount(LesionMeasures.DIAMETER_3D) / 2 + 10))
                .min(Comparator.comparingDouble(before -> distanceMm(before, now)));
    }

    /** Where a scan does not show the nipple, the scanner's own coordinates have to do. */
    private static double distanceMm(StoredLesion one, StoredLesion other) {
        return one.fromNippleLps() != null && other.fromNippleLps() != null
                ? Vector3.of(one.fromNippleLps()).distanceTo(Vector3.of(other.fromNippleLps()))
                : Vector3.of(one.centroidLps()).distanceTo(Vector3.of(other.centroidLps()));
    }
}
