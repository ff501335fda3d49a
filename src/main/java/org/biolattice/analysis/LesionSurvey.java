package org.biolattice.analysis;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.biolattice.analysis.breast.AlignedRun;
import org.biolattice.analysis.breast.RunAligner;
import org.biolattice.analysis.lesion.Axes;
import org.biolattice.analysis.lesion.GivenRegion;
import org.biolattice.analysis.lesion.Kinetics;
import org.biolattice.analysis.lesion.LesionFinder;
import org.biolattice.analysis.lesion.Outline;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Recipe;
import org.biolattice.model.Scorer;
import org.biolattice.volume.Check;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Refusal;
import org.biolattice.volume.Vector3;

/** Locates the lesions of a study's runs, by the finder or where they were given, and measures and scores each. */
final class LesionSurvey {
    /** Normal gland rises about this much, so a given region that rises less holds no lesion to speak of. */
    private static final double LEAST_GIVEN_ENHANCEMENT_PERCENT = 30;

    private record Located(AlignedRun run, Outline outline) {}

    private final Scorer scorer;
    private final AnalysisSettings settings;
    private final Consumer<Check> checks;

    LesionSurvey(Scorer scorer, AnalysisSettings settings, Consumer<Check> checks) {
        this.scorer = scorer;
        this.settings = settings;
        this.checks = checks;
    }

    /** Takes each run with its search region, in the same order. The index lesion comes first. */
    List<Lesion> lesions(List<RunAligner.Aligned> runs, List<Mask> regions) throws IOException {
        List<Located> located = settings.regions().isEmpty() ? find(runs, regions) : new ArrayList<>();
        for (GivenRegion given : settings.regions()) {
            located.add(place(given, runs));
        }
        List<Lesion> lesions = new ArrayList<>();
        for (Located lesion : located) {
            lesions.add(measure(lesions.size() + 1, lesion.run(), lesion.outline()));
        }
        return lesions;
    }

    private static List<Located> find(List<RunAligner.Aligned> runs, List<Mask> regions) throws IOException {
        record Found(AlignedRun run, LesionFinder.Finding finding) {}
        List<Found> best = IntStream.range(0, runs.size())
                .boxed()
                .flatMap(i -> LesionFinder.find(runs.get(i), regions.get(i)).stream()
                        .map(finding -> new Found(runs.get(i).run(), finding)))
                .sorted(Comparator.comparingDouble(found -> -found.finding().rank()))
                .limit(LesionFinder.MOST_FINDINGS)
                .toList();
        List<Located> located = new ArrayList<>();
        for (Found found : best) {
            located.add(new Located(found.run(), Outline.refine(found.finding().mask(), found.run())));
        }
        return located;
    }

    private static Located place(GivenRegion given, List<RunAligner.Aligned> runs) throws IOException {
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

    private Lesion measure(int number, AlignedRun run, Outline outline) throws IOException {
        Recipe recipe = scorer.card().recipe();
        AlignedRun asTrained = recipe.motionCorrection() ? run : run.withoutMotionCorrection();
        Grid crop = run.grid().crop(recipe.crop(outline.block(), run.grid()));
        MicroCube cube = MicroCube.weave(asTrained.read(0, crop), asTrained.read(1, crop), recipe.size());
        Kinetics kinetics = Kinetics.measure(outline, run, settings.kineticRules());
        boolean flat = kinetics.enhancementPercent() < LEAST_GIVEN_ENHANCEMENT_PERCENT
                || kinetics.functionalVoxels().isEmpty();
        if (flat && outline.source() != Outline.Source.FINDER) {
            checks.accept(Check.warning(
                    "region-does-not-enhance",
                    "given region " + number + " hardly enhances, so it may miss the lesion"));
        }
        Vector3 centroid = outline.mask().centroid();
        return new Lesion(
                number,
                run,
                outline,
                run.breasts().sideOf(centroid),
                centroid,
                Axes.of(outline),
                kinetics,
                cube,
                scorer.logit(cube));
    }
}
