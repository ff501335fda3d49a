package org.biolattice.workflow.monitoring;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.biolattice.files.JsonFiles;
import org.biolattice.text.Causes;
import org.biolattice.workflow.setup.NodeSettings;
import org.jboss.logging.Logger;

/**
 * Says who sent, read, changed or deleted what: a line of JSON for each event, in a file for each day and process. It
 * names studies by UID alone.
 */
@Singleton
public class AuditLog {
    private static final Logger LOG = Logger.getLogger(AuditLog.class);

    /** A viewer reads a study in thousands of requests, and an intruder may knock as often. */
    private static final Duration REPEAT = Duration.ofMinutes(1);

    private static final int LONGEST_TEXT = 300;
    private static final int MOST_REMEMBERED = 10_000;

    public enum Action {
        SEND,
        SEARCH,
        READ,
        CHANGE,
        DELETE,
        DELIVER,
        EXPORT,
        REFUSE
    }

    private record Event(Caller caller, Action action, String study, String detail) {}

    private final Path folder;
    private final Clock clock;
    private final String process = UUID.randomUUID().toString().substring(0, 8);
    private final Map<Event, Instant> recent = new LinkedHashMap<>();

    @Inject
    AuditLog(NodeSettings settings, Clock clock) {
        this(settings.dataDir(), clock);
    }

    /** For a command that works beside the node. */
    public AuditLog(Path dataDir, Clock clock) {
        folder = dataDir.resolve("audit");
        this.clock = clock;
    }

    /** A search, read or refusal that repeats within a minute is written once. The study may be empty. */
    public synchronized void record(Caller caller, Action action, String study, String detail) {
        Instant now = clock.instant();
        var event = new Event(new Caller(brief(caller.who()), caller.address()), action, brief(study), brief(detail));
        for (var oldest = recent.values().iterator();
                oldest.hasNext() && (oldest.next().plus(REPEAT).isBefore(now) || recent.size() > MOST_REMEMBERED); ) {
            oldest.remove();
        }
        if (Set.of(Action.SEARCH, Action.READ, Action.REFUSE).contains(action)
                && recent.putIfAbsent(event, now) != null) {
            return;
        }
        String line = JsonFiles.object()
                .put("time", now.truncatedTo(ChronoUnit.MILLIS).toString())
                .put("who", event.caller().who())
                .put("address", caller.address())
                .put("action", action.name().toLowerCase(Locale.ROOT))
                .put("study", event.study())
                .put("detail", event.detail())
                .toString();
        try {
            Files.write(
                    Files.createDirectories(folder)
                            .resolve(LocalDate.ofInstant(now, ZoneOffset.UTC) + "-" + process + ".jsonl"),
                    (line + "\n").getBytes(UTF_8),
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
        } catch (IOException e) {
            LOG.errorf("The audit log cannot be written (%s), so its event is here: %s", Causes.describe(e), line);
        }
    }

    private static String brief(String text) {
        return Causes.oneLine(text.substring(0, Math.min(LONGEST_TEXT, text.length())));
    }
}
