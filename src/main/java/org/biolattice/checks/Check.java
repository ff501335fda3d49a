package org.biolattice.checks;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What one check found.
 *
 * @param fix what was done about it, if anything
 */
@JsonPropertyOrder({"name", "severity", "message", "fix"})
public record Check(
        @JsonProperty("name") CheckKind kind,
        Severity severity,
        String message,
        @Nullable String fix) {
    public enum Severity {
        INFO,
        WARNING,
        /** The work cannot go on. */
        ERROR;

        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public static Check info(CheckKind kind, String message) {
        return new Check(kind, Severity.INFO, message, null);
    }

    public static Check warning(CheckKind kind, String message) {
        return new Check(kind, Severity.WARNING, message, null);
    }

    public static Check error(CheckKind kind, String message) {
        return new Check(kind, Severity.ERROR, message, null);
    }

    /** An error that has been worked around is a warning. */
    public Check fixedBy(String remedy) {
        return new Check(kind, severity == Severity.ERROR ? Severity.WARNING : severity, message, remedy);
    }

    /** Names what the message is about, such as a series. */
    public Check about(String subject) {
        return new Check(kind, severity, subject + ": " + message, fix);
    }

    public String name() {
        return kind.label();
    }

    /** Whether it is more than a remark. */
    public boolean warns() {
        return severity != Severity.INFO;
    }

    /** An error leaves nothing measured, and so nothing to doubt. */
    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public List<Doubt> doubts() {
        return severity == Severity.ERROR ? List.of() : kind.doubts();
    }

    public String sentence() {
        return fix == null ? message : message + "; " + fix;
    }
}
