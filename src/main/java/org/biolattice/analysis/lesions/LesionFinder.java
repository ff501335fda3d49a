package org.biolattice.analysis.lesions;

import java.util.ArrayList;
import java.util.List;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.checks.Check;
import org.biolattice.checks.Checked;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;

/**
 * Finds and ranks enhancing lesions on the coarse working grid. What rises more than the woman's own {@link Background}
 * is suspicious, and in that, {@link Territories} are found by the space that they fill and {@link Foci} by their shape.
 */
public final class LesionFinder {
    public static final int MOST_FINDINGS = 5;

    /** A suspicious voxel rises by at least this much more than the gland. */
    private static final double MARGIN_OVER_GLAND = 0.35;

    /** From this rise on, the I-SPY trials count tissue as tumour. A gland that rises nearly as much may be all tumour. */
    private static final double TUMOUR_RISE = 0.7;

    /** Most of the background rises by less than this many times its median. */
    private static final double EDGE_OVER_BACKGROUND = 1.3;

    /** Diffuse disease fades into the gland and has no edge to go by, so only what nears its own peak is taken. */
    private static final double DIFFUSE_SHARE_OF_PEAK_RISE = 0.8;

    /**
     * What was found, and the tests that an outline must repeat.
     *
     * @param candidates the index lesion first
     * @param leastRise what a lesion's voxels rise by, as a share of their signal before contrast
     * @param background the voxels that enhance as her normal gland does
     * @param riseAmidBackground what a lesion's edge must rise by there
     */
    public record Result(
            List<Checked<Candidate>> candidates,
            double leastRise,
            Mask background,
            double riseAmidBackground,
            List<Check> doubts) {}

    private final Enhancement enhancement;
    private final Background background;
    private final Mimics mimics;

    private LesionFinder(Enhancement enhancement) {
        this.enhancement = enhancement;
        background = Background.of(enhancement);
        mimics = new Mimics(enhancement);
    }

    public static Result find(RunAligner.Aligned aligned, BodyParts parts) {
        return parts.searchRegion().isEmpty()
                ? new Result(List.of(), 0, parts.searchRegion(), 0, List.of())
                : new LesionFinder(new Enhancement(aligned, parts)).find();
    }

    private Result find() {
        double firstRise = Math.min(TUMOUR_RISE, background.usualRise() + MARGIN_OVER_GLAND);
        List<Candidate> firstLook = territories(firstRise);
        double leastRise = Math.max(firstRise, edgeRise(firstLook));
        List<Candidate> parts = new ArrayList<>(leastRise > firstRise ? territories(leastRise) : firstLook);
        parts.addAll(mimics.sift(Foci.in(enhancement, background)));
        List<Candidate> lesions = Grouping.lesions(parts, enhancement.grid, MOST_FINDINGS);
        List<Checked<Candidate>> candidates = lesions.stream()
                .filter(lesion -> !mimics.isOutshone(lesion, lesions.get(0)))
                .map(lesion -> new Checked<>(lesion, Doubts.about(lesion, enhancement)))
                .toList();
        // Bright fat in a voxel at a lesion's edge would make its rise seem small.
        return new Result(
                candidates,
                enhancement.fatSuppressed ? leastRise : 0,
                background.voxels(),
                Math.max(leastRise, EDGE_OVER_BACKGROUND * background.usualRise()),
                Doubts.aboutStudy(background));
    }

    /** A mass's edge lies halfway between the gland and its own peak, which only a first look can tell. */
    private double edgeRise(List<Candidate> firstLook) {
        return firstLook.stream()
                .min(Candidate.BEST_FIRST)
                .map(index -> {
                    double peak = Sample.of(enhancement.voxels(index.mask()).mapToDouble(enhancement::rise))
                            .percentile(Outliner.PEAK_PERCENTILE);
                    return Math.min(
                            TUMOUR_RISE,
                            LesionKind.of(index.mask()) == LesionKind.NON_MASS
                                    ? DIFFUSE_SHARE_OF_PEAK_RISE * peak
                                    : (background.usualRise() + peak) / 2);
                })
                .orElse(0.0);
    }

    private List<Candidate> territories(double leastRise) {
        return mimics.sift(Territories.in(enhancement.risingBy(leastRise).minus(background.voxels()), enhancement));
    }
}
