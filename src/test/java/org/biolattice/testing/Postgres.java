package org.biolattice.testing;

import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.biolattice.files.Folders;

/** A real PostgreSQL on loopback, which can be stopped and started again. */
public final class Postgres implements Closeable {
    /** Debian keeps the server's programs off the path, in a folder for each version. */
    private static final Path DEBIAN_VERSIONS = Path.of("/usr/lib/postgresql");

    private final Path folder;
    private final int port = Tools.freePort();

    public Postgres(Path parent) throws IOException {
        folder = parent.resolve("postgres");
        run("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync");
        Files.writeString(folder.resolve("postgresql.conf"), """
                listen_addresses = '127.0.0.1'
                port = %d
                unix_socket_directories = ''
                fsync = off
                """.formatted(port));
        start();
    }

    public void start() throws IOException {
        run("pg_ctl", "start", "--wait", "--log", folder.resolve("server.log").toString());
    }

    /** The options of {@code serve} that use it, and then these. */
    public Object[] options(Object... more) {
        return Stream.concat(
                        Stream.of("--database-url", urlOf("postgres"), "--database-user", "postgres"),
                        Arrays.stream(more))
                .toArray();
    }

    /** While nobody is connected. */
    public void backUp(String name) {
        Awaitility.await().atMost(Duration.ofMinutes(3)).until(() -> {
            try {
                executeIn("template1", "create database " + name + " template postgres");
                return true;
            } catch (SQLException stillConnected) {
                return false;
            }
        });
    }

    /** Cuts every connection. */
    public void restore(String name) throws SQLException {
        executeIn("template1", "drop database postgres with (force)");
        executeIn("template1", "create database postgres template " + name);
    }

    public void execute(String sql) throws SQLException {
        executeIn("postgres", sql);
    }

    private void executeIn(String database, String sql) throws SQLException {
        try (Connection connection = DriverManager.getConnection(urlOf(database), "postgres", "");
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    @Override
    public void close() throws IOException {
        if (Files.exists(folder.resolve("postmaster.pid"))) {
            run("pg_ctl", "stop", "--wait", "--mode=fast");
        }
    }

    public String urlOf(String database) {
        return "jdbc:postgresql://127.0.0.1:" + port + "/" + database;
    }

    private void run(String program, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(find(program), "--pgdata", folder.toString()));
        command.addAll(List.of(arguments));
        if (System.getProperty("user.name").equals("root")) {
            // PostgreSQL refuses to run as root, and in a user namespace of its own it is nobody.
            command.addAll(0, List.of("unshare", "--user"));
        }
        try {
            Tools.run(command.remove(0), command.toArray()).succeeded();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException(program);
        }
    }

    private static String find(String program) throws IOException {
        return Folders.list(DEBIAN_VERSIONS).stream()
                .map(version -> version.resolve("bin").resolve(program))
                .filter(Files::isExecutable)
                .findFirst()
                .map(Path::toString)
                .orElseGet(() -> Tools.find(program));
    }
}
