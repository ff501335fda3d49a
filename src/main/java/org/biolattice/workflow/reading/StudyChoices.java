package org.biolattice.workflow.reading;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.biolattice.analysis.alignment.OutOfScope;
import org.biolattice.analysis.alignment.RunSelector;
import org.biolattice.analysis.drawings.Drawings;
import org.biolattice.analysis.phases.DynamicRun;
import org.biolattice.analysis.phases.SiteRules;
import org.biolattice.analysis.phases.StudyLayout;
import org.biolattice.archive.FileStore;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.biolattice.text.Causes;
import org.biolattice.text.Decimals;
import org.biolattice.text.Phrases;
import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.series.Stack;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.Choice;
import org.biolattice.workflow.state.StudyProgress;

/** Takes a reader's choice of phases, a box or a segmentation. What could only end in a refused revision is refused before it replaces anything. */
@Singleton
public record StudyChoices(FileStore store, StandingFindings standing, Edits edits, NodeSettings settings) {
    /** Replaces every earlier choice, correction and drawing, but for those about functional tumour volume. */
    public void chooseAnew(StudyProgress progress, Choice choice) throws IOException {
        if (!choice.series().isEmpty() || choice.box() != null) {
            try (FileScan study = store.scan(progress.studyId())) {
                requirePossible(choice, study.files());
            }
        }
        if (choice.segmentation() != null) {
            DicomFile chosen = segmentations(progress).stream()
                    .filter(file -> file.sopInstanceUid().equals(choice.segmentation()))
                    .findFirst()
                    .orElseThrow(() -> new Refusal(
                            CheckKind.NO_SUCH_SEGMENTATION,
                            "the study holds no segmentation from another tool with this SOP Instance UID"));
            Drawings.regions(chosen, List.of());
        }
        edits.make(
                progress,
                choice.segmentation() == null ? "choosing the phases and the box" : "using a segmentation",
                choice.withFtv(progress.choice().ftv()));
    }

    /** Those from other tools, which count only when they are chosen. */
    public List<DicomFile> segmentations(StudyProgress progress) {
        return standing.annotations(progress).stream()
                .filter(file -> Drawings.isFromOtherTool(file.header()))
                .toList();
    }

    private void requirePossible(Choice choice, List<DicomFile> study) throws IOException {
        for (int number : choice.series()) {
            if (study.stream().noneMatch(file -> file.header().integer(Tag.SERIES_NUMBER, 0) == number)) {
                throw new Refusal(CheckKind.NAMED_SERIES, "the study has no series " + number);
            }
        }
        SiteRules rules = choice.applyTo(settings.analysis()).siteRules();
        StudyLayout layout = StudyLayout.of(study, rules);
        try {
            new RunSelector(rules, false).checkHeaders(study, layout);
        } catch (OutOfScope noRun) {
            throw new Refusal(CheckKind.NAMED_SERIES, Causes.describe(noRun));
        }
        if (choice.box() != null) {
            List<Grid> scans = new ArrayList<>();
            for (DynamicRun run : layout.likelyRuns()) {
                scans.add(Stack.of(run.phases().get(1).frames()).grid());
            }
            requireInScan(choice.box(), scans);
        }
    }

    private static void requireInScan(PatientBox box, List<Grid> scans) throws Refusal {
        if (scans.stream().allMatch(scan -> scan.voxelsIn(box).isEmpty())) {
            PatientBox bounds = scans.get(0).bounds();
            String reach = Phrases.joined(
                    List.of(0, 1, 2),
                    ", ",
                    axis -> "XYZ".charAt(axis) + " "
                            + Decimals.fixed(bounds.min().get(axis), 0) + " to "
                            + Decimals.fixed(bounds.max().get(axis), 0));
            throw new Refusal(
                    CheckKind.BOX_OUTSIDE_SCAN,
                    "the box holds no voxel of the scan, which reaches from " + reach + " mm");
        }
    }
}
