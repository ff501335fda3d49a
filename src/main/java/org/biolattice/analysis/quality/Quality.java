package org.biolattice.analysis.quality;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.alignment.ResidualMotion;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.analysis.lesions.Finding;
import org.biolattice.analysis.lesions.LesionSearch;
import org.biolattice.analysis.measures.KineticRules;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Side;

/** The checks on one run's quality, and on each of its findings. A sound scan gets none. */
public final class Quality {
    /** Motion is judged by the edges this far around a finding. */
    private static final double SURROUNDINGS_MM = 20;

    /** Corrected motion leaves under a millimetre. */
    private static final double MAX_MOTION_MM = 2;

    private static final double MAX_SHARE_FALLEN = 0.1;

    private Quality() {}

    public static List<Check> checks(RunAligner.Aligned aligned, LesionSearch search, KineticRules rules)
            throws IOException {
        AlignedRun run = aligned.run();
        BodyParts parts = search.anatomyOf(run);
        Set<Integer> used = new TreeSet<>(List.of(0, rules.earlyPhase(run.phases()), rules.latePhase(run.phases())));

        List<Check> checks = new ArrayList<>(ofSignal(aligned, parts, used));
        Stream.of(Side.values()).forEach(side -> Coverage.ofBreast(parts, side).ifPresent(checks::add));
        Mask tissue = parts.searchRegion().minus(parts.skin());
        for (Finding finding : search.lesions()) {
            if (finding.run().equals(run)) {
                List<Mask> others = search.lesions().stream()
                        .filter(other -> other.number() != finding.number())
                        .map(other -> other.outline().mask())
                        .toList();
                Stream.of(
                                GivenOutline.check(finding, aligned, parts, others),
                                Coverage.ofFinding(finding),
                                Intensities.clipping(finding, used),
                                motion(finding, aligned, tissue))
                        .flatMap(Optional::stream)
                        .forEach(check -> checks.add(check.aboutFinding(finding.number())));
            }
        }
        return checks;
    }

    /** Each of these faults would also pass for those after it, so only the first is named. */
    private static List<Check> ofSignal(RunAligner.Aligned aligned, BodyParts parts, Set<Integer> used)
            throws IOException {
        var coarse = CoarsePhases.of(aligned);
        Optional<Check> misfit = PhaseMatch.misfit(coarse, aligned.run());
        if (misfit.isPresent()) {
            return List.of(misfit.get());
        }
        List<Check> checks = new ArrayList<>(FatSuppression.checks(coarse, parts));
        if (checks.stream().noneMatch(check -> check.kind() == CheckKind.FAT_SUPPRESSION_CHANGED)) {
            Optional<Check> sharpness = PhaseMatch.sharpness(aligned.run(), used);
            Intensities.ofScan(aligned, used)
                    .or(() -> Dose.check(coarse, parts))
                    .or(() -> sharpness)
                    .ifPresent(checks::add);
        }
        return checks;
    }

    private static Optional<Check> motion(Finding finding, RunAligner.Aligned aligned, Mask tissue) {
        double mm = ResidualMotion.withinMm(finding.outline().box().widened(SURROUNDINGS_MM), aligned);
        if (mm > MAX_MOTION_MM) {
            return Optional.of(Check.warning(
                    CheckKind.MOTION_LEFT,
                    "the tissue around it moves by " + Decimals.fixed(mm, 1)
                            + " mm between phases, which is not corrected"));
        }
        return ResidualMotion.shareFallen(finding.outline().mask(), aligned, tissue) > MAX_SHARE_FALLEN
                ? Optional.of(
                        Check.warning(
                                CheckKind.MOTION_LEFT,
                                "much of the tissue beside it gets darker with contrast, which only motion between phases does"))
                : Optional.empty();
    }
}
