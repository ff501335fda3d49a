package org.biolattice.workflow;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.ZonedDateTime;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.biolattice.analysis.Analysis;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Folders;
import org.biolattice.report.Results;
import org.jspecify.annotations.Nullable;

/**
 * Stores an analysis's results and queues them for delivery, unless they are the same as the latest. A revision exists
 * once its folder does; the database follows the folders.
 */
@Singleton
class Revisions {
    private final FileStore store;
    private final Database database;
    private final Deliveries deliveries;
    private final Clock clock;

    Revisions(FileStore store, Database database, Deliveries deliveries, Clock clock) {
        this.store = store;
        this.database = database;
        this.deliveries = deliveries;
        this.clock = clock;
    }

    /** Returns whether there is a new revision. */
    boolean publish(StudyProgress progress, Analysis analysis, long instances) throws IOException {
        String studyKey = progress.studyId();
        List<Revision> earlier = adoptFolders(studyKey);
        if (!earlier.isEmpty() && earlier.get(0).fingerprint().equals(analysis.fingerprint())) {
            return false;
        }
        int number = earlier.size() + 1;
        // A return to an earlier result must still replace the latest in the PACS, so it needs UIDs of its own.
        boolean returning =
                earlier.stream().anyMatch(revision -> revision.fingerprint().equals(analysis.fingerprint()));
        var results = new Results(returning ? analysis.reissuedAs(number) : analysis);
        Path scratch = store.scratchFile();
        try {
            results.writeFiles(scratch);
            Map<String, String> keys = archive(results.dicom(ZonedDateTime.now(clock), number, latestReport(earlier)));
            new RevisionNote(
                            analysis.fingerprint(),
                            StudyState.of(analysis.status()),
                            analysis.reason(),
                            clock.millis(),
                            keys,
                            instances,
                            progress.choice().encode(),
                            progress.chosenAt().toEpochMilli())
                    .write(scratch);
            Path folder = store.resultFolder(studyKey, number);
            if (Files.exists(folder) && RevisionNote.read(folder).isEmpty()) {
                // Version 0.1 wrote results in place, so its crash may have left part of a folder.
                Folders.delete(folder);
            }
            store.keepResults(scratch, studyKey, number);
        } finally {
            Folders.delete(scratch);
        }
        adoptFolders(studyKey);
        return true;
    }

    /** Enters the revisions that are on disk but not in the database, and returns them all, the latest first. */
    List<Revision> adoptFolders(String studyKey) throws IOException {
        while (true) {
            List<Revision> known = database.read(entities -> Revision.of(entities, studyKey));
            int number = known.size() + 1;
            Optional<RevisionNote> note = RevisionNote.read(store.resultFolder(studyKey, number));
            if (note.isEmpty()) {
                return known;
            }
            var revision = new Revision(studyKey, number, note.get());
            Map<String, DicomFile> objects = deliveries.open(revision);
            boolean latest =
                    RevisionNote.read(store.resultFolder(studyKey, number + 1)).isEmpty();
            database.write(entities -> {
                if (entities.find(Revision.class, revision.id()) == null) {
                    new StudyIndex(entities).add(List.copyOf(objects.values()));
                    entities.persist(revision);
                    entities.find(StudyProgress.class, studyKey).adopt(number);
                    if (latest) {
                        deliveries.add(entities, revision, objects, true);
                    }
                }
            });
        }
    }

    /** Gives notes and receipts to the revisions that version 0.1 made, which only the database describes. */
    void describeOlder() throws IOException {
        List<String> studies = database.read(
                entities -> entities.createQuery("select studyId from StudyProgress where revision > 0", String.class)
                        .getResultList());
        for (String studyKey : studies) {
            StudyProgress progress = database.read(entities -> entities.find(StudyProgress.class, studyKey));
            for (Revision revision : database.read(entities -> Revision.of(entities, studyKey))) {
                Path folder = store.resultFolder(studyKey, revision.number());
                if (Files.isDirectory(folder) && RevisionNote.read(folder).isEmpty()) {
                    deliveries.writeReceipts(revision.id());
                    String[] summary = revision.summary().split(": ", 2);
                    // With no count of instances, a rebuild analyses the study again, to be sure.
                    new RevisionNote(
                                    revision.fingerprint(),
                                    StudyState.valueOf(summary[0].toUpperCase(Locale.ROOT)),
                                    summary[1],
                                    revision.createdAt().toEpochMilli(),
                                    revision.objects(),
                                    -1,
                                    progress.choice().encode(),
                                    progress.chosenAt().toEpochMilli())
                            .write(folder);
                }
            }
        }
    }

    private @Nullable DataSet latestReport(List<Revision> latestFirst) throws IOException {
        Optional<Path> report = latestFirst.stream()
                .map(revision -> revision.objects().get(Results.REPORT))
                .filter(Objects::nonNull)
                .map(store::path)
                .filter(Files::exists)
                .findFirst();
        return report.isPresent() ? DicomFile.open(report.get()).header() : null;
    }

    private Map<String, String> archive(List<Results.ResultObject> objects) throws IOException {
        Map<String, String> keys = new LinkedHashMap<>();
        Set<Path> syncedFolders = new HashSet<>();
        for (Results.ResultObject object : objects) {
            try (FileStore.Spooled spooled = store.spool(out -> DicomFile.write(object.dataSet(), out))) {
                keys.put(
                        object.name(),
                        FileStore.keyOf(spooled.keep(syncedFolders).header()));
            }
        }
        return keys;
    }
}
