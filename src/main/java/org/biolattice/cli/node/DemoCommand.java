package org.biolattice.cli.node;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DataSetReader;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Admission;
import org.biolattice.dicom.net.Association;
import org.biolattice.dicom.net.DicomClient;
import org.biolattice.dicom.net.DicomServer;
import org.biolattice.dicom.net.Peer;
import org.biolattice.dicom.net.Status;
import org.biolattice.dicom.net.StorageProvider;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.files.ScratchFolder;
import org.biolattice.gateway.CallerRights;
import org.biolattice.gateway.access.Access;
import org.biolattice.model.Processor;
import org.biolattice.phantom.Mass;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.PhantomStudy;
import org.biolattice.phantom.Protocol;
import org.biolattice.report.wording.Wording;
import org.biolattice.research.ResearchRoot;
import org.biolattice.startup.Node;
import org.biolattice.web.Viewer;
import org.biolattice.workflow.setup.Destination;
import org.biolattice.workflow.setup.Duty;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.setup.ServingModel;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "demo",
        description = "Start the node and a stand-in PACS, send a phantom over DICOM, and print what comes back.")
public final class DemoCommand extends Subcommand {
    /** A phantom whose mass is large enough to see at a glance. */
    private static final long SEED = 3;

    private static final Duration PATIENCE = Duration.ofMinutes(3);

    @Option(names = "--exit", description = "Stop once the result is back, instead of serving the page.")
    private boolean exit;

    @Option(names = "--http-port", paramLabel = "PORT", description = "Default: any free port.")
    private int httpPort;

    private final CompletableFuture<List<DataSet>> results = new CompletableFuture<>();

    @Override
    protected void run() throws IOException {
        var anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        InetSocketAddress http = fromOptions(() -> new InetSocketAddress(anyPort.getAddress(), httpPort));
        ServerSocket pacsPort = Node.bind("DICOM", anyPort);
        try (var folder = new ScratchFolder("biolattice-demo");
                var pacs =
                        new DicomServer(pacsPort, new StorageProvider(association -> new Inbox()), Timeouts.DEFAULT)) {
            var destination = Destination.parse(Peer.at(pacsPort, "DEMO_PACS").toString());
            var settings = NodeSettings.plain(
                    folder.path().resolve("node"),
                    Node.DEFAULT_AE_TITLE,
                    List.of(destination),
                    Duration.ofSeconds(1),
                    false);
            System.setProperty("quarkus.log.console.level", "WARN");
            err().println("Starting the node and a stand-in PACS");
            try (Node node = new Node(new Node.Setup(
                    settings,
                    new Node.Ports(anyPort, Admission.OPEN, CallerRights.ALL, http, false, Access.LOCAL),
                    new Viewer(Viewer.folderIn(Node.DEFAULT_DATA_DIR), null),
                    new ServingModel(settings.dataDir(), null, Processor.AUTO),
                    ResearchRoot.at(null),
                    DatabaseOptions.h2(settings.dataDir()),
                    Duty.SERVING))) {
                node.run(() -> demonstrate(node, folder.path().resolve("phantom")));
            }
        }
    }

    private void demonstrate(Node node, Path phantomFolder) throws IOException, InterruptedException {
        var phantom = new Phantom(SEED, Protocol.STANDARD, 1);
        new PhantomStudy(phantom).write(phantomFolder);
        Mass mass = phantom.masses().get(0);
        try (FileScan study = scan(phantomFolder)) {
            err().printf(
                            "Sending %d images to %s. The phantom has a mass of %d mm in the %s breast, at %s%n",
                            study.files().size(),
                            node.dicomUrl(),
                            Math.round(2 * mass.meanRadiusMm()),
                            mass.side().label(),
                            Wording.position(phantom.box(mass).centre()));
            List<Status> statuses = new ArrayList<>();
            new DicomClient(node.dicomUrl(), "DEMO_PACS", Timeouts.DEFAULT)
                    .store(study.files(), (file, status) -> statuses.add(status));
            Optional<Status> failure =
                    statuses.stream().filter(status -> !status.isDone()).findFirst();
            if (failure.isPresent()) {
                throw new IOException("the node answered " + failure.get());
            }
        }
        List<DataSet> received;
        try {
            received = results.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
        } catch (ExecutionException | TimeoutException e) {
            throw new IOException("no result came back within " + PATIENCE.toMinutes() + " minutes", e);
        }
        print(received.get(0), "");
        out().println();
        out().println("The PACS received:");
        received.stream()
                .collect(Collectors.groupingBy(
                        object -> object.text(Tag.SERIES_DESCRIPTION), LinkedHashMap::new, Collectors.counting()))
                .forEach((series, count) -> out().printf("  %d × %s%n", count, series));
        out().println(
                        exit
                                ? "The page was at " + node.httpUrl() + " (leave out --exit to keep it open)"
                                : "The page is at " + node.httpUrl() + " (Ctrl-C stops the demo and deletes its data)");
        if (!exit) {
            node.awaitShutdown();
        }
    }

    /** Prints a structured report's content as an outline. */
    private void print(DataSet item, String indent) {
        DataSet measured = item.item(Tag.MEASURED_VALUE_SEQUENCE);
        String unit = measured.item(Tag.MEASUREMENT_UNITS_CODE_SEQUENCE).text(Tag.CODE_VALUE);
        String value = (item.text(Tag.TEXT_VALUE) + measured.text(Tag.NUMERIC_VALUE) + " "
                        + unit.replaceFirst("^1$", "")
                        + item.item(Tag.CONCEPT_CODE_SEQUENCE).text(Tag.CODE_MEANING))
                .strip();
        out().println(indent
                + item.item(Tag.CONCEPT_NAME_CODE_SEQUENCE).text(Tag.CODE_MEANING)
                + (value.isEmpty() ? "" : ": " + value));
        item.items(Tag.CONTENT_SEQUENCE).forEach(child -> print(child, indent + "  "));
    }

    /** The stand-in PACS: it keeps what one association brings. */
    private final class Inbox implements StorageProvider.Sink {
        private final List<DataSet> objects = new ArrayList<>();

        @Override
        public Status store(Association.Message request) throws IOException {
            objects.add(
                    DataSetReader.read(request.dataSet(), request.channel().syntax(), DataSetReader.BulkData.LOCATE));
            return Status.SUCCESS;
        }

        @Override
        public void close() {
            if (!objects.isEmpty()) {
                results.complete(objects);
            }
        }
    }
}
