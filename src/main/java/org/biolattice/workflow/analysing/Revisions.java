package org.biolattice.workflow.analysing;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.report.Results;
import org.biolattice.report.objects.Conclusion;
import org.biolattice.report.objects.MapSeries;
import org.biolattice.report.objects.ResultKind;
import org.biolattice.report.stored.StoredBending;
import org.biolattice.report.stored.StoredFindings;
import org.biolattice.report.stored.StoredSearch;
import org.biolattice.result.StoredResult;
import org.biolattice.workflow.delivering.Deliveries;
import org.biolattice.workflow.delivering.Withdrawals;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.RevisionFolders;
import org.biolattice.workflow.state.RevisionNote;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.StudyState;
import org.jspecify.annotations.Nullable;

/**
 * Stores an analysis's results and queues them for delivery, unless they are the same as the latest. A revision exists
 * once its folder does; the database follows the folders.
 */
@Singleton
public record Revisions(
        FileStore store, Database database, Deliveries deliveries, Withdrawals withdrawals, Clock clock) {
    private static final int REVISIONS_MATCHED = 8;

    /** Writes into the folder, and nowhere else. */
    Draft draft(String studyKey, Conclusion conclusion, long instances, Path folder) throws IOException {
        Analysis analysis = conclusion.analysis();
        List<Revision> earlier = adoptFolders(studyKey);
        var folders = new RevisionFolders(store, studyKey);
        int latest = Math.max(
                folders.highest(), earlier.isEmpty() ? 0 : earlier.get(0).number());
        boolean confirms = fingerprintOf(folders.of(latest)).equals(Optional.of(conclusion.fingerprint()));
        var objects = new DraftObjects(Files.createDirectories(folder));
        if (!confirms) {
            // A return to an earlier result must still replace the latest in the PACS, so it needs UIDs of its own.
            boolean returning = folders.hasSetAside()
                    || earlier.stream()
                            .anyMatch(revision -> revision.fingerprint().equals(conclusion.fingerprint()));
            write(returning ? conclusion.reissuedAs(latest + 1) : conclusion, latest + 1, earlier, objects);
        }
        return new Draft(
                confirms ? latest : latest + 1,
                confirms,
                conclusion.fingerprint(),
                conclusion.provenance(),
                StudyState.of(analysis.status()),
                analysis.reason(),
                objects.keys,
                deliveries.destinationsOf(objects.kinds),
                instances,
                analysis.lesions().stream().map(Lesion::probability).toList());
    }

    /** Taken from the revision's files, since an earlier release noted another kind. Empty if any of them is lost. */
    private Optional<String> fingerprintOf(Path revision) throws IOException {
        Optional<RevisionNote> note = RevisionNote.read(revision)
                .filter(found -> found.lostFile(revision, store).isEmpty());
        if (note.isEmpty()) {
            return Optional.empty();
        }
        String report = note.get().objects().get(Results.REPORT);
        try {
            return Optional.of(Conclusion.fingerprintOf(
                    StoredResult.read(revision),
                    report == null
                            ? DataSet.EMPTY
                            : DicomFile.open(store.path(report)).header()));
        } catch (IOException damaged) {
            return Optional.empty();
        }
    }

    private void write(Conclusion conclusion, int number, List<Revision> earlier, DraftObjects objects)
            throws IOException {
        var results = new Results(conclusion);
        Path files = Draft.filesIn(objects.folder);
        ZonedDateTime now = ZonedDateTime.now(clock);
        ParallelTasks.<Boolean>all(List.of(
                () -> {
                    for (Results.ResultObject object : results.dicom(now, number, latestReport(earlier))) {
                        objects.take(object.name(), object.dataSet());
                    }
                    results.optional(now, number, deliveries.wantedKinds(), objects);
                    return true;
                },
                () -> {
                    results.writeFiles(files);
                    StoredBending.write(conclusion.analysis(), files);
                    StoredSearch.write(conclusion.analysis(), files);
                    return true;
                }));
        if (!objects.keys.isEmpty()) {
            withdrawals.write(earlier, conclusion.header(now, number).orElseThrow(), files);
        }
    }

    /** Moves the draft in that folder into the archive, and queues its deliveries. */
    void publish(StudyProgress progress, Draft draft, Path folder) throws IOException {
        String studyKey = progress.studyId();
        Path target = store.resultFolder(studyKey, draft.number());
        if (draft.confirms()) {
            RevisionNote.read(target)
                    .orElseThrow(() -> new IOException("the latest revision was lost meanwhile"))
                    .confirmed(progress, draft.instances())
                    .write(target);
        } else {
            store.keepAll(draft.objects().entrySet().stream()
                    .collect(Collectors.toMap(Map.Entry::getValue, object -> Draft.objectIn(folder, object.getKey()))));
            Path files = Draft.filesIn(folder);
            new RevisionNote(
                            draft.fingerprint(),
                            draft.outcome(),
                            draft.reason(),
                            clock.millis(),
                            draft.objects(),
                            draft.destinations(),
                            draft.instances(),
                            progress.choice().encode(),
                            progress.chosenAt().toEpochMilli(),
                            progress.receivedAt().toEpochMilli(),
                            RevisionNote.filesIn(files))
                    .write(files);
            store.keepResults(files, studyKey, draft.number());
        }
        adoptFolders(studyKey);
    }

    /** Enters the whole revisions that are on disk but not in the database, and returns all, the latest first. */
    public List<Revision> adoptFolders(String studyKey) throws IOException {
        var folders = new RevisionFolders(store, studyKey);
        List<Revision> known = database.read(entities -> Revision.of(entities, studyKey));
        for (int number : folders.numbers()) {
            if (known.stream().noneMatch(revision -> revision.number() == number)) {
                Optional<RevisionNote> note = RevisionNote.read(folders.of(number))
                        .filter(found ->
                                found.lostFile(folders.of(number), store).isEmpty());
                if (note.isPresent()) {
                    adopt(folders, number, note.get());
                }
            }
        }
        describeLatest(studyKey);
        return database.read(entities -> Revision.of(entities, studyKey));
    }

    /** Copies what the list shows of the latest result into the study's row. */
    public void describeLatest(String studyKey) throws IOException {
        database.change(entities -> {
            StudyProgress progress = entities.find(StudyProgress.class, studyKey);
            if (progress != null) {
                Optional<RevisionNote> note = RevisionNote.read(store.resultFolder(studyKey, progress.revision()));
                boolean answered = note.isPresent() && note.get().answers(progress);
                progress.describe(PatientResults.latestOf(progress, store), answered);
            }
            return studyKey;
        });
    }

    /** Of the latest few revisions, the latest first: what a drawing may have begun from. */
    List<List<KeptFinding>> findingsOf(String studyKey) {
        List<List<KeptFinding>> findings = new ArrayList<>();
        for (Revision revision : database.read(entities -> Revision.of(entities, studyKey)).stream()
                .limit(REVISIONS_MATCHED)
                .toList()) {
            Path folder = store.resultFolder(studyKey, revision.number());
            try {
                findings.add(StoredFindings.read(StoredResult.read(folder), folder));
            } catch (IOException damaged) {
                // The keeper sets it aside, and the drawing is matched with the others.
            }
        }
        return findings;
    }

    private void adopt(RevisionFolders folders, int number, RevisionNote note) throws IOException {
        var revision = new Revision(folders.studyKey(), number, note);
        Map<String, DicomFile> objects = deliveries.open(revision);
        boolean latest = number == folders.highest();
        database.write(entities -> {
            // It may have been withheld since its note was read.
            if (entities.find(Revision.class, revision.id()) == null && Files.isDirectory(folders.of(number))) {
                new StudyIndex(entities).add(List.copyOf(objects.values()));
                entities.persist(revision);
                entities.find(StudyProgress.class, folders.studyKey()).adopt(number);
                if (latest) {
                    deliveries.resume(entities, revision, objects, note);
                }
            }
        });
    }

    /** Gives notes and receipts to the study's revisions that only the database describes. */
    public void restoreNotes(String studyKey) throws IOException {
        for (Revision revision : database.read(entities -> Revision.of(entities, studyKey))) {
            Path folder = store.resultFolder(studyKey, revision.number());
            if (Files.isDirectory(folder) && RevisionNote.read(folder).isEmpty()) {
                StudyProgress progress = database.read(entities -> entities.find(StudyProgress.class, studyKey));
                String[] summary = revision.summary().split(": ", 2);
                // A study that is not at rest may hold instances that its revision never saw.
                long instances = progress.state().isFinal() ? countReceived(studyKey) : -1;
                new RevisionNote(
                                revision.fingerprint(),
                                StudyState.valueOf(summary[0].toUpperCase(Locale.ROOT)),
                                summary[1],
                                revision.createdAt().toEpochMilli(),
                                revision.objects(),
                                deliveries.writeReceipts(revision.id()),
                                instances,
                                progress.choice().encode(),
                                progress.chosenAt().toEpochMilli(),
                                progress.receivedAt().toEpochMilli(),
                                RevisionNote.filesIn(folder))
                        .write(folder);
            }
        }
    }

    private long countReceived(String studyKey) {
        return database.read(entities ->
                new StudyIndex(entities).instanceCounts(List.of(studyKey)).getOrDefault(studyKey, 0L)
                        - Revision.of(entities, studyKey).stream()
                                .flatMap(revision -> revision.objects().values().stream())
                                .distinct()
                                .count());
    }

    private @Nullable DataSet latestReport(List<Revision> latestFirst) throws IOException {
        Optional<Path> report = latestFirst.stream()
                .map(revision -> revision.objects().get(Results.REPORT))
                .filter(Objects::nonNull)
                .map(store::path)
                .filter(file -> file.toFile().length() > 0)
                .findFirst();
        return report.isPresent() ? DicomFile.open(report.get()).header() : null;
    }

    /** The DICOM results of one draft, as they are written. */
    private static final class DraftObjects implements MapSeries.Sink {
        private final Path folder;
        private final Map<String, String> keys = new LinkedHashMap<>();
        private final Set<ResultKind> kinds = EnumSet.noneOf(ResultKind.class);

        DraftObjects(Path folder) {
            this.folder = folder;
        }

        @Override
        public void take(String name, DataSet object) throws IOException {
            DicomFile.write(object, Draft.objectIn(folder, name));
            keys.put(name, FileStore.keyOf(object));
            kinds.add(ResultKind.of(object));
        }
    }
}
