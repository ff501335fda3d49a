package org.biolattice.dicom.net;

import java.time.Duration;
import java.util.List;

/**
 * How long to wait for a peer. There is no way to wait for ever.
 *
 * @param negotiation to connect, and for the peer's half of the negotiation
 * @param idle for any later read or write
 */
public record Timeouts(Duration negotiation, Duration idle) {
    public static final Timeouts DEFAULT = new Timeouts(Duration.ofSeconds(15), Duration.ofMinutes(2));

    public Timeouts {
        for (Duration timeout : List.of(negotiation, idle)) {
            if (timeout.toMillis() < 1 || timeout.toDays() > 20) {
                throw new IllegalArgumentException("a timeout must be between 1 ms and 20 days");
            }
        }
    }
}
