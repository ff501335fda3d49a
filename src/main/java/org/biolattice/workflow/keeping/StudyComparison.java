package org.biolattice.workflow.keeping;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.PatientIdentity;
import org.biolattice.text.Causes;
import org.biolattice.workflow.analysing.Withholding;
import org.biolattice.workflow.delivering.Deliveries;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Queues;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.RevisionFolders;
import org.biolattice.workflow.state.RevisionNote;
import org.biolattice.workflow.state.StudyNotes;
import org.biolattice.workflow.state.StudyProgress;
import org.jspecify.annotations.Nullable;

/** Compares one study's files with its entries, and changes nothing. */
@Singleton
record StudyComparison(
        FileStore store,
        Database database,
        Queues queues,
        StudyNotes notes,
        Deliveries deliveries,
        Withholding withholding) {
    private record Entries(
            @Nullable StudyProgress progress,
            boolean hasJob,
            Set<String> instances,
            Set<String> ownResults,
            List<Revision> revisions) {}

    /** @param readsFiles whether to parse every instance; otherwise only names, sizes and notes are looked at */
    List<Difference> differences(String studyKey, boolean readsFiles) throws IOException {
        Entries entries = database.read(entities -> {
            StudyProgress progress = entities.find(StudyProgress.class, studyKey);
            return new Entries(
                    progress,
                    progress != null && queues.analysis().holds(entities, progress.jobId()),
                    new StudyIndex(entities).instanceKeys(studyKey),
                    new StudyIndex(entities).ownResultKeys(studyKey),
                    Revision.of(entities, studyKey));
        });
        Set<String> files = store.instanceKeys(studyKey);
        StudyProgress progress = entries.progress();
        if (files.isEmpty()) {
            return Files.exists(store.resultsOf(studyKey))
                    ? List.of(
                            new Difference(studyKey, Difference.Kind.ORPHANED_RESULTS, "it has results, but no images"))
                    : progress == null
                            ? List.of()
                            : List.of(new Difference(
                                    studyKey, Difference.Kind.FILES_MISSING, "it is in the index, but has no files"));
        }
        List<Difference> found = new ArrayList<>();
        BiConsumer<Difference.Kind, String> report =
                (kind, detail) -> found.add(new Difference(studyKey, kind, detail));
        compareInstances(files, entries, readsFiles, report);
        if (progress != null) {
            compareRevisions(new RevisionFolders(store, studyKey), entries.revisions(), readsFiles, report);
            comparePatients(studyKey, readsFiles, report);
            if (!notes.agreesWith(progress)) {
                report.accept(
                        Difference.Kind.NOTE_DIFFERS,
                        "the note of its arrival and choice is missing, or differs from the index");
            }
            if (!progress.state().isFinal() && !entries.hasJob()) {
                report.accept(Difference.Kind.STUCK, "it is " + progress.state().label() + ", but has no job");
            }
        }
        return found;
    }

    private void compareInstances(
            Set<String> files, Entries entries, boolean readsFiles, BiConsumer<Difference.Kind, String> report) {
        Set<String> results = entries.revisions().stream()
                .flatMap(revision -> revision.objects().values().stream())
                .collect(Collectors.toSet());
        int unindexed = 0;
        for (String key : files) {
            boolean indexed = entries.instances().contains(key);
            boolean empty = store.path(key).toFile().length() == 0;
            // A revision answers for its own objects. An empty file that nothing is known of is set aside.
            Optional<String> fault = results.contains(key) || (indexed ? !readsFiles && !empty : empty)
                    ? Optional.empty()
                    : faultOf(key);
            fault.ifPresent(cause -> report.accept(
                    entries.ownResults().contains(key) ? Difference.Kind.DAMAGED_REVISION : Difference.Kind.UNREADABLE,
                    "archive/" + key + ".dcm: " + cause));
            unindexed += indexed || fault.isPresent() ? 0 : 1;
        }
        if (unindexed > 0) {
            report.accept(Difference.Kind.NOT_INDEXED, "files that the index lacks: " + unindexed);
        }
        long missing =
                entries.instances().stream().filter(key -> !files.contains(key)).count();
        if (missing > 0) {
            report.accept(Difference.Kind.FILES_MISSING, "indexed instances without a file: " + missing);
        }
    }

    /** One image is enough to show that all is well, so the whole study is read only if that leaves a doubt. */
    private void comparePatients(String studyKey, boolean readsFiles, BiConsumer<Difference.Kind, String> report)
            throws IOException {
        var folders = new RevisionFolders(store, studyKey);
        List<Path> leading =
                database
                        .read(entities -> new StudyIndex(entities).leadingInstanceOf(studyKey))
                        .map(store::path)
                        .stream()
                        .toList();
        try (FileScan one = FileScan.ofObjects(leading)) {
            if (!readsFiles
                    && withholding
                            .contradicting(
                                    folders,
                                    Withholding.patientsOf(one.files().stream().map(DicomFile::header)))
                            .isEmpty()) {
                return;
            }
        }
        try (FileScan study = store.scan(studyKey)) {
            Set<PatientIdentity> patients =
                    Withholding.patientsOf(study.files().stream().map(DicomFile::header));
            if (!withholding.contradicting(folders, patients).isEmpty()
                    || study.files().stream()
                            .anyMatch(file -> Withholding.isResultOfAnother(file.header(), patients))) {
                report.accept(
                        Difference.Kind.WRONG_PATIENT, "some of its results name another patient than its images do");
            }
        }
    }

    private void compareRevisions(
            RevisionFolders folders,
            List<Revision> rows,
            boolean readsFiles,
            BiConsumer<Difference.Kind, String> report)
            throws IOException {
        for (int number : numbersIn(folders, rows)) {
            String name = "revision " + number;
            Optional<RevisionNote> note = RevisionNote.read(folders.of(number));
            Optional<String> damage = note.isEmpty()
                    ? Optional.of("its note is missing or damaged")
                    : damageTo(note.get(), folders.of(number), readsFiles);
            Optional<Revision> row = rows.stream()
                    .filter(revision -> revision.number() == number)
                    .findFirst();
            if (damage.isPresent()) {
                report.accept(Difference.Kind.DAMAGED_REVISION, name + ": " + damage.get());
            } else if (row.isEmpty() || !row.get().isDescribedBy(note.orElseThrow())) {
                report.accept(Difference.Kind.NOT_INDEXED, name + " is not in the index");
            } else if (number == folders.highest() && !deliveries.agreeWithReceipts(row.get(), note.orElseThrow())) {
                report.accept(Difference.Kind.NOTE_DIFFERS, name + ": its deliveries differ from its receipts");
            }
        }
    }

    Optional<String> damageTo(RevisionNote note, Path folder, boolean readsFiles) {
        return note.lostFile(folder, store)
                .map(name -> name + " is missing or empty")
                .or(() -> note.objects().entrySet().stream()
                        .filter(object ->
                                readsFiles && faultOf(object.getValue()).isPresent())
                        .map(object -> object.getKey() + ".dcm cannot be read")
                        .findFirst());
    }

    /** Of the revisions that either side knows. */
    static Set<Integer> numbersIn(RevisionFolders folders, List<Revision> rows) throws IOException {
        Set<Integer> numbers = new TreeSet<>(folders.numbers());
        rows.forEach(row -> numbers.add(row.number()));
        return numbers;
    }

    private Optional<String> faultOf(String key) {
        try {
            return FileStore.keyOf(DicomFile.open(store.path(key)).header()).equals(key)
                    ? Optional.empty()
                    : Optional.of("its UIDs are not those of its path");
        } catch (IOException e) {
            return Optional.of(Causes.describe(e));
        }
    }
}
