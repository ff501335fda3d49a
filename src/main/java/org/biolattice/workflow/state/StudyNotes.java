package org.biolattice.workflow.state;

import static java.util.Objects.requireNonNull;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.archive.Durable;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.files.JsonFiles;
import org.jspecify.annotations.Nullable;

/**
 * Keeps beside a study's results what its images cannot tell: when it came, and what a person chose and reviewed. Of the note and the
 * row, the later one wins, so either can be lost.
 */
@Singleton
public record StudyNotes(FileStore store) {
    /** Format version 2 has a single {@code review}, and later ones have {@code reviews}. */
    record Note(
            long receivedAtMillis,
            String choice,
            long chosenAtMillis,
            @Nullable Review review,
            @Nullable Reviews reviews) {
        Note {
            reviews = reviews == null ? Reviews.ofSingle(review) : reviews;
            review = null;
        }

        static Note of(StudyProgress progress) {
            return new Note(
                    progress.receivedAt().toEpochMilli(),
                    progress.choice().encode(),
                    progress.chosenAt().toEpochMilli(),
                    null,
                    progress.reviews());
        }
    }

    public Reviews reviewsOf(String studyKey) {
        return read(studyKey).map(Note::reviews).orElse(Reviews.NONE);
    }

    /** The findings of an edit that this revision was not yet made for. */
    public Optional<List<KeptFinding>> correctedSince(String studyKey, RevisionNote revision) {
        return read(studyKey)
                .filter(note -> note.chosenAtMillis() > revision.chosenAtMillis())
                .flatMap(note -> Choice.decode(note.choice()).awaited());
    }

    /** Call it in a writer's turn. */
    public void review(EntityManager entities, StudyProgress progress, Review review) throws IOException {
        reconcile(entities, progress);
        progress.take(progress.reviews().with(review));
        write(progress);
    }

    public Optional<Instant> receivedAt(String studyKey) {
        return read(studyKey).map(note -> Instant.ofEpochMilli(note.receivedAtMillis()));
    }

    public boolean agreesWith(StudyProgress progress) {
        return read(progress.studyId()).equals(Optional.of(Note.of(progress)));
    }

    /** Records a choice. The drawings that the study holds by now no longer count. Call it in a writer's turn. */
    public void choose(EntityManager entities, StudyProgress progress, Choice choice, Instant now) throws IOException {
        reconcile(entities, progress);
        progress.choose(
                choice.superseding(drawingsBefore(entities, progress.studyId(), Instant.MAX)),
                // The later choice wins, so it must be the later even if clocks differ.
                Collections.max(List.of(now, progress.chosenAt().plusMillis(1))));
        write(progress);
    }

    /** Brings the row and the note into agreement. Call it in a writer's turn. */
    public void reconcile(EntityManager entities, StudyProgress progress) throws IOException {
        read(progress.studyId()).ifPresent(note -> {
            if (note.receivedAtMillis() > progress.receivedAt().toEpochMilli()) {
                progress.received(Instant.ofEpochMilli(note.receivedAtMillis()));
            }
            progress.chooseIfLater(note.choice(), note.chosenAtMillis());
            progress.take(progress.reviews().mergedWith(requireNonNull(note.reviews())));
        });
        if (progress.hasChoiceOfFirstFormat()) {
            // That format names no drawings, and went by the times of their files.
            progress.choose(
                    progress.choice().superseding(drawingsBefore(entities, progress.studyId(), progress.chosenAt())),
                    progress.chosenAt());
        }
        if (!agreesWith(progress) && store.holds(progress.studyId())) {
            write(progress);
        }
    }

    /** The keys of other people's reports and segmentations. */
    public static List<String> othersAnnotations(EntityManager entities, String studyKey) {
        Set<String> own = Revision.of(entities, studyKey).stream()
                .flatMap(revision -> revision.objects().values().stream())
                .collect(Collectors.toSet());
        return new StudyIndex(entities)
                .annotationKeys(studyKey).stream()
                        .filter(key -> !own.contains(key))
                        .toList();
    }

    /** By their file names. */
    private List<String> drawingsBefore(EntityManager entities, String studyKey, Instant time) {
        return othersAnnotations(entities, studyKey).stream()
                .filter(key -> !Instant.ofEpochMilli(store.path(key).toFile().lastModified())
                        .isAfter(time))
                .map(key -> key.substring(key.lastIndexOf('/') + 1))
                .toList();
    }

    private Optional<Note> read(String studyKey) {
        try {
            Note note = JsonFiles.read(fileOf(studyKey), Note.class, "a study's note");
            Choice.decode(note.choice());
            return Optional.of(note);
        } catch (IOException | RuntimeException missingOrDamaged) {
            return Optional.empty();
        }
    }

    private void write(StudyProgress progress) throws IOException {
        Path folder = store.createResultsOf(progress.studyId());
        JsonFiles.write(fileOf(progress.studyId()), Note.of(progress));
        Durable.sync(folder);
    }

    private Path fileOf(String studyKey) {
        return store.resultsOf(studyKey).resolve(".study.json");
    }
}
