package org.biolattice.analysis.followup;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.alignment.BreastImage;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.alignment.VisitAlignment;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.analysis.lesions.LesionSearch;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.measures.KineticRules;
import org.biolattice.analysis.measures.Kinetics;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.jspecify.annotations.Nullable;

/** Follows the first visit's lesions in one study, whether or not anything was found there. */
public final class BoxCarrier {

    /** The alignment is this far off at worst, so within it a finding says better where the lesion is. */
    private static final double MAX_NUDGE_MM = 5;

    /** Of a box outside the scan, or of its findings outside the box. */
    private static final double MAX_SHARE_OUTSIDE = 0.2;

    private static final String REMEDY = "no change is given; a reader can place the box";

    private final List<RunAligner.Aligned> runs;
    private final LesionSearch search;
    private final List<Lesion> lesions;
    private final FirstVisit first;
    private final FtvChoices choices;
    private final List<Check> checks = new ArrayList<>();
    private final Map<Side, Optional<VisitAlignment>> alignments = new EnumMap<>(Side.class);

    /** A box before it is measured. */
    private record Placed(
            FirstVisit.Target target,
            AlignedRun run,
            PatientBox box,
            CarriedBox.Placement placement,
            @Nullable Double mismatch,
            boolean trusted) {}

    private BoxCarrier(
            List<RunAligner.Aligned> runs,
            LesionSearch search,
            List<Lesion> lesions,
            FirstVisit first,
            FtvChoices choices) {
        this.runs = runs;
        this.search = search;
        this.lesions = lesions;
        this.first = first;
        this.choices = choices;
    }

    public static Checked<FollowUp> follow(
            List<RunAligner.Aligned> runs,
            LesionSearch search,
            List<Lesion> lesions,
            FirstVisit first,
            FtvChoices choices,
            KineticRules rules)
            throws IOException {
        var carrier = new BoxCarrier(runs, search, lesions, first, choices);
        List<Placed> placed = new ArrayList<>();
        for (FirstVisit.Target target : first.targets()) {
            Optional<RunAligner.Aligned> run = carrier.runShowing(target.side());
            if (run.isPresent()) {
                placed.add(carrier.place(target, run.get()));
            }
        }
        List<PatientBox> omitted = choices.omitted().isEmpty() ? carrier.carriedOmissions() : choices.omitted();
        return new Checked<>(
                new FollowUp(carrier.breastImages(), carrier.measure(placed, omitted, rules), omitted), carrier.checks);
    }

    private List<BreastImage> breastImages() throws IOException {
        List<BreastImage> images = new ArrayList<>();
        List<Mask> masks =
                lesions.stream().map(lesion -> lesion.outline().mask()).toList();
        for (Side side : lesions.stream().map(Lesion::side).distinct().toList()) {
            RunAligner.Aligned run = runShowing(side).orElseThrow();
            images.add(BreastImage.of(
                    side,
                    run.pre(),
                    breastOf(run, side),
                    masks,
                    nippleOf(run, side).orElse(null)));
        }
        return images;
    }

    /** A scan in which no breast could be made out may show either. */
    private Optional<RunAligner.Aligned> runShowing(Side side) {
        return runs.stream()
                .filter(run -> {
                    BodyParts anatomy = search.anatomyOf(run.run());
                    return !anatomy.breastOn(side).isEmpty()
                            || anatomy.bothBreasts().isEmpty()
                            || lesions.stream()
                                    .anyMatch(lesion -> lesion.side() == side
                                            && lesion.run().equals(run.run()));
                })
                .findFirst();
    }

    private Mask breastOf(RunAligner.Aligned run, Side side) {
        Mask breast = search.anatomyOf(run.run()).breastOn(side);
        return breast.isEmpty() ? breast.not() : breast;
    }

    private Optional<Vector3> nippleOf(RunAligner.Aligned run, Side side) {
        return search.anatomyOf(run.run()).breasts().nippleOn(side);
    }

