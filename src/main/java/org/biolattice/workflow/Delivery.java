package org.biolattice.workflow;

import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.Locale;
import org.biolattice.dicom.net.Status;

/** One result on its way to one destination. */
@Entity
@Table(name = "delivery")
public class Delivery {
    /** A peer's failure other than "out of resources" may be passing too, but is not tried for ever. */
    private static final int MOST_REFUSALS = 10;

    public enum State {
        PENDING,
        SENT,
        REFUSED;

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    long id;

    String revisionId;
    private String destination;
    private String name;
    private String instanceId;

    @Enumerated(EnumType.STRING)
    private State state;

    private int refusals;

    /** How often a connection failed at this result. It then goes last, in case it is what the peer chokes on. */
    int interruptions;

    private String detail;

    protected Delivery() {}

    Delivery(String revisionId, String destination, String name, String instanceId) {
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

    /** What went wrong last, or the peer's warning. */
    public String detail() {
        return detail;
    }

    String instanceId() {
        return instanceId;
    }

    void answered(Status status) {
        detail = status.code() == 0 ? "" : Database.clipped(status.toString());
        if (status.isDone()) {
            state = State.SENT;
        } else if (!status.isOutOfResources()) {
            refusals++;
            state = status.code() == Status.SOP_CLASS_NOT_SUPPORTED || refusals >= MOST_REFUSALS
                    ? State.REFUSED
                    : State.PENDING;
        }
    }

    void unanswered(String cause) {
        detail = Database.clipped(cause);
    }
}
