package org.biolattice.workflow.state;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.archive.Durable;
import org.biolattice.archive.FileStore;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.SopClass;
import org.biolattice.files.JsonFiles;

/**
 * That some files of the upload in which a study came were damaged. Nothing in the study need show it, as when they were its last phase.
 *
 * @param stored how many of the study's images were
 */
public record LostInUpload(int stored, int lost) {
    /** An upload that lost nothing ends the doubt about an earlier one. */
    public void write(FileStore store, String studyKey) throws IOException {
        if (lost == 0) {
            Files.deleteIfExists(fileOf(store, studyKey));
        } else {
            Path folder = store.createResultsOf(studyKey);
            JsonFiles.write(fileOf(store, studyKey), this);
            Durable.sync(folder);
        }
    }

    public static Optional<LostInUpload> read(FileStore store, String studyKey) {
        try {
            return Optional.of(JsonFiles.read(fileOf(store, studyKey), LostInUpload.class, "a note of an upload"));
        } catch (IOException none) {
            return Optional.empty();
        }
    }

    /** Empty once as many objects as were lost have come by another way. */
    public Optional<Check> checkOn(List<DicomFile> study) {
        return study.stream()
                                .filter(file ->
                                        SopClass.isMrImage(file.sopClassUid()) && !OwnResults.isOurs(file.header()))
                                .count()
                        >= stored + lost
                ? Optional.empty()
                : Optional.of(Check.warning(
                                CheckKind.UNREADABLE_FILES,
                                lost + " files of the upload that held this study were damaged, so it may lack a phase")
                        .fixedBy("upload it again"));
    }

    private static Path fileOf(FileStore store, String studyKey) {
        return store.resultsOf(studyKey).resolve(".upload.json");
    }
}
