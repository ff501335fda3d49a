package org.biolattice.node;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.Stream;

/** A real PostgreSQL on loopback, which can be stopped and started again. */
final class Postgres implements Closeable {
    private final Path folder;
    private final int port = Orthanc.freePort();
    private EmbeddedPostgres server;

    Postgres(Path parent) throws IOException {
        folder = parent.resolve("postgres");
        start();
    }

    void start() throws IOException {
        server = EmbeddedPostgres.builder()
                .setDataDirectory(folder)
                .setCleanDataDirectory(false)
                .setPort(port)
                .setServerConfig("listen_addresses", "127.0.0.1")
                .setServerConfig("synchronous_commit", "on")
                .setPGStartupWait(Duration.ofMinutes(1))
                .setOutputRedirector(ProcessBuilder.Redirect.DISCARD)
                .setErrorRedirector(ProcessBuilder.Redirect.DISCARD)
                .start();
    }

    /** The options of {@code serve} that use it, and then these. */
    Object[] options(Object... more) {
        return Stream.concat(
                        Stream.of(
                                "--database-url",
                                "jdbc:postgresql://127.0.0.1:" + port + "/postgres",
                                "--database-user",
                                "postgres"),
                        Arrays.stream(more))
                .toArray();
    }

    /** While nobody is connected. */
    void backUp(String name) {
        RunningNode.eventually(() -> {
            try {
                executeIn("template1", "create database " + name + " template postgres");
                return true;
            } catch (SQLException stillConnected) {
                return false;
            }
        });
    }

    /** Cuts every connection. */
    void restore(String name) throws SQLException {
        executeIn("template1", "drop database postgres with (force)");
        executeIn("template1", "create database postgres template " + name);
    }

    void execute(String sql) throws SQLException {
        executeIn("postgres", sql);
    }

    private void executeIn(String database, String sql) throws SQLException {
        try (Connection connection = server.getDatabase("postgres", database).getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    @Override
    public void close() throws IOException {
        server.close();
    }
}
