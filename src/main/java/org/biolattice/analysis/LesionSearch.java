package org.biolattice.analysis;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.analysis.breast.AlignedRun;
import org.biolattice.analysis.breast.RunAligner;
import org.biolattice.analysis.lesion.GivenRegion;
import org.biolattice.analysis.lesion.LesionFinder;
import org.biolattice.analysis.lesion.Outline;
import org.biolattice.analysis.lesion.Outliner;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Recipe;
import org.biolattice.volume.Check;
import org.biolattice.volume.Decimals;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Refusal;

/**
 * Where a study's lesions are, by the finder or as they were given. No model of the user's has a say in it.
 *
 * @param lesions the index lesion first
 */
public record LesionSearch(List<Analysis.SearchedRun> runs, List<Located> lesions) {
    private static final double LARGEST_LESION_ML = 2000;

    public record Located(AlignedRun run, Outline outline) {
        public MicroCube weave(Recipe recipe) throws IOException {
            AlignedRun asTrained = recipe.motionCorrection() ? run : run.withoutMotionCorrection();
            Grid crop = run.grid().crop(recipe.crop(outline.block(), run.grid()));
            return MicroCube.weave(asTrained.read(0, crop), asTrained.read(1, crop), recipe.size());
        }
    }

    /** Regions that were given are the lesions, and the finder is then not run. */
    public static LesionSearch in(List<RunAligner.Aligned> runs, List<GivenRegion> given, Consumer<Check> checks)
            throws IOException {
        List<Analysis.SearchedRun> searched = new ArrayList<>();
        List<Found> found = new ArrayList<>();
        for (RunAligner.Aligned aligned : runs) {
            BodyParts parts = BodyParts.of(aligned);
            searched.add(new Analysis.SearchedRun(aligned.run(), parts));
            if (!parts.fatSuppressed()) {
                checks.accept(
                        Check.warning(
                                "fat-not-suppressed",
                                "fat is not suppressed, so I-SPY's thresholds do not fit: FTV leaves out a lesion that is darker than the fat around it, and PE is low where a voxel holds fat"));
            }
            if (given.isEmpty()) {
                LesionFinder.Result result = LesionFinder.find(aligned, parts);
                parts.doubts().forEach(checks);
                result.doubts().forEach(checks);
                result.findings().forEach(finding -> found.add(new Found(aligned.run(), result, finding)));
            }
        }
        found.sort(Comparator.comparingDouble(each -> -each.finding().rank()));
        List<Located> located = new ArrayList<>();
        for (Found each : found.subList(0, Math.min(found.size(), LesionFinder.MOST_FINDINGS))) {
            located.add(new Located(each.run(), Outliner.refine(each.finding().mask(), each.result(), each.run())));
            each.finding().doubts().forEach(doubt -> checks.accept(doubt.about("finding " + located.size())));
        }
        for (GivenRegion region : given) {
            if (!(region instanceof GivenRegion.Nothing)) {
                located.add(place(region, runs));
            }
        }
        for (int i = 0; i < located.size(); i++) {
            requirePossible(located.get(i).outline());
            if (!given.isEmpty() && !isSearched(located.get(i), searched)) {
                checks.accept(Check.warning(
                        "region-outside-breast",
                        "most of given region " + (i + 1) + " lies in the air or behind the chest wall"));
            }
        }
        return new LesionSearch(searched, located);
    }

    BodyParts anatomyOf(AlignedRun run) {
        return runs.stream()
                .filter(searched -> searched.run().equals(run))
                .findFirst()
                .orElseThrow()
                .anatomy();
    }

    private static void requirePossible(Outline outline) throws Refusal {
        if (outline.mask().volumeMl() > LARGEST_LESION_ML) {
            throw new Refusal(
                    "impossible-lesion",
                    "a lesion from the %s would be %s L, which is more than a breast holds"
                            .formatted(
                                    outline.source().label(),
                                    Decimals.brief(outline.mask().volumeMl() / 1000)));
        }
    }

    private static boolean isSearched(Located lesion, List<Analysis.SearchedRun> runs) {
        Mask mask = lesion.outline().mask();
        return runs.stream()
                .anyMatch(run -> 2 * run.region().onto(mask.grid()).and(mask).count() >= mask.count());
    }

    static Located place(GivenRegion given, List<RunAligner.Aligned> runs) throws IOException {
        for (RunAligner.Aligned aligned : runs) {
            Optional<Outline> outline = given.outline(aligned.run());
            if (outline.isPresent()) {
                return new Located(aligned.run(), outline.get());
            }
        }
        throw new Refusal(
                GivenRegion.OUTSIDE_SCAN,
                "the given box or mask lies outside the scan; positions are patient (LPS) millimetres");
    }

    private record Found(AlignedRun run, LesionFinder.Result result, LesionFinder.Finding finding) {}
}