    private Optional<VisitAlignment> alignmentOf(Side side, RunAligner.Aligned run) throws IOException {
        if (!alignments.containsKey(side)) {
            BreastImage image = first.breasts().stream()
                    .filter(each -> each.side().equals(side.label()))
                    .findFirst()
                    .orElse(null);
            Optional<VisitAlignment> alignment = Optional.empty();
            if (image != null && image.canBeMatched()) {
                List<Vector3> starts =
                        new ArrayList<>(List.of(breastOf(run, side).centroid().minus(image.centre())));
                Optional.ofNullable(image.nipple())
                        .flatMap(before -> nippleOf(run, side).map(now -> now.minus(before)))
                        .ifPresent(starts::add);
                alignment = Optional.of(VisitAlignment.of(image, run.pre(), starts));
            }
            alignments.put(side, alignment);
        }
        return requireNonNull(alignments.get(side));
    }

    private Placed place(FirstVisit.Target target, RunAligner.Aligned run) throws IOException {
        PatientBox box = target.box();
        Optional<VisitAlignment> alignment = alignmentOf(target.side(), run);
        Vector3 centre = choices.centres().get(target.number());
        if (centre != null) {
            return new Placed(
                    target, run.run(), box.shifted(centre.minus(box.centre())), CarriedBox.Placement.MOVED, null, true);
        }
        PatientBox carried = alignment.map(found -> found.carry(box)).orElse(box);
        boolean trusted = alignment.filter(found -> !found.isInDoubt()).isPresent();
        Optional<PatientBox> given = givenFor(target, carried, trusted);
        if (given.isPresent()) {
            return new Placed(target, run.run(), given.get(), CarriedBox.Placement.GIVEN, null, true);
        }
        if (!trusted) {
            warn(
                    CheckKind.ALIGNMENT_IN_DOUBT,
                    target,
                    alignment.isEmpty()
                            ? "too little of that visit's breast is known to align this one to it"
                            : "the " + target.side().label() + " breast does not match that visit's",
                    REMEDY);
        }
        return new Placed(
                target,
                run.run(),
                carried,
                CarriedBox.Placement.CARRIED,
                alignment.map(VisitAlignment::mismatch).orElse(null),
                trusted);
    }

    /** Where each visit has one box in a breast they belong together. Of several, only the alignment can tell which do. */
    private Optional<PatientBox> givenFor(FirstVisit.Target target, PatientBox carried, boolean trusted) {
        List<PatientBox> given = lesions.stream()
                .filter(lesion -> lesion.side() == target.side()
                        && Set.of(Outline.Source.BOX, Outline.Source.TABLE)
                                .contains(lesion.outline().source()))
                .map(lesion -> lesion.kinetics().ftvBox())
                .toList();
        boolean only = given.size() == 1
                && first.targets().stream()
                                .filter(each -> each.side() == target.side())
                                .count()
                        == 1;
        return given.stream()
                .filter(box -> only || (trusted && (box.contains(carried.centre()) || carried.contains(box.centre()))))
                .min(Comparator.comparingDouble(box -> box.centre().distanceTo(carried.centre())));
    }

    /** So that what was left out at the first visit does not count as growth. */
    private List<PatientBox> carriedOmissions() {
        List<PatientBox> carried = new ArrayList<>();
        for (PatientBox region : first.omitted()) {
            first.targets().stream()
                    .min(Comparator.comparingDouble(
                            target -> target.box().centre().distanceTo(region.centre())))
                    .flatMap(nearest -> alignments
                            .getOrDefault(nearest.side(), Optional.empty())
                            .filter(found -> !found.isInDoubt())
                            .map(found -> found.carry(nearest.box())
                                    .centre()
                                    .minus(nearest.box().centre())))
                    .ifPresent(shift -> carried.add(region.shifted(shift)));
        }
        return carried;
    }

