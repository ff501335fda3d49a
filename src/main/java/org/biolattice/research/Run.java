package org.biolattice.research;

import java.time.Instant;
import java.util.Map;

/**
 * One command that was started from the research page.
 *
 * @param options as they were given, with paths below the research root
 * @param state {@code running}, {@code done}, {@code failed}, {@code cancelled} or {@code interrupted}
 * @param reason why it failed; otherwise empty
 */
public record Run(
        int id, String command, Map<String, String> options, long startedAtSeconds, String state, String reason) {
    static final String RUNNING = "running";

    public Instant startedAt() {
        return Instant.ofEpochSecond(startedAtSeconds);
    }

    public boolean running() {
        return state.equals(RUNNING);
    }

    Run ended(String newState, String why) {
        return new Run(id, command, options, startedAtSeconds, newState, why);
    }
}
