package org.biolattice.cli.node;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.biolattice.cli.terminal.Secret;
import org.biolattice.text.Causes;
import org.biolattice.workflow.state.ArchiveIdentity;
import org.biolattice.workflow.state.Database;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the index and the jobs are kept. */
final class DatabaseOptions {

    /** SQL states: no connection, a broken one, and a server that is starting or stopping. */
    private static final Set<String> NO_ANSWER = Set.of("08001", "08006", "57P03");

    @Option(
            names = "--database-url",
            paramLabel = "URL",
            description = "jdbc:postgresql://host:port/name (default: H2, in the data folder).")
    private @Nullable String url;

    @Option(names = "--database-user", paramLabel = "NAME", description = "PostgreSQL's user.")
    private @Nullable String user;

    @Option(
            names = "--database-password-file",
            paramLabel = "FILE",
            description = "That user's password; or set " + Secret.DATABASE_PASSWORD + ".")
    private @Nullable Path passwordFile;

    /** No message repeats the URL's query, which may hold a password. */
    boolean isPostgres() {
        if (url != null && !url.matches("jdbc:postgresql://[^@/]+/[^@?]+(\\?.*)?")) {
            throw new IllegalArgumentException(
                    "database-url must be jdbc:postgresql://host:port/name, with the user in database-user");
        }
        return url != null;
    }

    /** What can be told without calling the database. */
    void check(Path dataDir) throws IOException {
        if (url == null) {
            h2(dataDir);
        }
        Secret.read(passwordFile, Secret.DATABASE_PASSWORD);
    }

    /**
     * Tries PostgreSQL first, so that a wrong address or password ends in one line.
     *
     * @param mayBeAway whether to start without it, if it does not answer and this folder has had it before
     */
    Map<String, String> quarkusSettings(Path dataDir, boolean mayBeAway) throws IOException {
        if (url == null) {
            return h2(dataDir);
        }
        var credentials = new Properties();
        Map<String, String> settings = activating(true);
        settings.put("quarkus.datasource.postgres.jdbc.url", url);
        if (user != null) {
            credentials.put("user", user);
            settings.put("quarkus.datasource.postgres.username", user);
        }
        Secret.read(passwordFile, Secret.DATABASE_PASSWORD).ifPresent(password -> {
            credentials.put("password", password);
            settings.put("quarkus.datasource.postgres.password", password);
        });
        try {
            Class.forName("org.postgresql.Driver");
            DriverManager.getConnection(url, credentials).close();
        } catch (SQLException | ClassNotFoundException e) {
            boolean away =
                    e instanceof SQLException failure && NO_ANSWER.contains(String.valueOf(failure.getSQLState()));
            if (mayBeAway && away && ArchiveIdentity.isEstablishedIn(dataDir)) {
                settings.put(Database.MIGRATE_AT_START, "false");
                settings.put("quarkus.hibernate-orm.postgres.database.start-offline", "true");
                return settings;
            }
            throw new IOException(
                    "cannot use the database at " + url.replaceFirst("\\?.*", "") + ": "
                            + Causes.describe(e).replace(url, "the URL"),
                    e);
        }
        return settings;
    }

    static Map<String, String> h2(Path dataDir) throws IOException {
        if (dataDir.toAbsolutePath().toString().contains(";")) {
            throw new IOException(
                    "the data folder's path cannot hold a semicolon, which the database reads as a setting");
        }
        Map<String, String> settings = activating(false);
        // The retry prefix keeps the file open when a thread that is using it is interrupted.
        settings.put(
                "quarkus.datasource.jdbc.url",
                "jdbc:h2:retry:" + dataDir.toAbsolutePath().resolve("index")
                        + ";DB_CLOSE_ON_EXIT=FALSE;DB_CLOSE_DELAY=-1;TRACE_LEVEL_FILE=0");
        return settings;
    }

    private static Map<String, String> activating(boolean postgres) {
        Map<String, String> settings = new HashMap<>();
        for (String part : List.of("datasource", "hibernate-orm", "flyway")) {
            settings.put("quarkus." + part + ".active", String.valueOf(!postgres));
            settings.put("quarkus." + part + ".postgres.active", String.valueOf(postgres));
        }
        return settings;
    }
}
