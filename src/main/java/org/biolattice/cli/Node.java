package org.biolattice.cli;

import static java.util.Objects.requireNonNull;

import io.quarkus.runtime.Quarkus;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.atomic.AtomicReference;
import org.biolattice.archive.FileStore;
import org.biolattice.dicom.Causes;
import org.biolattice.dicom.net.Peer;
import org.biolattice.web.Viewer;
import org.biolattice.workflow.NodeSettings;
import org.biolattice.workflow.ServingModel;
import org.biolattice.workflow.research.ResearchRoot;
import org.jspecify.annotations.Nullable;

/**
 * Starts the service. What commonly goes wrong (a port, the data folder, the model) is tried before Quarkus starts, so
 * that it ends in one clear line and not in a stack trace.
 */
final class Node implements Closeable {
    static final String DEFAULT_AE_TITLE = "BIOLATTICE";
    static final String LOOPBACK = "127.0.0.1";

    static final Path DEFAULT_DATA_DIR = Path.of("biolattice-data");

    private static final int BACKLOG = 256;

    /** Quarkus makes its own objects, so this is the one way to hand it what was prepared. */
    private static volatile @Nullable Node starting;

    interface Action {
        void run() throws IOException, InterruptedException;
    }

    final NodeSettings settings;
    final Viewer viewer;
    final ServerSocket dicomPort;
    private final InetSocketAddress http;
    private final FileChannel lock;
    final FileStore store;
    final ServingModel model;
    final ResearchRoot research;
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    private Action onceRunning = () -> {};

    private Node(
            NodeSettings settings,
            Viewer viewer,
            ServerSocket dicomPort,
            InetSocketAddress http,
            ServingModel model,
            ResearchRoot research)
            throws IOException {
        this.settings = settings;
        this.viewer = viewer;
        this.dicomPort = dicomPort;
        this.http = http;
        this.model = model;
        this.research = research;
        model.scorer();
        this.lock = lock(settings.dataDir());
        this.store = new FileStore(settings.dataDir());
    }

    /** Port 0 takes any free port. */
    static Node prepare(
            NodeSettings settings,
            Viewer viewer,
            InetSocketAddress dicom,
            InetSocketAddress http,
            ServingModel model,
            ResearchRoot research)
            throws IOException {
        ServerSocket dicomPort = bind("DICOM", dicom);
        try (ServerSocket httpPort = bind("HTTP", http)) {
            return new Node(
                    settings,
                    viewer,
                    dicomPort,
                    new InetSocketAddress(http.getAddress(), httpPort.getLocalPort()),
                    model,
                    research);
        } catch (IOException e) {
            dicomPort.close();
            throw e;
        }
    }

    static ServerSocket bind(String service, InetSocketAddress address) throws IOException {
        var socket = new ServerSocket();
        try {
            socket.bind(address, BACKLOG);
            return socket;
        } catch (IOException e) {
            socket.close();
            throw new IOException(
                    "cannot listen on %s port %d at %s: %s"
                            .formatted(service, address.getPort(), address.getHostString(), Causes.describe(e)),
                    e);
        }
    }

    /** Runs the service until the action returns. */
    void run(Action action) throws IOException {
        onceRunning = action;
        starting = this;
        System.setProperty("quarkus.http.host", http.getAddress().getHostAddress());
        System.setProperty("quarkus.http.port", String.valueOf(http.getPort()));
        // Quarkus would otherwise expand ${...} in the path.
        String index =
                settings.dataDir().toAbsolutePath().resolve("index").toString().replace("${", "$${");
        // The retry prefix keeps the file open when a thread that is using it is interrupted.
        System.setProperty(
                "quarkus.datasource.jdbc.url",
                "jdbc:h2:retry:" + index + ";DB_CLOSE_ON_EXIT=FALSE;DB_CLOSE_DELAY=-1;TRACE_LEVEL_FILE=0");

        Quarkus.run(NodeApplication.class, (exitCode, cause) -> failure.compareAndSet(null, cause));
        Throwable cause = failure.get();
        if (cause != null) {
            // Quarkus wraps what went wrong in layers that say only that it failed to start.
            Throwable shown = cause;
            while (!(shown instanceof IOException) && shown.getCause() != null) {
                shown = shown.getCause();
            }
            throw new IOException(Causes.describe(shown), cause);
        }
    }

    void awaitShutdown() {
        Quarkus.waitForExit();
    }

    Peer dicomUrl() {
        return Peer.at(dicomPort, settings.aeTitle());
    }

    String httpUrl() {
        return "http://" + Peer.hostOf(http.getAddress()) + ":" + http.getPort() + "/";
    }

    /** The model is left to the end of the process, since a job that outlasted the shutdown may still be using it. */
    @Override
    public void close() throws IOException {
        try (lock) {
            dicomPort.close();
        }
    }

    private static FileChannel lock(Path dataDir) throws IOException {
        if (dataDir.toAbsolutePath().toString().contains(";")) {
            throw new IOException(
                    "the data folder's path cannot hold a semicolon, which the database reads as a setting");
        }
        FileChannel channel = FileChannel.open(
                Files.createDirectories(dataDir).resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (channel.tryLock() == null) {
            channel.close();
            throw new IOException("another node is using " + dataDir);
        }
        return channel;
    }

    static Node current() {
        return requireNonNull(starting, "the service is started by the serve and demo commands");
    }

    /** A failure is kept for {@link #run} to throw, since Quarkus would log its stack trace. */
    void runAction() {
        try {
            onceRunning.run();
        } catch (IOException | InterruptedException e) {
            failure.set(e);
        }
    }
}
