package org.biolattice.result;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * One of a patient's analysed studies, compared with her first.
 *
 * @param number from 1, in date order
 * @param courses one for each lesion of the first visit; none at that visit, or if the thresholds differ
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
    public record Course(JsonNode first, List<JsonNode> now, boolean inView) {
        public double ftvMl() {
            return now.stream()
                    .mapToDouble(lesion -> LesionMeasures.FTV.in(lesion).asDouble())
                    .sum();
        }

        public double diameterMm() {
            return now.stream()
                    .mapToDouble(lesion -> LesionMeasures.LONG_AXIS.in(lesion).asDouble())
                    .max()
                    .orElse(0);
        }

        public @Nullable Double ftvChangePercent() {
            return change(ftvMl(), LesionMeasures.FTV.in(first).asDouble());
        }

        public @Nullable Double diameterChangePercent() {
            return change(diameterMm(), LesionMeasures.LONG_AXIS.in(first).asDouble());
        }

        private @Nullable Double change(double value, double before) {
            if (!inView || (!now.isEmpty() && before <= 0)) {
                return null;
            }
            return now.isEmpty() ? -100 : Decimals.round(100 * (value / before - 1), 1);
        }

        String sentence() {
            String subject = "Finding " + first.path("number") + " of the first visit";
            if (!inView) {
                return subject + " lies in a breast that was not scanned this time.";
            }
            return subject
                    + (now.isEmpty()
                            ? " is no longer found"
                            : " is finding "
                                    + now.stream()
                                            .map(lesion -> lesion.path("number").asText())
                                            .collect(Collectors.joining(" and "))
                                    + " now")
                    + ": FTV " + signed(ftvChangePercent()) + ", long axis " + signed(diameterChangePercent()) + ".";
        }
    }

    /** The visits of this study's patient among the results, in date order. A study that is undated or not analysed is none. */
    public static List<Visit> ofPatient(StoredResult study, List<StoredResult> results) {
        List<StoredResult> own = results.stream()
                .filter(result -> result.isAnalysed() && result.date().isPresent() && result.isOfSamePatientAs(study))
                .sorted(StoredResult.EARLIEST_FIRST)
                .toList();
        return IntStream.range(0, own.size())
                .mapToObj(i -> new Visit(
                        i + 1,
                        own.get(i),
                        own.get(0),
                        i > 0 && own.get(i).hasSameThresholdsAs(own.get(0)) ? pair(own.get(0), own.get(i)) : List.of()))
                .toList();
    }

    /** The study as a visit, given the patient's other results. */
    public static Optional<Visit> of(StoredResult study, List<StoredResult> others) {
        String uid = study.text("studyInstanceUid");
        return ofPatient(
                        study,
                        Stream.concat(
                                        Stream.of(study),
                                        others.stream()
                                                .filter(other -> !other.text("studyInstanceUid")
                                                        .equals(uid)))
                                .toList())
                .stream()
                .filter(visit -> visit.result.text("studyInstanceUid").equals(uid))
                .findFirst();
    }

    public long daysFromFirst() {
        return ChronoUnit.DAYS.between(first.date().orElseThrow(), result.date().orElseThrow());
    }

    /** Of the first visit's index lesion. */
    public Optional<Course> indexCourse() {
        return courses.stream().findFirst();
    }

    public Optional<Course> courseOf(JsonNode lesion) {
        return courses.stream().filter(course -> course.now.contains(lesion)).findFirst();
    }

    /** What has changed, in words. None at the first visit. */
    public List<String> sentences() {
        if (number == 1) {
            return List.of();
        }
        String since =
                "The first visit was on " + first.date().orElseThrow() + ", " + daysFromFirst() + " days before.";
        if (!result.hasSameThresholdsAs(first)) {
            return List.of(
                    since,
                    "It was measured with other thresholds or by an earlier version, so nothing is compared; analyse both again.");
        }
        return Stream.of(
                        Stream.of(since),
                        courses.stream().map(Course::sentence),
                        result.lesions().stream()
                                .filter(lesion -> courseOf(lesion).isEmpty())
                                .map(lesion ->
                                        "Finding " + lesion.path("number") + " has no partner at the first visit."))
                .flatMap(part -> part)
                .toList();
    }

    public static String signed(@Nullable Double percent) {
        return percent == null ? "undefined" : (percent < 0 ? "−" : "+") + Decimals.fixed(Math.abs(percent), 0) + "%";
    }

    private static List<Course> pair(StoredResult first, StoredResult later) {
        return first.lesions().stream()
                .map(before -> new Course(
                        before,
                        later.lesions().stream()
                                .filter(now -> partnerOf(now, first).equals(Optional.of(before)))
                                .toList(),
                        later.shows(before.path("side").asText())))
                .toList();
    }

    private static Optional<JsonNode> partnerOf(JsonNode now, StoredResult first) {
        return first.lesions().stream()
                .filter(before -> before.path("side").equals(now.path("side"))
                        && distanceMm(before, now)
                                <= Math.max(
                                        LEAST_REACH_MM,
                                        before.path("diameter3dMm").asDouble() / 2 + 10))
                .min(Comparator.comparingDouble(before -> distanceMm(before, now)));
    }

    /** Where a scan does not show the nipple, the scanner's own coordinates have to do. */
    private static double distanceMm(JsonNode one, JsonNode other) {
        String key =
                one.hasNonNull("fromNippleLps") && other.hasNonNull("fromNippleLps") ? "fromNippleLps" : "centroidLps";
        return Vector3.of(axis -> one.path(key).path(axis).asDouble()
                        - other.path(key).path(axis).asDouble())
                .length();
    }
}
