package org.biolattice.export;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import org.biolattice.analysis.Analyser;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.archive.FileStore;
import org.biolattice.checks.Refusal;
import org.biolattice.cohort.VisitTable;
import org.biolattice.dicom.FileScan;
import org.biolattice.files.Folders;
import org.biolattice.files.JsonFiles;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.report.stored.StoredFindings;
import org.biolattice.report.stored.StoredRun;
import org.biolattice.result.StoredResult;
import org.biolattice.result.StudyName;
import org.biolattice.text.Causes;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.nifti.NiftiType;
import org.biolattice.volume.nifti.NiftiWriter;
import org.biolattice.workflow.monitoring.AuditLog;
import org.biolattice.workflow.monitoring.Caller;
import org.biolattice.workflow.state.Headline;
import org.biolattice.workflow.state.Reviews;
import org.biolattice.workflow.state.RevisionFolders;
import org.biolattice.workflow.state.RevisionNote;
import org.biolattice.workflow.state.StudyNotes;

/**
 * Writes the reviewed studies of a data folder as an nnU-Net dataset. It reads files alone, so the node may be running
 * or stopped.
 */
public final class ReviewedExport {

    /** Told of each study in turn. The cause is empty for one that was written. */
    public interface Listener {
        void finished(String studyKey, String cause, int done, int total);
    }

    /** A correction that is still to be analysed counts, as it does on the study's page. */
    private record Reviewed(String studyKey, Path folder, StoredResult result, Optional<List<KeptFinding>> corrected) {}

    private final FileStore store;
    private final AuditLog audit;

    public ReviewedExport(Path dataDir, Clock clock) throws IOException {
        store = new FileStore(dataDir, FileStore.LEFTOVER_AGE);
        audit = new AuditLog(dataDir, clock);
    }

    /** Returns how many cases were written. The folder appears only when it is whole. */
    public int write(Path out, Path keyFile, Caller caller, Listener listener) throws IOException {
        if (keyFile.toAbsolutePath().normalize().startsWith(out.toAbsolutePath().normalize())) {
            throw new IOException("the key undoes the pseudonyms, so it must lie outside " + out);
        }
        if (!Folders.list(out).isEmpty()) {
            throw new IOException(out + " is not empty");
        }
        List<Reviewed> studies = reviewed();
        if (studies.isEmpty()) {
            throw new IOException("no study is marked as reviewed");
        }
        // nnU-Net wants the same channels of every case.
        boolean withLast = studies.stream()
                .allMatch(study -> study.result().phases().stream()
                        .allMatch(phase -> study.result().phasesOf(phase.run()).size() > 2));
        var names = new Pseudonyms(keyFile);
        Path pending = out.toAbsolutePath()
                .resolveSibling("." + Folders.nameOf(out.toAbsolutePath().normalize()) + ".part");
        Folders.delete(pending);
        try {
            int cases = 0;
            for (Reviewed study : studies) {
                String cause = "";
                try {
                    cases += write(study, names, withLast, pending, caller);
                } catch (Refusal refusal) {
                    cause = Causes.describe(refusal);
                }
                listener.finished(study.studyKey(), cause, studies.indexOf(study) + 1, studies.size());
            }
            if (cases == 0) {
                throw new IOException("no reviewed study could be read");
            }
            JsonFiles.write(pending.resolve("dataset.json"), description(withLast, cases));
            names.writeVisits(pending.resolve(VisitTable.FILE_NAME));
            names.write();
            Files.move(pending, out, StandardCopyOption.REPLACE_EXISTING);
            return cases;
        } finally {
            Folders.delete(pending);
        }
    }

