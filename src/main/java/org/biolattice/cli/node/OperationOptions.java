package org.biolattice.cli.node;

import java.time.Duration;
import org.biolattice.cli.terminal.Converters;
import org.biolattice.dicom.net.Tls;
import org.biolattice.workflow.setup.Operations;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A node's role, limits and retention. */
final class OperationOptions {
    @Option(
            names = "--role",
            paramLabel = "ROLE",
            description = "all, or on PostgreSQL receiver, research or worker (default: all).")
    private Operations.Role role = Operations.Role.ALL;

    @Mixin
    DatabaseOptions database;

    @Option(
            names = "--min-free-space",
            paramLabel = "SIZE",
            converter = Converters.Bytes.class,
            description = "Below this, instances are refused with A700 (default: 512MiB).")
    private long leastFreeBytes = Operations.DEFAULT.leastFreeBytes();

    @Option(
            names = "--max-queued-studies",
            paramLabel = "N",
            description = "Beyond this, new studies are refused with A700 (default: ${DEFAULT-VALUE}).")
    private int mostQueuedStudies = Operations.DEFAULT.mostQueuedStudies();

    @Option(
            names = "--analysis-attempts",
            paramLabel = "N",
            description =
                    "How often an analysis may break down before its study is set aside (default: ${DEFAULT-VALUE}).")
    private int analysisAttempts = Operations.DEFAULT.analysisAttempts();

    @Option(
            names = "--delivery-patience",
            paramLabel = "TIME",
            description = "How long a result is tried before it shows as failed (default: 3d).")
    private Duration deliveryPatience = Operations.DEFAULT.deliveryPatience();

    @Option(
            names = "--retention-age",
            paramLabel = "TIME",
            converter = Converters.TimeWithUnit.class,
            description = "Delete finished, delivered studies this long after they came (default: never).")
    private @Nullable Duration retentionAge;

    @Option(
            names = "--retention-size",
            paramLabel = "SIZE",
            converter = Converters.Bytes.class,
            description = "Delete the oldest of them while the archive is larger (default: never).")
    private @Nullable Long retentionBytes;

    Operations operations(Tls tls) {

        return new Operations(
                role,
                database.isPostgres(),
                tls,
                leastFreeBytes,
                mostQueuedStudies,
                analysisAttempts,
                deliveryPatience,
                retentionAge,
                retentionBytes);
    }
}
