package org.biolattice.analysis.measures;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.analysis.diffusion.Companions;
import org.biolattice.analysis.diffusion.TissueContrast;
import org.biolattice.analysis.lesions.Finding;
import org.biolattice.analysis.lesions.LesionSearch;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.cube.MicroCube;
import org.biolattice.model.Scorer;
import org.biolattice.volume.Mask;
import org.biolattice.volume.MeshShape;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/**
 * Measures and scores the lesions that a search has located.
 *
 * @param omitted regions that do not count toward functional tumour volume
 */
public record LesionSurvey(KineticRules rules, List<PatientBox> omitted) {
    /** Normal gland rises about this much, so a given region that rises less holds no lesion to speak of. */
    private static final double LEAST_GIVEN_ENHANCEMENT_PERCENT = 30;

    /** Noise makes as much of a box fall as rise. */
    private static final double LEAST_RISE_PER_FALL = 3;

    /** By number. Rejected ones are measured too, so that rejecting one changes no number of another. */
    public Checked<List<Lesion>> lesions(LesionSearch search, Companions companions, Scorer scorer) throws IOException {
        List<Check> checks = new ArrayList<>();
        List<Lesion> lesions = new ArrayList<>();
        for (Finding lesion : search.findings().stream()
                .sorted(Comparator.comparing(each -> each.outline().source().isByReader()))
                .toList()) {
            Checked<Lesion> measured = measure(
                    lesion,
                    search.anatomyOf(lesion.run()),
                    claimedByOthers(lesion, search, lesions),
                    companions,
                    scorer);
            lesions.add(lesion.rejected() ? measured.value() : measured.addingTo(checks));
        }
        lesions.sort(Comparator.comparingInt(Lesion::number));
        return new Checked<>(lesions, checks);
    }

    /** A voxel in the boxes of two lesions counts for the one whose outline holds it, and else for the first. What a reader adds takes nothing from those that were there. */
    private static List<Mask> claimedByOthers(Finding lesion, LesionSearch search, List<Lesion> measured) {
        Mask own = lesion.outline().mask();
        return Stream.concat(
                        measured.stream().map(earlier -> earlier.kinetics().functionalVoxels()),
                        search.findings().stream()
                                .filter(other -> !other.outline().source().isByReader())
                                .map(other -> other.outline().mask())
                                .map(other -> other.minus(own.onto(other.grid()))))
                .toList();
    }

    /** Also warns of a lesion that the finder did not choose, if it hardly enhances. */
    public Checked<Kinetics> kinetics(Finding lesion, List<Mask> others) throws IOException {
        List<Mask> uncounted = new ArrayList<>(others);
        omitted.forEach(region -> region.voxelsOf(lesion.run().grid()).ifPresent(uncounted::add));
        Kinetics kinetics = Kinetics.measure(lesion.outline(), lesion.run(), rules, uncounted);
        boolean flat = kinetics.enhancementPercent() < LEAST_GIVEN_ENHANCEMENT_PERCENT
                || (kinetics.functionalVoxels().isEmpty() && !risesPlainly(lesion, kinetics));
        if (flat && lesion.outline().source() != Outline.Source.FINDER) {
            return Checked.of(
                    kinetics,
                    Check.warning(CheckKind.REGION_DOES_NOT_ENHANCE, "it hardly enhances, so it may miss the lesion")
                            .aboutFinding(lesion.number()));
        }
        return Checked.of(kinetics);
    }

    /** Beside unsuppressed fat, a lesion is too dark to count as functional however much it enhances. */
    private boolean risesPlainly(Finding lesion, Kinetics kinetics) throws IOException {
        Volume change = Outline.denoised(lesion.run(), lesion.outline().mask().grid());
        double rise = 0;
        double fall = 0;
        for (float value : change.voxels()) {
            rise += Math.max(0, value);
            fall += Math.max(0, -value);
        }
        return kinetics.enhancementPercent() >= rules.enhancementPercent() && rise > LEAST_RISE_PER_FALL * fall;
    }

    private Checked<Lesion> measure(
            Finding lesion, BodyParts anatomy, List<Mask> others, Companions companions, Scorer scorer)
            throws IOException {
        List<Check> checks = new ArrayList<>();
        int number = lesion.number();
        MicroCube cube = lesion.weave(scorer.card().recipe());
        Scorer.Explained answer = scorer.explain(cube);
        scorer.card()
                .objectionTo(cube)
                .ifPresent(objection -> checks.add(
                        Check.info(CheckKind.FAR_FROM_TRAINING_DATA, objection).aboutFinding(number)));
        Vector3 centroid = lesion.outline().mask().centroid();
        Checked<TissueContrast> contrast = TissueContrast.of(lesion.outline().mask(), anatomy.muscle(), companions);
        contrast.checks().forEach(check -> checks.add(check.aboutFinding(number)));
        var measured = new Lesion(
                number,
                lesion.run(),
                lesion.outline(),
                lesion.confidence(),
                anatomy.breasts().sideOf(centroid),
                centroid,
                Position.of(lesion.outline().mask(), anatomy),
                Axes.of(lesion.outline()),
                MeshShape.of(lesion.outline().mask()),
                kinetics(lesion, others).addingTo(checks),
                contrast.value(),
                cube,
                answer.score(),
                answer.explanation(),
                List.of());
        return new Checked<>(measured, checks);
    }
}
