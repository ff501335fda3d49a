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
 * @param finding the number of the only finding that it concerns, if there is one
 * @param breast the only side that it concerns, if there is one
 */
@JsonPropertyOrder({"name", "severity", "message", "fix"})
public record Check(
        @JsonProperty("name") CheckKind kind,
        Severity severity,
        String message,
        @Nullable String fix,
        @Nullable Integer finding,
        @Nullable String breast) {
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
        return new Check(kind, Severity.INFO, message, null, null, null);
    }

    public static Check warning(CheckKind kind, String message) {
        return new Check(kind, Severity.WARNING, message, null, null, null);
    }

    public static Check error(CheckKind kind, String message) {
        return new Check(kind, Severity.ERROR, message, null, null, null);
    }

    /** An error that has been worked around is a warning. */
    public Check fixedBy(String remedy) {
        return new Check(
                kind, severity == Severity.ERROR ? Severity.WARNING : severity, message, remedy, finding, breast);
    }

    /** Names what the message is about, such as a series. */
    public Check about(String subject) {
        return new Check(kind, severity, subject + ": " + message, fix, finding, breast);
    }

    public Check aboutFinding(int number) {
        return new Check(kind, severity, "finding " + number + ": " + message, fix, number, breast);
    }

    public Check aboutBreast(String side) {
        return new Check(kind, severity, side + " breast: " + message, fix, finding, side);
    }

    public boolean concernsFinding(int number, String side) {
        return (finding == null || finding == number)
                && (breast == null || breast.equals(side))
                && !List.of(Doubt.BREASTS, Doubt.GLAND).containsAll(doubts());
    }

    public boolean concernsBreast(String side) {
        return finding == null
                && (breast == null || breast.equals(side))
                && doubts().stream().anyMatch(List.of(Doubt.BREASTS, Doubt.GLAND, Doubt.KINETICS)::contains);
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

    /** Those of its doubts for which no value is given. */
    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public List<Doubt> withholds() {
        return severity == Severity.WARNING ? kind.withheld() : List.of();
    }

    public String sentence() {
        return fix == null ? message : message + "; " + fix;
    }
}
