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
import org.biolattice.volume.Volume;

/** Locates the lesions of a study's runs, by the finder or where they were given, and measures and scores each. */
final class LesionSurvey {
    /** Normal gland rises about this much, so a given region that rises less holds no lesion to speak of. */
    private static final double LEAST_GIVEN_ENHANCEMENT_PERCENT = 30;

    /** Noise makes as much of a box fall as rise. */
    private static final double LEAST_RISE_PER_FALL = 3;

    record Located(AlignedRun run, Outline outline) {
        MicroCube weave(Recipe recipe) throws IOException {
            AlignedRun asTrained = recipe.motionCorrection() ? run : run.withoutMotionCorrection();
            Grid crop = run.grid().crop(recipe.crop(outline.block(), run.grid()));
            return MicroCube.weave(asTrained.read(0, crop), asTrained.read(1, crop), recipe.size());
        }
    }

    private final AnalysisSettings settings;
    private final Consumer<Check> checks;

    LesionSurvey(AnalysisSettings settings, Consumer<Check> checks) {
        this.settings = settings;
        this.checks = checks;
    }

    /** Takes each run with its search region, in the same order. The index lesion comes first. */
    List<Lesion> lesions(List<RunAligner.Aligned> runs, List<Mask> regions, Scorer scorer) throws IOException {
        List<Lesion> lesions = new ArrayList<>();
        for (Located lesion : locate(runs, regions)) {
            lesions.add(measure(lesions.size() + 1, lesion, scorer));
        }
        return lesions;
    }

    List<Located> locate(List<RunAligner.Aligned> runs, List<Mask> regions) throws IOException {
        List<Located> located = settings.regions().isEmpty() ? find(runs, regions) : new ArrayList<>();
        for (GivenRegion given : settings.regions()) {
            located.add(place(given, runs));
        }
        return located;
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

    /** Also warns of a given region that hardly enhances. */
    Kinetics kinetics(int number, Located lesion) throws IOException {
        Kinetics kinetics = Kinetics.measure(lesion.outline(), lesion.run(), settings.kineticRules());
        boolean flat = kinetics.enhancementPercent() < LEAST_GIVEN_ENHANCEMENT_PERCENT
                || (kinetics.functionalVoxels().isEmpty() && !risesPlainly(lesion, kinetics));
        if (flat && lesion.outline().source() != Outline.Source.FINDER) {
            checks.accept(Check.warning(
                    "region-does-not-enhance",
                    "given region " + number + " hardly enhances, so it may miss the lesion"));
        }
        return kinetics;
    }

    /** Beside unsuppressed fat, a lesion is too dark to count as functional however much it enhances. */
    private boolean risesPlainly(Located lesion, Kinetics kinetics) throws IOException {
        Volume change = Outline.denoised(lesion.run(), lesion.outline().mask().grid());
        double rise = 0;
        double fall = 0;
        for (float value : change.voxels()) {
            rise += Math.max(0, value);
            fall += Math.max(0, -value);
        }
        return kinetics.enhancementPercent() >= settings.kineticRules().enhancementPercent()
                && rise > LEAST_RISE_PER_FALL * fall;
    }

    private Lesion measure(int number, Located lesion, Scorer scorer) throws IOException {
        MicroCube cube = lesion.weave(scorer.card().recipe());
        Scorer.Explained answer = scorer.explain(cube);
        scorer.card()
                .objectionTo(cube)
                .ifPresent(objection -> checks.accept(
                        Check.info("far-from-training-data", objection).about("finding " + number)));
        Vector3 centroid = lesion.outline().mask().centroid();
        return new Lesion(
                number,
                lesion.run(),
                lesion.outline(),
                lesion.run().breasts().sideOf(centroid),
                centroid,
                Axes.of(lesion.outline()),
                kinetics(number, lesion),
                cube,
                answer.score(),
                answer.explanation());
    }
}
