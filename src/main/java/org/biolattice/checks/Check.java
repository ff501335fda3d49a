package org.biolattice.checks;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What one named check found.
 *
 * @param name stable, for scripts: {@code missing-slice}, {@code changed-gain} and so on
 * @param fix what was done about it, if anything
 */
public record Check(
        String name,
        Severity severity,
        String message,
        @Nullable String fix) {
    public enum Severity {
        INFO,
        WARNING,
        /** The work cannot go on. */
        ERROR;

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public static Check info(String name, String message) {
        return new Check(name, Severity.INFO, message, null);
    }

    public static Check warning(String name, String message) {
        return new Check(name, Severity.WARNING, message, null);
    }

    public static Check error(String name, String message) {
        return new Check(name, Severity.ERROR, message, null);
    }

    /** An error that has been worked around is a warning. */
    public Check fixedBy(String remedy) {
        return new Check(name, severity == Severity.ERROR ? Severity.WARNING : severity, message, remedy);
    }

    /** Names what the message is about, such as a series. */
    public Check about(String subject) {
        return new Check(name, severity, subject + ": " + message, fix);
    }

    public String sentence() {
        return fix == null ? message : message + "; " + fix;
    }
}
