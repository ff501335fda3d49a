package org.biolattice.workflow.state;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.archive.FileStore;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Uids;
import org.biolattice.files.Folders;
import org.biolattice.files.JsonFiles;
import org.biolattice.report.Results;
import org.biolattice.result.StoredResult;
import org.jspecify.annotations.Nullable;

/**
 * What the database knows of a revision, kept beside its files so that the index can be rebuilt from them.
 *
 * @param objects the archive's key of each DICOM result, by its name
 * @param destinations the names of those that it was meant for
 * @param instances how many instances the study had, without our own results; -1 if that is not known
 * @param receivedAtMillis when the last of them came; 0 in format version 1
 * @param files the names of the files in its folder; absent in format version 1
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
        long chosenAtMillis,
        long receivedAtMillis,
        @Nullable List<String> files) {
    private static final String FILE_NAME = ".revision.json";

    public RevisionNote {
        Stream.of(fingerprint, outcome, reason, objects, destinations, choice).forEach(Objects::requireNonNull);
    }

    /** Empty if it is missing or damaged. A disk that fails to read it is thrown, since that may pass. */
    public static Optional<RevisionNote> read(Path folder) throws IOException {
        Path file = folder.resolve(FILE_NAME);
        byte[] json = Files.exists(file) ? Files.readAllBytes(file) : new byte[0];
        try {
            return Optional.of(JsonFiles.parse(json, RevisionNote.class, "not a revision's note"));
        } catch (IOException damaged) {
            return Optional.empty();
        }
    }

    /** The choice that it was made for. */
    public Choice chosen() {
        return Choice.decode(choice);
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
                progress.chosenAt().toEpochMilli(),
                progress.receivedAt().toEpochMilli(),
                files);
    }

    /** Whether nothing has come or been chosen since. Results of more images than are left are the better ones. */
    public boolean covers(StudyProgress progress, long instancesNow) {
        return instances >= instancesNow
                && answers(progress)
                && (receivedAtMillis == 0
                        || receivedAtMillis >= progress.receivedAt().toEpochMilli());
    }

    /** Whether it was made for the study's latest choice. */
    public boolean answers(StudyProgress progress) {
        return chosenAtMillis >= progress.chosenAt().toEpochMilli();
    }

    /** The first of its files that is missing or empty. */
    public Optional<String> lostFile(Path folder, FileStore store) {
        Map<String, Path> all = new LinkedHashMap<>();
        Stream.of(StoredResult.FILE_NAME, Results.SUMMARY_FILE).forEach(name -> all.put(name, folder.resolve(name)));
        Stream.ofNullable(files).flatMap(List::stream).forEach(name -> all.put(name, folder.resolve(name)));
        objects.forEach((name, key) -> all.put(name + ".dcm", store.path(key)));
        all.values().removeIf(file -> file.toFile().length() > 0);
        return all.keySet().stream().findFirst();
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

    /** The names of a folder's results, which notes and receipts are not. */
    public static List<String> filesIn(Path folder) throws IOException {
        return Folders.list(folder).stream()
                .map(Folders::nameOf)
                .filter(name -> !name.startsWith("."))
                .toList();
    }

    public static long countInstances(List<DicomFile> study) {
        return study.stream().filter(file -> !OwnResults.isOurs(file.header())).count();
    }
}
