package org.biolattice.workflow.state;

import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.biolattice.dicom.net.Commitment;
import org.biolattice.dicom.net.Status;
import org.biolattice.text.Labelled;
import org.jspecify.annotations.Nullable;

/** One result on its way to one destination. */
@Entity
@Table(name = "delivery")
public class Delivery {
    /** A peer's failure other than "out of resources" may be passing too, but is not tried for ever. */
    private static final int MOST_REFUSALS = 10;

    /** As a condition on a delivery {@code d}: it was refused or given up, or its last try failed. */
    public static final String IN_TROUBLE =
            "(d.state in (REFUSED, FAILED) or (d.state in (PENDING, COMMITTING) and d.detail <> ''))";

    public enum State implements Labelled {
        PENDING,
        SENT,
        REFUSED,
        /** It was tried for as long as the node's patience lasts. */
        FAILED,
        /** Stored, but the destination has yet to commit to keeping it. */
        COMMITTING,
        COMMITTED;

        public static final List<State> UNDER_WAY = List.of(PENDING, COMMITTING);
        public static final List<State> ABANDONED = List.of(REFUSED, FAILED);
        public static final List<State> DELIVERED = List.of(SENT, COMMITTED);

        public static State named(String label) {
            return valueOf(label.toUpperCase(Locale.ROOT));
        }

        public boolean isDelivered() {
            return DELIVERED.contains(this);
        }
    }

    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    private long id;

    private String revisionId;
    private String destination;
    private String name;
    private String instanceId;

    @Enumerated(EnumType.STRING)
    private State state;

    private int refusals;

    /** How often a connection failed at this result. It then goes last, in case it is what the peer chokes on. */
    @SuppressWarnings("UnusedVariable") // A query orders by it.
    private int interruptions;

    private String detail;

    private Instant createdAt;

    /** Shared by the results that are committed together; empty if no commitment is wanted. */
    private String commitmentUid;

    protected Delivery() {}

    public Delivery(
            String revisionId, String destination, String name, String instanceId, String commitmentUid, Instant now) {
        this.commitmentUid = commitmentUid;
        createdAt = now;
        this.revisionId = revisionId;
        this.destination = destination;
        this.name = name;
        this.instanceId = instanceId;
        state = State.PENDING;
        detail = "";
    }

    public String destination() {
        return destination;
    }

    /** Which result, such as "report". */
    public String name() {
        return name;
    }

    public State state() {
        return state;
    }

    /** As {@link #IN_TROUBLE}. */
    public boolean isInTrouble() {
        return State.ABANDONED.contains(state) || (State.UNDER_WAY.contains(state) && !detail.isEmpty());
    }

    /** What went wrong last, or the peer's warning. */
    public String detail() {
        return detail;
    }

    public long id() {
        return id;
    }

    public String revisionId() {
        return revisionId;
    }

    public Instant createdAt() {
        return createdAt;
    }

    public String commitmentUid() {
        return commitmentUid;
    }

    public String studyId() {
        return revisionId.substring(0, revisionId.indexOf('/'));
    }

    /** A database that has gone back gives its numbers out again, so the same number is not enough. */
    public boolean isSameAs(@Nullable Delivery row) {
        return row != null
                && row.revisionId.equals(revisionId)
                && row.destination.equals(destination)
                && row.instanceId.equals(instanceId)
                && row.name.equals(name);
    }

    public void interrupted() {
        interruptions++;
    }

    public String instanceId() {
        return instanceId;
    }

    public void answered(Status status) {
        detail = status.code() == 0 ? "" : Database.clipped(status.toString());
        if (status.isDone()) {
            state = commitmentUid.isEmpty() ? State.SENT : State.COMMITTING;
        } else if (!status.isOutOfResources()) {
            refusals++;
            state = status.code() == Status.SOP_CLASS_NOT_SUPPORTED || refusals >= MOST_REFUSALS
                    ? State.REFUSED
                    : State.PENDING;
        }
    }

    public void unanswered(String cause) {
        detail = Database.clipped(cause);
    }

    /** A result that the destination does not vouch for is sent again. */
    public void reported(Commitment report) {
        String uid = instanceId.substring(instanceId.lastIndexOf('/') + 1);
        Integer reason = report.failed().get(uid);
        if (reason != null && state == State.COMMITTING) {
            refusals++;
            state = refusals >= MOST_REFUSALS ? State.FAILED : State.PENDING;
            detail = "storage commitment failed, with reason %04X".formatted(reason);
        } else if (reason == null
                && report.committed().contains(uid)
                && (state == State.COMMITTING || state == State.FAILED)) {
            state = State.COMMITTED;
            detail = "";
        }
    }

    /** For a result that an earlier index saw delivered. */
    public void restore() {
        state = commitmentUid.isEmpty() ? State.SENT : State.COMMITTED;
    }

    public void giveUp() {
        detail = state == State.COMMITTING && detail.isEmpty()
                ? "it was stored, but no report on its commitment came"
                : detail;
        state = State.FAILED;
    }
}