    private List<Reviewed> reviewed() throws IOException {
        var notes = new StudyNotes(store);
        List<Reviewed> studies = new ArrayList<>();
        for (String studyKey : store.studyKeys()) {
            Reviews reviews = notes.reviewsOf(studyKey);
            var folders = new RevisionFolders(store, studyKey);
            Path latest = folders.of(folders.highest());
            if (!reviews.given().isEmpty() && Files.exists(latest.resolve(StoredResult.FILE_NAME))) {
                StoredResult result = StoredResult.read(latest);
                Optional<List<KeptFinding>> corrected =
                        RevisionNote.read(latest).flatMap(note -> notes.correctedSince(studyKey, note));
                String findingsKey = corrected.map(Headline::keyOf).orElseGet(() -> Headline.keyOf(result));
                if (!reviews.holdingFor(findingsKey).isEmpty()) {
                    studies.add(new Reviewed(studyKey, latest, result, corrected));
                }
            }
        }
        studies.sort(Comparator.comparing(study -> study.result().study(), StudyName.EARLIEST_FIRST));
        return studies;
    }

    /** A case for each run. */
    private int write(Reviewed study, Pseudonyms names, boolean withLast, Path out, Caller caller) throws IOException {
        try (FileScan scan = store.scan(study.studyKey())) {
            List<StoredRun> runs = StoredRun.of(study.result(), study.folder(), scan.files());
            Map<Integer, Mask> masks = new LinkedHashMap<>();
            for (KeptFinding finding : study.corrected().isEmpty()
                    ? StoredFindings.read(study.result(), study.folder())
                    : study.corrected().get()) {
                if (!finding.rejected()) {
                    masks.put(finding.number(), finding.voxels().unpacked());
                }
            }
            String name = names.caseOf(Analyser.patientOf(scan.files()));
            audit.record(
                    caller, AuditLog.Action.EXPORT, study.studyKey(), "revision " + Folders.nameOf(study.folder()));
            for (StoredRun run : runs) {
                write(run, masks, runs.size() == 1 ? name : name + (char) ('a' + runs.indexOf(run)), withLast, out);
            }
            return runs.size();
        }
    }

    private static void write(StoredRun run, Map<Integer, Mask> masks, String name, boolean withLast, Path out)
            throws IOException {
        List<Integer> phases =
                withLast ? List.of(0, run.searchPhase(), run.phases().size() - 1) : List.of(0, run.searchPhase());
        List<ParallelTasks.Task<Path>> files = new ArrayList<>();
        for (int phase : phases) {
            Path file = out.resolve("imagesTr").resolve(name + "_000" + files.size() + ".nii.gz");
            files.add(() -> write(run.phase(phase), NiftiType.FLOAT32, file));
        }
        files.add(() -> write(
                labels(masks, run.grid(), number -> 1),
                NiftiType.UINT8,
                out.resolve("labelsTr").resolve(name + ".nii.gz")));
        files.add(() -> write(
                labels(masks, run.grid(), number -> number),
                NiftiType.UINT8,
                out.resolve("masks").resolve(name + ".nii.gz")));
        ParallelTasks.all(files);
    }

    private static VolumeSource labels(Map<Integer, Mask> masks, Grid grid, IntUnaryOperator label) {
        return VolumeSource.computed(grid, block -> {
            var labels = new Volume(block);
            masks.forEach((number, mask) -> mask.onto(block)
                    .forEachRun((from, end) -> Arrays.fill(labels.voxels(), from, end, label.applyAsInt(number))));
            return labels;
        });
    }

    private static Path write(VolumeSource volume, NiftiType type, Path file) throws IOException {
        Files.createDirectories(file.getParent());
        new NiftiWriter(type, true, 0, null).write(List.of(volume), Files.newOutputStream(file), true);
        return file;
    }

    private static ObjectNode description(boolean withLast, int cases) {
        ObjectNode dataset = JsonFiles.object()
                .put("description", "Outlines from Bio-Lattice, reviewed by its users. " + Analysis.NOTICE);
        ObjectNode channels = dataset.putObject("channel_names").put("0", "pre").put("1", "post1");
        if (withLast) {
            channels.put("2", "last");
        }
        dataset.putObject("labels").put("background", 0).put("lesion", 1);
        return dataset.put("numTraining", cases).put("file_ending", ".nii.gz");
    }
}
