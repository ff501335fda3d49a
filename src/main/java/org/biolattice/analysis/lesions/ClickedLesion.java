package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.List;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.VoxelBox;

/** Outlines the lesion under one point, from the subtraction alone. */
public final class ClickedLesion {

    /** A click misses a small lesion's brightest part by up to this much. */
    private static final double AIM_MM = 2.5;

    /** The search widens until the lesion no longer reaches its edge. */
    private static final List<Double> REACHES_MM = List.of(20.0, 45.0, 80.0);

    private static final double LEAST_RISE_PERCENT = 30;
    private static final double LEAST_VOLUME_ML = 0.015;
    private static final double NOISE_DEVIATIONS = 5;
    /** Only to find the lesion. Its edge is then drawn as any other's. */
    private static final double SHARE_OF_PEAK = 0.45;

    private static final double VESSEL_RADIUS_MM = 1.5;

    private ClickedLesion() {}

    /** On a block of the phases' grid, without the voxels that other findings hold. */
    public static Mask at(Vector3 point, VolumeSource pre, VolumeSource post, List<Mask> others) throws IOException {
        Grid scan = post.grid();
        if (scan.indexAt(point) < 0) {
            throw new Refusal(CheckKind.BOX_OUTSIDE_SCAN, "that point lies outside the scan");
        }
        for (double reachMm : REACHES_MM) {
            var around = new PatientBox(point, point).widened(reachMm);
            VoxelBox block = scan.voxelsIn(around);
            Mask lesion = grow(point, pre.read(block), post.read(block), others).trimmed(0);
            if (lesion.volumeMl() < LEAST_VOLUME_ML) {
                throw new Refusal(CheckKind.CLICK_DOES_NOT_ENHANCE, "what enhances there is under 3 mm across");
            }
            if (lesion.grid().bounds().widened(2).corners().stream().allMatch(around::contains)) {
                return Outliner.refine(
                                lesion,
                                pre,
                                post,
                                Outline.Source.CLICK,
                                mask -> mask.minus(Mask.union(mask.grid(), others)))
                        .mask();
            }
        }
        throw new Refusal(
                CheckKind.CLICK_UNBOUNDED,
                "what enhances there has no edge within 8 cm; give a box, or paint it in OHIF");
    }

    private static Mask grow(Vector3 point, Volume pre, Volume post, List<Mask> others) throws IOException {
        Grid grid = post.grid();
        Volume enhancement = Filters.gaussian(post.minus(pre), Outline.DENOISING_MM);
        Mask free = Mask.union(grid, others).not();
        int under = grid.indexAt(point);
        Mask aim = Mask.of(grid, i -> i == under).dilated(AIM_MM).and(free);
        double peak = aim.isEmpty() ? 0 : peakOf(aim, enhancement);
        Mask seed = aim.where(i -> enhancement.at(i) >= peak / 2);
        // Nothing but noise and motion makes a signal fall.
        double noise = Math.max(0, -Sample.of(enhancement).percentile(16));
        if (!(peak > NOISE_DEVIATIONS * noise)
                || Phase.enhancementPercent(seed.mean(pre), seed.mean(post)) < LEAST_RISE_PERCENT) {
            throw new Refusal(
                    CheckKind.CLICK_DOES_NOT_ENHANCE, "nothing enhances there; click on a bright part of the lesion");
        }
        // A click near the edge sees only part of the peak, so the first outline serves to find the whole of it.
        Mask first = connected(free, enhancement, SHARE_OF_PEAK * peak, seed);
        Mask second = connected(free, enhancement, SHARE_OF_PEAK * peakOf(first, enhancement), seed);
        Mask grown = (second.isEmpty() ? first : second).filled().and(free);
        // A click on what joins two masses means both.
        return JoinedMasses.apart(grown, enhancement).stream()
                .map(mass -> mass.onto(grid))
                .filter(mass -> mass.has(under))
                .findFirst()
                .orElse(grown);
    }

    private static Mask connected(Mask free, Volume enhancement, double level, Mask seed) {
        Mask bright = free.where(i -> enhancement.at(i) >= level).connectedTo(seed);
        Mask body = bright.filled().opened(VESSEL_RADIUS_MM).connectedTo(seed);
        return body.isEmpty()
                ? bright.and(seed.dilated(2 * VESSEL_RADIUS_MM))
                : body.dilated(VESSEL_RADIUS_MM).and(bright);
    }

    private static double peakOf(Mask mask, Volume enhancement) {
        return Sample.of(mask.indices().mapToDouble(enhancement::at)).percentile(Outliner.PEAK_PERCENTILE);
    }
}
