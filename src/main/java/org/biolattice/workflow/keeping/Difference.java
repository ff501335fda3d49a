package org.biolattice.workflow.keeping;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** One way in which a study's files and its entries disagree. The study is named by its folder. */
public record Difference(String study, Kind kind, String detail) {
    public enum Kind {
        NOT_INDEXED,
        FILES_MISSING,
        ORPHANED_RESULTS,
        DAMAGED_REVISION,
        NOTE_DIFFERS,
        STUCK,
        /** A result names another patient than the images do. */
        WRONG_PATIENT,
        /** Only sending the instance again, or a backup, mends this. */
        UNREADABLE;

        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    public boolean isRepairable() {
        return kind != Kind.UNREADABLE;
    }
}
