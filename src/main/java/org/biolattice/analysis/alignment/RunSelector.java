package org.biolattice.analysis.alignment;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.biolattice.analysis.phases.Acquisition;
import org.biolattice.analysis.phases.BodyPart;
import org.biolattice.analysis.phases.DynamicRun;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.phases.PhaseOrder;
import org.biolattice.analysis.phases.RunStacker;
import org.biolattice.analysis.phases.SeriesUse;
import org.biolattice.analysis.phases.SiteRules;
import org.biolattice.analysis.phases.StudyLayout;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;

/** Tries a study's candidate runs, best first, and keeps for each place the first that its pixels bear out. */
public record RunSelector(SiteRules rules, boolean correctMotion) {
    /** The fix of a check on a series that took no part, and so changes no result. */
    public static final String UNUSED_SERIES = "the series was left out";

    /** Never empty: without a run, it throws {@link OutOfScope} or a {@link Refusal} that says why. */
    public Checked<List<RunAligner.Aligned>> select(List<DicomFile> study, StudyLayout layout, boolean regionGiven)
            throws IOException {
        return Checked.gather(checks -> {
            checks.addAll(checkHeaders(study, layout));
            return breastRuns(layout, regionGiven, checks);
        });
    }

    private List<RunAligner.Aligned> breastRuns(StudyLayout layout, boolean regionGiven, List<Check> checks)
            throws IOException {
        boolean unstated = layout.bodyPart() == BodyPart.UNSTATED;
        try {
            List<RunAligner.Aligned> runs = select(layout.candidates()).addingTo(checks);
            if (!unstated
                    || regionGiven
                    || runs.get(0).run().breasts().areUnmistakable()
                    || runs.get(0).run().breasts().isOneBreastOnAChest()) {
                if (unstated) {
                    checks.add(Check.info(CheckKind.BODY_PART_UNSTATED, "no header names the body part")
                            .fixedBy("it was taken for a breast study by its outline or the given region"));
                }
                return runs;
            }
        } catch (Refusal refusal) {
            if (!unstated || regionGiven) {
                throw refusal;
            }
            checks.add(refusal.check());
        }
        throw new OutOfScope(
                "not known to be a breast study: no header says so, and no enhancing breast is seen; if it is one, set assume-breast");
    }

    /** What can be ruled out before a pixel is read. If it returns, the layout has a candidate. */
    public List<Check> checkHeaders(List<DicomFile> study, StudyLayout layout) throws IOException {
        // Only images count: earlier results and drawings keep their ID even after the images' has been corrected.
        long patients = study.stream()
                .filter(file -> SopClass.isMrImage(file.sopClassUid()))
                .map(file -> file.header().text(Tag.PATIENT_ID))
                .distinct()
                .count();
        if (patients > 1) {
            throw new Refusal(
                    CheckKind.MIXED_PATIENTS, "mixed patients: the study holds " + patients + " different patient IDs");
        }
        if (patients == 0) {
            throw new OutOfScope("not an MR study: it holds no MR images");
        }
        if (layout.bodyPart() == BodyPart.OTHER) {
            throw new OutOfScope("not a breast study: its headers name another body part");
        }
        requireNamedSeries(layout);
        if (layout.candidates().isEmpty()) {
            if (!layout.broken().isEmpty() && layout.bodyPart() == BodyPart.BREAST) {
                throw new Refusal(layout.broken().get(0).fault());
            }
            throw new OutOfScope(
                    "not a dynamic study: it holds no pre- and post-contrast T1-weighted volumes of one protocol; ls says why each series is left out, and --series or include-series takes some all the same");
        }
        layout.requireNoBrokenEarlyPhase();
        return layout.broken().stream()
                .map(broken -> broken.fault().fixedBy(UNUSED_SERIES))
                .toList();
    }

    private void requireNamedSeries(StudyLayout layout) throws Refusal {
        for (int named : rules.seriesNumbers()) {
            if (layout.candidates().stream()
                    .flatMap(run -> run.phases().stream())
                    .noneMatch(phase -> phase.seriesNumber() == named)) {
                String why = layout.series().stream()
                        .filter(use -> use.seriesNumber() == named)
                        .map(SeriesUse::reason)
                        .findFirst()
                        .orElse("the study has no such series");
                throw new Refusal(CheckKind.NAMED_SERIES, "series " + named + " cannot be used: " + why);
            }
        }
    }

    /** If no run holds up, the best one's fault is thrown. A run's other checks count only if it is used. */
    private Checked<List<RunAligner.Aligned>> select(List<DynamicRun> candidates) throws IOException {
        List<Check> checks = new ArrayList<>();
        List<RunAligner.Aligned> aligned = new ArrayList<>();
        List<DynamicRun> accepted = new ArrayList<>();
        Map<DynamicRun, Refusal> refused = new LinkedHashMap<>();
        for (DynamicRun run : candidates) {
            // A repeat may stand in for a failed run, but a mere pair of images may not.
            boolean poorSubstitute = run.phases().size() < 3
                    && refused.keySet().stream()
                            .anyMatch(failed ->
                                    failed.overlaps(run) && failed.phases().size() >= 3);
            if (accepted.stream().noneMatch(run::overlaps) && !poorSubstitute) {
                try {
                    aligned.add(alignWithOrWithoutPredecessor(run).addingTo(checks));
                    accepted.add(run);
                } catch (Refusal refusal) {
                    refused.put(run, refusal);
                }
            }
        }
        if (aligned.isEmpty()) {
            throw new Refusal(refused.values().iterator().next().check());
        }
        refused.values().forEach(refusal -> checks.add(refusal.check().fixedBy("that run was left out")));
        return new Checked<>(aligned, checks);
    }

    private Checked<RunAligner.Aligned> alignWithOrWithoutPredecessor(DynamicRun run) throws IOException {
        try {
            return align(run.phases());
        } catch (Refusal refusal) {
            if (run.predecessor() == null || refusal.kind() != CheckKind.NO_ENHANCEMENT) {
                throw refusal;
            }
            return align(Stream.concat(Stream.of(run.predecessor()), run.phases().stream())
                    .toList());
        }
    }

    private Checked<RunAligner.Aligned> align(List<Acquisition> acquisitions) throws IOException {
        List<Check> found = new ArrayList<>();
        List<Phase> phases = RunStacker.stack(acquisitions).addingTo(found);
        boolean named = !rules.seriesNumbers().isEmpty();
        RunAligner.Aligned aligned = RunAligner.align(
                        named ? phases : PhaseOrder.settle(phases).addingTo(found), correctMotion)
                .addingTo(found);
        if (!named && !acquisitions.get(0).hasTimingOf(acquisitions.get(1))) {
            found.add(Check.warning(
                            CheckKind.TIMING_DIFFERS,
                            acquisitions.get(0).label()
                                    + " has another repetition time, echo time or flip angle than the phases after it")
                    .fixedBy("it was taken as pre-contrast for want of another, so kinetics are approximate"));
        }
        return new Checked<>(aligned, found);
    }
}
