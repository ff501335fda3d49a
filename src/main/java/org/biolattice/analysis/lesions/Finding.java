package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Recipe;
import org.biolattice.volume.Grid;
import org.jspecify.annotations.Nullable;

/**
 * A finding that has its outline and its number, and is still to be measured.
 *
 * @param rejected by a person; it keeps its number, so that it can be restored
 * @param confidence the finder's; absent if something else placed it
 */
public record Finding(
        int number,
        AlignedRun run,
        Outline outline,
        boolean rejected,
        @Nullable Double confidence) {
    Finding(int number, AlignedRun run, Outline outline, boolean rejected) {
        this(number, run, outline, rejected, null);
    }

    /** In the first run that shows the region. Of runs that overlap, a finding that is kept stays in the one that shows all of it. */
    static Optional<Finding> of(GivenRegion region, int number, List<RunAligner.Aligned> runs) throws IOException {
        List<Finding> partial = new ArrayList<>();
        for (RunAligner.Aligned aligned : runs) {
            Optional<Outline> outline = region.outline(aligned.run());
            if (outline.isEmpty()) {
                continue;
            }
            if (!(region instanceof KeptFinding kept)) {
                return Optional.of(new Finding(number, aligned.run(), outline.get(), false));
            }
            partial.add(new Finding(kept.number(), aligned.run(), outline.get(), kept.rejected()));
        }
        return partial.stream()
                .min(Comparator.comparingDouble(
                        each -> Math.abs(each.outline.mask().volumeMl() - ((KeptFinding) region).volumeMl())));
    }

    public static Finding place(GivenRegion region, int number, List<RunAligner.Aligned> runs) throws IOException {
        return of(region, number, runs)
                .orElseThrow(() -> new Refusal(
                        CheckKind.BOX_OUTSIDE_SCAN,
                        "the given box or mask lies outside the scan; positions are patient (LPS) millimetres"));
    }

    Finding numbered(int newNumber, boolean nowRejected) {
        return new Finding(newNumber, run, outline, nowRejected, confidence);
    }

    public MicroCube weave(Recipe recipe) throws IOException {
        AlignedRun asTrained = recipe.motionCorrection() ? run : run.withoutMotionCorrection();
        Grid crop = run.grid().crop(recipe.crop(outline.block(), run.grid()));
        return MicroCube.weave(asTrained.read(0, crop), asTrained.read(1, crop), recipe.size());
    }

    int sharedVoxels(Finding other) {
        return other.outline
                .mask()
                .onto(outline.mask().grid())
                .and(outline.mask())
                .count();
    }
}