    /** As at the first visit, a voxel in two boxes counts for the finding that holds it, and else for the first box. */
    private List<CarriedBox> measure(List<Placed> boxes, List<PatientBox> omitted, KineticRules rules)
            throws IOException {
        List<CarriedBox> measured = new ArrayList<>();
        List<Mask> counted = new ArrayList<>();
        for (Placed placed : boxes) {
            List<Lesion> own = lesions.stream()
                    .filter(lesion -> partnerOf(lesion, boxes).equals(Optional.of(placed)))
                    .toList();
            List<Integer> numbers = own.stream().map(Lesion::number).toList();
            PatientBox box = placed.placement == CarriedBox.Placement.CARRIED ? nudged(placed.box, own) : placed.box;
            Double ftvMl = null;
            if (placed.trusted && isInView(placed, box)) {
                List<Mask> others = new ArrayList<>(counted);
                search.findings().stream()
                        .filter(finding -> !numbers.contains(finding.number()))
                        .forEach(finding -> others.add(finding.outline().mask()));
                omitted.forEach(region -> region.voxelsOf(placed.run.grid()).ifPresent(others::add));
                Mask functional = Kinetics.functionalVoxels(box, placed.run, rules);
                counted.add(functional.minus(Mask.union(functional.grid(), others)));
                ftvMl = counted.get(counted.size() - 1).volumeMl();
                judge(placed.target, box, own, ftvMl);
            }
            measured.add(new CarriedBox(placed.target, box, placed.placement, placed.mismatch, numbers, ftvMl));
        }
        return measured;
    }

    private static Optional<Placed> partnerOf(Lesion lesion, List<Placed> boxes) {
        return boxes.stream()
                .filter(placed -> placed.trusted && placed.target.side() == lesion.side())
                .filter(placed -> placed.box.widened(MAX_NUDGE_MM).contains(lesion.centroid())
                        || lesion.outline().box().contains(placed.box.centre()))
                .min(Comparator.comparingDouble(placed -> placed.box.centre().distanceTo(lesion.centroid())));
    }

    /** By as little as holds the findings, or centres them if they are the larger. */
    private static PatientBox nudged(PatientBox box, List<Lesion> findings) {
        if (findings.isEmpty()) {
            return box;
        }
        PatientBox held = PatientBox.around(findings.stream()
                .flatMap(lesion -> lesion.kinetics().ftvBox().corners().stream())
                .toList());
        return box.shifted(Vector3.of(axis -> {
            double most = held.min().get(axis) - box.min().get(axis);
            double least = held.max().get(axis) - box.max().get(axis);
            double shift = least > most ? (least + most) / 2 : Math.max(least, Math.min(most, 0));
            return Math.max(-MAX_NUDGE_MM, Math.min(MAX_NUDGE_MM, shift));
        }));
    }

    private boolean isInView(Placed placed, PatientBox box) {
        Grid lattice = Grid.of(
                axis -> 10,
                box.min().plus(box.max().minus(box.min()).times(0.05)),
                axis -> Vector3.of(along ->
                        along == axis ? (box.max().get(axis) - box.min().get(axis)) / 10 : 0));
        int outside = Mask.of(lattice, i -> placed.run.grid().indexAt(lattice.position(i)) < 0)
                .count();
        boolean inView =
                outside <= MAX_SHARE_OUTSIDE * lattice.voxelCount() || placed.placement == CarriedBox.Placement.GIVEN;
        if (!inView) {
            warn(
                    CheckKind.CARRIED_BOX_OUTSIDE_SCAN,
                    placed.target,
                    "its box lies outside this scan, wholly or in part",
                    REMEDY);
        }
        return inView;
    }

    private void judge(FirstVisit.Target target, PatientBox box, List<Lesion> own, double ftvMl) {
        List<Mask> functional =
                own.stream().map(lesion -> lesion.kinetics().functionalVoxels()).toList();
        double outsideMl = functional.stream()
                .mapToDouble(mask ->
                        mask.where(i -> !box.contains(mask.grid().position(i))).volumeMl())
                .sum();
        if (outsideMl
                > MAX_SHARE_OUTSIDE
                        * functional.stream().mapToDouble(Mask::volumeMl).sum()) {
            warn(
                    CheckKind.FINDING_BEYOND_CARRIED_BOX,
                    target,
                    Decimals.brief(outsideMl) + " mL of functional tumour lies outside its box",
                    "only what lies inside is counted");
        } else if (!own.isEmpty() && ftvMl == 0) {
            warn(
                    CheckKind.FINDING_NOT_FUNCTIONAL,
                    target,
                    "a finding remains, but none of it passes the thresholds",
                    "its FTV is 0, which is no complete response");
        }
    }

    private void warn(CheckKind kind, FirstVisit.Target target, String message, String remedy) {
        checks.add(Check.warning(kind, message)
                .about(FirstVisit.Target.subject(target.number()))
                .fixedBy(remedy));
    }
}
