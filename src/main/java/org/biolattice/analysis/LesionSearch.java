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
import org.biolattice.analysis.lesion.NetworkFindings;
import org.biolattice.analysis.lesion.Outline;
import org.biolattice.analysis.lesion.Outliner;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Recipe;
import org.biolattice.model.segmenter.Segmenter;
import org.biolattice.volume.Check;
import org.biolattice.volume.Decimals;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.ParallelTasks;
import org.biolattice.volume.Refusal;

/**
 * Where a study's lesions are: as they were given, or else by a segmenter, or else by the finder. The model that scores them has no say in it.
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
    public static LesionSearch in(
            List<RunAligner.Aligned> runs,
            AnalysisSettings settings,
            Consumer<Check> checks,
            Segmenter.Progress progress)
            throws IOException {
        List<GivenRegion> given = settings.regions();
        List<Analysis.SearchedRun> searched = new ArrayList<>();
        List<Found> found = new ArrayList<>();
        for (RunAligner.Aligned aligned : runs) {
            var networks = new RunSegmentation(settings.segmenters(), aligned.run(), progress);
            BodyParts parts = networks.anatomy(BodyParts.of(aligned));
            searched.add(new Analysis.SearchedRun(aligned.run(), parts));
            if (!parts.fatSuppressed()) {
                checks.accept(
                        Check.warning(
                                "fat-not-suppressed",
                                "fat is not suppressed, so I-SPY's thresholds do not fit: FTV leaves out a lesion that is darker than the fat around it, and PE is low where a voxel holds fat"));
            }
            if (given.isEmpty()) {
                parts.doubts().forEach(checks);
                found.addAll(find(aligned, parts, networks, checks));
            }
        }
        found.sort(Comparator.comparingDouble(each -> -each.finding().rank()));
        List<Located> located = new ArrayList<>();
        for (Found each : found.subList(0, Math.min(found.size(), LesionFinder.MOST_FINDINGS))) {
            located.add(new Located(each.run(), each.outline().run()));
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

    private static List<Found> find(
            RunAligner.Aligned aligned, BodyParts parts, RunSegmentation networks, Consumer<Check> checks)
            throws IOException {
        AlignedRun run = aligned.run();
        Optional<Mask> marked = networks.lesions(() -> LesionFinder.find(aligned, parts).findings().stream()
                .map(finding -> finding.mask().grid().bounds())
                .toList());
        if (marked.isPresent()) {
            return NetworkFindings.in(marked.get(), aligned, parts, checks).stream()
                    .map(finding ->
                            new Found(run, finding, () -> Outline.of(Outline.Source.SEGMENTER, finding.mask(), run)))
                    .toList();
        }
        LesionFinder.Result result = LesionFinder.find(aligned, parts);
        result.doubts().forEach(checks);
        return result.findings().stream()
                .map(finding -> new Found(run, finding, () -> Outliner.refine(finding.mask(), result, run)))
                .toList();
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

    /** Only those that rank high enough are outlined. */
    private record Found(AlignedRun run, LesionFinder.Finding finding, ParallelTasks.Task<Outline> outline) {}
}
