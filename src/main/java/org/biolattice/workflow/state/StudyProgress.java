package org.biolattice.workflow.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.biolattice.files.JsonFiles;
import org.biolattice.result.StoredResult;
import org.jspecify.annotations.Nullable;

/** One study's way through the node. */
@Entity
@Table(name = "study_progress")
public class StudyProgress {
    private static final long UNMEASURED = -1;

    @Id
    private String studyId;

    @Enumerated(EnumType.STRING)
    private StudyState state;

    private String reason;

    /** Rises with each call for an analysis. A job for an earlier one has been overtaken. */
    private long arrival;

    private int attempts;

    /** When its quiet period ends. */
    private long dueAtMillis;

    /** How often its analysis has begun before it was due, since it was last at rest. */
    private int earlyStarts;

    private Instant receivedAt;

    /** The number of the latest revision, or 0. */
    private int revision;

    private String choice;

    private Instant chosenAt;

    /** The size of its files, or {@link #UNMEASURED}. */
    private long storedBytes;

    /** Null until it has been read from the results of an earlier format. */
    private @Nullable String findingsKey = "";

    private String indexLesion = "";
    private @Nullable Double indexVolumeMl;
    private @Nullable Double indexScore;
    private String warnings = "";
    /** As JSON. Null in a row of an earlier format. */
    private @Nullable String reviews;

    /** The latest review that holds, copied out for queries. */
    private String reviewedFindings = "";

    private String reviewedBy = "";
    private long reviewedAtMillis;

    protected StudyProgress() {}

    public StudyProgress(String studyId, Instant now) {
        this.studyId = studyId;
        state = StudyState.RECEIVING;
        reason = "";
        receivedAt = now.truncatedTo(ChronoUnit.MILLIS);
        choice = Choice.NONE.encode();
        chosenAt = Instant.EPOCH;
        storedBytes = UNMEASURED;
    }

    public Choice choice() {
        return Choice.decode(choice);
    }

    public Instant chosenAt() {
        return chosenAt;
    }

    /** Takes a choice from a note, as it is encoded there. */
    public void chooseIfLater(String encoded, long atMillis) {
        if (atMillis > chosenAt.toEpochMilli()) {
            choice = encoded;
            chosenAt = Instant.ofEpochMilli(atMillis);
        }
    }

    boolean hasChoiceOfFirstFormat() {
        return Choice.isFirstFormat(choice) && chosenAt.isAfter(Instant.EPOCH);
    }

    /** A study of nothing but our own results is still listed, so that it can be deleted. */
    public void skipAsOwnResults() {
        enter(StudyEvent.RESTORE, StudyState.SKIPPED, "it holds only results of Bio-Lattice");
    }

    /** Follows the removal of revisions. Those that are left come the latest first. */
    public void keepRevisions(List<Revision> left) {
        revision = left.isEmpty() ? 0 : left.get(0).number();
    }

    void choose(Choice newChoice, Instant now) {
        choice = newChoice.encode();
        chosenAt = now.truncatedTo(ChronoUnit.MILLIS);
        // So that a reader can mark the study as reviewed without waiting for its analysis.
        newChoice.awaited().map(Headline::keyOf).ifPresent(this::setFindingsKey);
    }

    /** Of its findings as they stand; empty if it has not been analysed. */
    public String findingsKey() {
        return Objects.requireNonNullElse(findingsKey, "");
    }

    public Headline headline() {
        return new Headline(indexLesion, indexVolumeMl, indexScore, warnings);
    }

    /** Takes the latest revision's result. While a correction waits for its analysis, a review goes by the corrected findings. */
    public void describe(StoredResult result, boolean ofLatestChoice) {
        Headline headline = Headline.of(result);
        indexLesion = headline.indexLesion();
        indexVolumeMl = headline.volumeMl();
        indexScore = headline.score();
        warnings = headline.warnings();
        setFindingsKey(choice().awaited()
                .filter(awaited -> !ofLatestChoice)
                .map(Headline::keyOf)
                .orElseGet(() -> Headline.keyOf(result)));
    }

    private void setFindingsKey(String key) {
        findingsKey = key;
        take(reviews());
    }

    /** The latest of those that are of the findings as they stand. */
    public Optional<Review> review() {
        return reviews().holdingFor(findingsKey()).stream().reduce((earlier, later) -> later);
    }

    public Reviews reviews() {
        try {
            return reviews == null
                    ? Reviews.ofSingle(new Review(reviewedFindings, reviewedBy, reviewedAtMillis))
                    : JsonFiles.parse(reviews.getBytes(UTF_8), Reviews.class, "a study's reviews are damaged");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void take(Reviews all) {
        reviews = JsonFiles.tree(all).toString();
        Review latest = review().orElse(new Review("", "", 0));
        reviewedFindings = latest.findings();
        reviewedBy = latest.by();
        reviewedAtMillis = latest.atMillis();
    }

    public void received(Instant now) {
        // As exact as a note is, since a database may round a finer time up.
        receivedAt = now.truncatedTo(ChronoUnit.MILLIS);
    }

    public StudyState state() {
        return state;
    }

    public String reason() {
        return reason;
    }

    public Instant receivedAt() {
        return receivedAt;
    }

    public int revision() {
        return revision;
    }

    public String studyId() {
        return studyId;
    }

    public long storedBytes() {
        return storedBytes;
    }

    public void filesChanged() {
        storedBytes = UNMEASURED;
    }

    /** Of the job for its latest arrival. */
    public String jobId() {
        return studyId + " " + arrival;
    }

    public long arrival() {
        return arrival;
    }

    public int attempts() {
        return attempts;
    }

    /** Starts the study's way afresh, overtaking any job for it. */
    public void restart(Instant now, Duration quietPeriod) {
        earlyStarts = state.isFinal() ? 0 : earlyStarts;
        dueAtMillis = now.plus(quietPeriod).toEpochMilli();
        // A study that was deleted may come again, and must not take over the names of its earlier jobs.
        arrival = Math.max(arrival + 1, now.toEpochMilli());
        attempts = 0;
        enter(StudyEvent.ARRIVE, StudyState.RECEIVING, "");
    }

    /** Whether its analysis is held back only in case more edits follow. */
    public boolean waitsForReader(Instant now) {
        return state == StudyState.RECEIVING && chosenAt.isAfter(receivedAt) && dueAt().isAfter(now);
    }

    public Instant dueAt() {
        return Instant.ofEpochMilli(dueAtMillis);
    }

    public int earlyStarts() {
        return earlyStarts;
    }

    public void countEarlyStart() {
        earlyStarts++;
    }

    /** Counted before the work, so that a study that kills the process is also given up in the end. */
    public void beginAttempt() {
        enter(StudyEvent.WORK, StudyState.ANALYSING, reason);
        attempts++;
    }

    public void enter(StudyEvent event, StudyState newState, String newReason) {
        event.require(state, newState);
        state = newState;
        reason = Database.clipped(newReason);
    }

    /** An attempt that ends in waiting did not break down, so it does not count. */
    public void waitFor(String what) {
        attempts = 0;
        enter(StudyEvent.WAIT, StudyState.RECEIVING, what);
    }

    public void adopt(int revisionNumber) {
        revision = Math.max(revision, revisionNumber);
        storedBytes = UNMEASURED;
    }
}
