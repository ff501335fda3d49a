package org.biolattice.workflow.state;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * Somebody's word that a study's findings are right. It lapses when they change.
 *
 * @param findings the {@link Headline#keyOf key} of those that were reviewed; empty if the mark was taken back
 */
public record Review(String findings, String by, long atMillis) {

    public Instant time() {
        return Instant.ofEpochMilli(atMillis).truncatedTo(ChronoUnit.SECONDS);
    }

    public boolean holdsFor(@Nullable String findingsKey) {
        return !findings.isEmpty() && findings.equals(findingsKey);
    }
}
