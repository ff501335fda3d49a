package org.biolattice.startup;

import static java.util.Objects.requireNonNull;

import io.quarkus.arc.Arc;
import io.quarkus.runtime.Quarkus;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.biolattice.archive.FileStore;
import org.biolattice.dicom.net.Admission;
import org.biolattice.dicom.net.Peer;
import org.biolattice.gateway.CallerRights;
import org.biolattice.gateway.DicomPort;
import org.biolattice.gateway.access.Access;
import org.biolattice.model.Processor;
import org.biolattice.research.ResearchRoot;
import org.biolattice.text.Causes;
import org.biolattice.web.Viewer;
import org.biolattice.workflow.keeping.Keeper;
import org.biolattice.workflow.setup.Duty;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.setup.Operations;
import org.biolattice.workflow.setup.ServingModel;
import org.jspecify.annotations.Nullable;

/**
 * Starts the service. What commonly goes wrong (a port, the data folder, the model) is tried before Quarkus starts, so
 * that it ends in one clear line and not in a stack trace.
 */
public final class Node implements Closeable {
    public static final String DEFAULT_AE_TITLE = "BIOLATTICE";
    public static final String LOOPBACK = "127.0.0.1";
    public static final Path DEFAULT_DATA_DIR = defaultDataDir();
    private static final int BACKLOG = 256;

    /** Quarkus makes its own objects, so this is the one way to hand it what was prepared. */
    private static volatile @Nullable Node starting;

    public interface Action {
        public void run() throws IOException, InterruptedException;
    }

    /** Where the node listens, and for whom. Port 0 takes any free port. */
    public record Ports(
            InetSocketAddress dicom,
            Admission admission,
            CallerRights rights,
            InetSocketAddress http,
            boolean https,
            Access access) {}

    public record Setup(
            NodeSettings settings,
            Ports ports,
            Viewer viewer,
            ServingModel model,
            ResearchRoot research,
            Map<String, String> quarkusSettings,
            Duty duty) {
        public static Setup forMaintenance(Path dataDir, boolean postgres, Map<String, String> databaseSettings)
                throws IOException {
            var nowhere = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
            Map<String, String> quarkus = new HashMap<>(databaseSettings);
            quarkus.put("quarkus.http.host-enabled", "false");
            quarkus.put("quarkus.log.console.level", "ERROR");
            return new Setup(
                    NodeSettings.plain(dataDir, DEFAULT_AE_TITLE, List.of(), Duration.ZERO, postgres),
                    new Ports(nowhere, Admission.OPEN, CallerRights.ALL, nowhere, false, Access.LOCAL),
                    new Viewer(Viewer.folderIn(dataDir), null),
                    new ServingModel(dataDir, null, Processor.CPU),
                    ResearchRoot.at(null),
                    quarkus,
                    Duty.MAINTENANCE);
        }
    }

    final Setup setup;
    final DicomPort dicomPort;
    final FileStore store;
    private final int httpPort;
    private final DataFolderLock lock;
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    private Action onceRunning = () -> {};

    public Node(Setup setup) throws IOException {
        this.setup = setup;
        Operations operations = setup.settings().operations();
        boolean serving = setup.duty() == Duty.SERVING;
        dicomPort = new DicomPort(
                serving && operations.role().receives()
                        ? bind("DICOM", setup.ports().dicom())
                        : null,
                setup.ports().admission(),
                setup.ports().rights());
        try (ServerSocket http = bind("HTTP", setup.ports().http())) {
            httpPort = http.getLocalPort();
            lock = DataFolderLock.take(setup.settings().dataDir(), serving && operations.shared());
            store = new FileStore(
                    setup.settings().dataDir(), operations.shared() ? FileStore.LEFTOVER_AGE : Duration.ZERO);
            if (serving && operations.role().analyses()) {
                setup.model().scorer();
                setup.settings().analysis().segmenters().load();
            }
        } catch (IOException e) {
            closeDicomPort();
            throw e;
        }
    }

    public static ServerSocket bind(String service, InetSocketAddress address) throws IOException {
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
    public void run(Action action) throws IOException {
        onceRunning = action;
        starting = this;
        System.setProperty(
                "quarkus.http.host", setup.ports().http().getAddress().getHostAddress());
        System.setProperty(
                setup.ports().https() ? "quarkus.http.ssl-port" : "quarkus.http.port", String.valueOf(httpPort));
        // Quarkus would otherwise expand ${...} in a path or a password.
        setup.quarkusSettings().forEach((name, value) -> System.setProperty(name, value.replace("$", "\\$")));
        Quarkus.run(NodeApplication.class, (exitCode, cause) -> failure.compareAndSet(null, cause));
        Throwable cause = failure.get();
        if (cause != null) {
            // Quarkus wraps what went wrong in layers that say only that it failed to start.
            Throwable shown = cause;
            while (!(shown instanceof IOException) && shown.getCause() != null) {
                shown = shown.getCause();
            }
            boolean index = Stream.iterate(cause, Objects::nonNull, Throwable::getCause)
                    .anyMatch(layer -> layer.getClass().getName().startsWith("org.h2."));
            String advice = "; if index.mv.db is damaged, move it aside and the index is rebuilt from the files";
            throw new IOException(Causes.describe(shown) + (index ? advice : ""), cause);
        }
    }

    public void awaitShutdown() {
        Quarkus.waitForExit();
    }

    public Peer dicomUrl() {
        return dicomPort.url(setup.settings().aeTitle());
    }

    public String httpUrl() {
        return (setup.ports().https() ? "https://" : "http://")
                + Peer.hostOf(setup.ports().http().getAddress()) + ":" + httpPort + "/";
    }

    /** The model is left to the end of the process, since a job that outlasted the shutdown may still be using it. */
    @Override
    public void close() throws IOException {
        try (lock) {
            closeDicomPort();
        }
    }

    private void closeDicomPort() throws IOException {
        if (dicomPort.listener() != null) {
            dicomPort.listener().close();
        }
    }

    /** A packager's default, such as the systemd unit's, gives way to every setting. */
    private static Path defaultDataDir() {
        return Path.of(Objects.requireNonNullElse(System.getenv("BIOLATTICE_DEFAULT_DATA_DIR"), "biolattice-data"));
    }

    /** While the service runs. */
    public Keeper keeper() {
        return Arc.container().instance(Keeper.class).get();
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
