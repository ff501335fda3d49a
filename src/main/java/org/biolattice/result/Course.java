package org.biolattice.result;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.biolattice.analysis.followup.FirstVisit;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.checks.Check;
import org.biolattice.checks.Doubt;
import org.biolattice.checks.Doubted;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.result.measures.Measure;
import org.biolattice.text.Decimals;
import org.biolattice.text.Phrases;
import org.biolattice.volume.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * What has become of one lesion of the first visit.
 *
 * @param now the findings that are paired with it: several if it has broken up, and none if nothing was found there
 * @param carried its box at this visit; absent in results of releases that carried none
 * @param inView false if its breast was not scanned this time
 * @param checks a change is as doubtful as either of its ends
 */
public record Course(
        StoredLesion first,
        List<StoredLesion> now,
        StoredFollowUp.@Nullable Box carried,
        boolean inView,
        List<Check> checks)
        implements Doubted {

    public static final List<Doubt> OF_FTV = List.of(Doubt.KINETICS, Doubt.CHANGE);
    public static final List<Doubt> OF_DIAMETER = List.of(Doubt.SIZE, Doubt.CHANGE);

    /** A breast lies differently each time, and a tumour's centre moves as it shrinks. */
    private static final double MIN_REACH_MM = 25;

    /** A lesion of the first visit, at that visit. */
    static Course atStart(StoredLesion lesion) {
        return new Course(lesion, List.of(lesion), null, true, lesion.checks());
    }

    static Course of(StoredLesion lesion, StoredResult first, StoredResult later) {
        Optional<StoredFollowUp.Box> carried = later.followUp().boxOf(lesion);
        List<StoredLesion> now = later.lesions().stream()
                .filter(found -> carried.map(box -> box.findings().contains(found.number()))
                        .orElseGet(() -> partnerOf(found, first).equals(Optional.of(lesion))))
                .toList();
        List<Check> checks = Stream.of(
                        lesion.checks().stream(),
                        now.stream().flatMap(found -> found.checks().stream()),
                        later.checks().stream().filter(check -> check.concernsFinding(0, lesion.side())))
                .flatMap(some -> some)
                .filter(check -> !check.doubts().contains(Doubt.CHANGE)
                        || check.message().startsWith(FirstVisit.Target.subject(lesion.number())))
                .distinct()
                .toList();
        return new Course(lesion, now, carried.orElse(null), shows(later, lesion.side()), checks);
    }

    /** In the carried box. Without one, a lesion that was not found may only have been missed, and has none. */
    public @Nullable Double ftvMl() {
        if (carried != null) {
            return isWithheld(OF_FTV) ? null : carried.ftvMl();
        }
        return now.isEmpty() ? null : StoredLesion.sum(now, LesionMeasures.FTV);
    }

    /** Absent if something is left that no finding outlines. */
    public @Nullable Double diameterMm() {
        if (now.isEmpty()) {
            return Objects.equals(ftvMl(), 0.0) ? 0.0 : null;
        }
        return now.stream()
                .mapToDouble(lesion -> lesion.amount(LesionMeasures.LONG_AXIS))
                .max()
                .orElseThrow();
    }

    public @Nullable Double ftvChangePercent() {
        return change(ftvMl(), LesionMeasures.FTV);
    }

    public @Nullable Double diameterChangePercent() {
        return change(diameterMm(), LesionMeasures.LONG_AXIS);
    }

    /** Of any other measure, in the largest of its findings. */
    public @Nullable Double amount(Measure<Lesion> measure) {
        return now.stream()
                .max(Comparator.comparingDouble(lesion -> lesion.amount(LesionMeasures.VOLUME)))
                .filter(lesion -> lesion.value(measure) != null)
                .map(lesion -> lesion.amount(measure))
                .orElse(null);
    }

    public @Nullable Double changePercent(Measure<Lesion> measure) {
        return change(amount(measure), measure);
    }

    /** Only what has gone wholly is written as −100%. */
    public static String signed(@Nullable Double percent) {
        return percent == null
                ? "undefined"
                : (percent < 0 ? "−" : "+") + Decimals.fixed(Math.abs(percent), percent > -100 && percent < -99 ? 1 : 0)
                        + "%";
    }

    String sentence() {
        String subject = "Finding " + first.number() + " of the first visit";
        if (!inView) {
            return subject + " lies in a breast that was not scanned this time.";
        }
        if (carried != null && carried.ftvMl() == null) {
            return subject + " could not be placed in this scan, so no change is given.";
        }
        if (carried == null && now.isEmpty()) {
            return subject + " is no longer found. It may have been missed, so no change is given.";
        }
        String changes = ": FTV " + signed(ftvChangePercent()) + markFor(OF_FTV);
        return now.isEmpty()
                ? subject + " is no longer found; in its box" + changes + "."
                : subject + " is finding " + Phrases.joined(now, " and ", StoredLesion::number) + " now" + changes
                        + ", long axis " + signed(diameterChangePercent()) + markFor(OF_DIAMETER)
                        + changeOf(", ADC ", LesionMeasures.ADC) + changeOf(", T2 ratio ", LesionMeasures.T2_RATIO)
                        + ".";
    }

    public String markFor(List<Doubt> parts) {
        return isDoubtful(parts) ? Measure.MARK : "";
    }

    private String changeOf(String name, Measure<Lesion> measure) {
        return changePercent(measure) == null ? "" : name + signed(changePercent(measure));
    }

    private @Nullable Double change(@Nullable Double value, Measure<Lesion> measure) {
        if (!inView || value == null || first.value(measure) == null || first.amount(measure) <= 0) {
            return null;
        }
        return value == 0 ? -100 : Math.max(-99.9, Decimals.round(100 * (value / first.amount(measure) - 1), 1));
    }

    /** A scan in which no breast could be made out may show either. */
    private static boolean shows(StoredResult result, String side) {
        return result.breasts().isEmpty()
                || result.breasts().stream().anyMatch(breast -> breast.side().equals(side))
                || result.lesions().stream().anyMatch(lesion -> lesion.side().equals(side));
    }

    private static Optional<StoredLesion> partnerOf(StoredLesion now, StoredResult first) {
        return first.lesions().stream()
                .filter(before -> before.side().equals(now.side())
                        && distanceMm(before, now)
                                <= Math.max(MIN_REACH_MM, before.amount(LesionMeasures.DIAMETER_3D) / 2 + 10))
                .min(Comparator.comparingDouble(before -> distanceMm(before, now)));
    }

    /** Where a scan does not show the nipple, the scanner's own coordinates have to do. */
    private static double distanceMm(StoredLesion one, StoredLesion other) {
        return one.fromNippleLps() != null && other.fromNippleLps() != null
                ? Vector3.of(one.fromNippleLps()).distanceTo(Vector3.of(other.fromNippleLps()))
                : Vector3.of(one.centroidLps()).distanceTo(Vector3.of(other.centroidLps()));
    }
}
