package org.biolattice.workflow.state;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Uids;
import org.biolattice.model.JsonFiles;

/**
 * What the database knows of a revision, kept beside its files so that the index can be rebuilt from them.
 *
 * @param objects the archive's key of each DICOM result, by its name
 * @param destinations the names of those that it was meant for
 * @param instances how many instances the study had, without our own results
 */
public record RevisionNote(
        String fingerprint,
        StudyState outcome,
        String reason,
        long createdAtMillis,
        Map<String, String> objects,
        List<String> destinations,
        long instances,
        String choice,
        long chosenAtMillis) {
    private static final String FILE_NAME = ".revision.json";

    public static Optional<RevisionNote> read(Path folder) throws IOException {
        Path file = folder.resolve(FILE_NAME);
        return Files.exists(file)
                ? Optional.of(JsonFiles.read(file, RevisionNote.class, "a revision's note"))
                : Optional.empty();
    }

    /** For a later analysis that came to the same result. */
    public RevisionNote confirmed(StudyProgress progress, long instancesNow) {
        return new RevisionNote(
                fingerprint,
                outcome,
                reason,
                createdAtMillis,
                objects,
                destinations,
                instancesNow,
                progress.choice().encode(),
                progress.chosenAt().toEpochMilli());
    }

    public boolean isDelivered(Path folder) {
        return destinations.stream().allMatch(destination -> Files.exists(receipt(folder, destination)));
    }

    public void write(Path folder) throws IOException {
        JsonFiles.write(folder.resolve(FILE_NAME), this);
    }

    /** It exists once a destination has all of the revision, so that a rebuilt index does not send it again. */
    public static Path receipt(Path folder, String destination) {
        return folder.resolve(".delivered-" + Uids.derive(destination));
    }

    public static long countInstances(List<DicomFile> study) {
        return study.stream().filter(file -> !OwnResults.isOurs(file.header())).count();
    }
}
