package org.biolattice.workflow.setup;

import java.time.Duration;
import java.util.Objects;
import org.biolattice.dicom.net.Tls;
import org.jspecify.annotations.Nullable;

/**
 * How a node shares its work, and what it holds itself to.
 *
 * @param shared whether the database is PostgreSQL, so that other processes may use the data folder too
 * @param tls for calling peers
 * @param retentionAge absent to keep studies however old
 * @param retentionBytes absent to keep studies however many
 */
public record Operations(
        Role role,
        boolean shared,
        Tls tls,
        long leastFreeBytes,
        int mostQueuedStudies,
        int analysisAttempts,
        Duration deliveryPatience,
        @Nullable Duration retentionAge,
        @Nullable Long retentionBytes) {
    public static final Operations DEFAULT = defaults(false);

    public static Operations defaults(boolean shared) {
        return new Operations(Role.ALL, shared, Tls.DEFAULT, 512L << 20, 1000, 5, Duration.ofDays(3), null, null);
    }

    public enum Role {
        ALL,
        /** Takes studies in and serves the pages, and never loads TensorFlow. */
        RECEIVER,
        /** A receiver for the research page, to which no PACS sends. */
        RESEARCH,
        /** Analyses, and serves only health and metrics. */
        WORKER;

        public boolean receives() {
            return this != WORKER;
        }

        public boolean analyses() {
            return this == ALL || this == WORKER;
        }
    }

    public Operations {
        if (role != Role.ALL && !shared) {
            throw new IllegalArgumentException("the receiver and worker roles need a PostgreSQL database-url");
        }
        if (mostQueuedStudies < 1 || analysisAttempts < 1) {
            throw new IllegalArgumentException("max-queued-studies and analysis-attempts must be at least 1");
        }
        if (Duration.ZERO.equals(retentionAge) || Objects.equals(retentionBytes, 0L)) {
            throw new IllegalArgumentException(
                    "retention-age and retention-size must be above 0; leave them out to keep everything");
        }
    }
}
