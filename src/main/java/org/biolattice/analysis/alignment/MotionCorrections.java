package org.biolattice.analysis.alignment;

import java.io.IOException;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.checks.CheckKind;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.jspecify.annotations.Nullable;

/** Measures the gain and motion of each phase against the first post-contrast one. Thread-safe. */
final class MotionCorrections {
    static final double SMOOTHING_MM = 1.2;

    /** Bending is followed this far behind the curve of the chest's skin, which takes in the pectoral muscles. */
    private static final double BENDING_DEPTH_MM = 20;

    private final Breasts breasts;
    private final Volume post;
    private final Map<Side, MotionEstimator> estimators;
    private final Map<Side, Vector3> postShifts;
    private final @Nullable WarpEstimator bending;

    /** Both volumes lie on the grid of the breasts. */
    MotionCorrections(Volume smoothPre, Volume post, Breasts breasts, boolean correctMotion) throws IOException {
        this.breasts = breasts;
        this.post = post;
        estimators = correctMotion ? estimators(smoothPre, breasts) : Map.of();
        postShifts = shifts(estimators, post);
        // The air just outside the skin holds half of its edge.
        Mask tissue = correctMotion
                ? breasts.body()
                        .and(breasts.chestCurve().between(Double.NEGATIVE_INFINITY, BENDING_DEPTH_MM))
                        .dilated(3.1)
                : Mask.empty(post.grid());
        bending = tissue.isEmpty() ? null : new WarpEstimator(post, tissue);
    }

    Correction ofPre(Volume pre, double postGain) throws IOException {
        return correction(pre, 1 / postGain, Map.of());
    }

    Correction ofReference() {
        return new Correction(1, relative(postShifts), null);
    }

    Correction ofLater(Volume working, Phase phase, Volume pre) throws IOException {
        var comparison = new PhaseComparison(post, working, breasts, false);
        RawSignal.requireLikeTheRest(comparison, phase);
        // Blood falls steeply after its first pass too, but never back to where it was before contrast.
        if (comparison.showsLossOfContrast() && new PhaseComparison(pre, working, breasts, true).showsNoChange()) {
            throw new UnusablePhase(
                    CheckKind.PHASE_WITHOUT_CONTRAST,
                    phase,
                    "shows no contrast though the phase before it does, so it was scanned before the injection or on another day");
        }
        return correction(working, comparison.gain(), shifts(estimators, working));
    }

    private Correction correction(Volume phase, double gain, Map<Side, Vector3> fromPre) throws IOException {
        var rigid = new Correction(gain, relative(fromPre), null);
        if (bending == null) {
            return rigid;
        }
        Volume even = gain == 1 ? phase : phase.times(1 / gain);
        Optional<Warp> warp = bending.warp(even, position -> rigid.shiftMm(breasts.sideOf(position)));
        return new Correction(gain, rigid.shiftsMm(), warp.orElse(null));
    }

    /** Shifts are measured from "pre", whose edges are anatomy alone, and then counted from the reference phase. */
    private Map<Side, Vector3> relative(Map<Side, Vector3> fromPre) {
        Map<Side, Vector3> relative = new EnumMap<>(Side.class);
        postShifts.forEach((side, shift) ->
                relative.put(side, fromPre.getOrDefault(side, Vector3.ZERO).minus(shift)));
        return relative;
    }

    private static Map<Side, MotionEstimator> estimators(Volume smoothPre, Breasts breasts) {
        Grid grid = breasts.grid();
        Map<Side, MotionEstimator> estimators = new EnumMap<>(Side.class);
        int[] inBreasts =
                Sample.thinned(grid).filter(i -> breasts.behindChestMm(i) < 0).toArray();
        Stream.of(Side.values())
                .parallel()
                .map(side -> Map.entry(
                        side,
                        Arrays.stream(inBreasts)
                                .filter(i -> breasts.sideOf(grid.position(i)) == side)
                                .toArray()))
                .filter(breast -> breast.getValue().length > 0)
                .map(breast -> Map.entry(breast.getKey(), new MotionEstimator(smoothPre, breast.getValue())))
                .toList()
                .forEach(breast -> estimators.put(breast.getKey(), breast.getValue()));
        return estimators;
    }

    private static Map<Side, Vector3> shifts(Map<Side, MotionEstimator> estimators, Volume phase) {
        Map<Side, Vector3> shifts = new EnumMap<>(Side.class);
        if (!estimators.isEmpty()) {
            Volume smooth = Filters.gaussian(phase, SMOOTHING_MM);
            shifts.putAll(estimators.entrySet().parallelStream()
                    .collect(Collectors.toMap(
                            Map.Entry::getKey, breast -> breast.getValue().shiftMm(smooth))));
        }
        return shifts;
    }
}
