package org.biolattice.cli;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.dicom.net.Peer;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.web.Viewer;
import org.biolattice.workflow.Destination;
import org.biolattice.workflow.NodeSettings;
import org.biolattice.workflow.ServingModel;
import org.biolattice.workflow.research.ResearchRoot;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "serve",
        sortOptions = false,
        description = "Run the node: receive studies, analyse them, and send the results to the PACS.",
        footer =
                "%nEach option is also a setting: --quiet-period is biolattice.quiet-period in the settings file, and BIOLATTICE_QUIET_PERIOD in the environment.")
final class ServeCommand extends Subcommand {
    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description = "The archive, its index and the results (default: ${DEFAULT-VALUE}).")
    private Path dataDir = Node.DEFAULT_DATA_DIR;

    @Option(
            names = "--host",
            paramLabel = "ADDRESS",
            description = "The address that the DICOM port listens on (default: ${DEFAULT-VALUE}).")
    private String host = Node.LOOPBACK;

    @Option(names = "--dicom-port", paramLabel = "PORT", description = "Default: ${DEFAULT-VALUE}.")
    private int dicomPort = 11112;

    @Option(
            names = "--http-host",
            paramLabel = "ADDRESS",
            description = "The address that pages, health and metrics listen on (default: ${DEFAULT-VALUE}).")
    private String httpHost = Node.LOOPBACK;

    @Option(names = "--http-port", paramLabel = "PORT", description = "Default: ${DEFAULT-VALUE}.")
    private int httpPort = 8080;

    @Option(names = "--aet", paramLabel = "TITLE", description = "The node's AE title (default: ${DEFAULT-VALUE}).")
    private String aeTitle = Node.DEFAULT_AE_TITLE;

    @Option(
            names = "--pacs",
            paramLabel = "URL",
            split = "\\s*,\\s*",
            splitSynopsisLabel = ",",
            description = "Where results go: " + ClientOptions.URL + " May be repeated.")
    private List<String> pacsUrls = new ArrayList<>();

    @Option(
            names = "--workstation",
            paramLabel = "URL",
            split = "\\s*,\\s*",
            splitSynopsisLabel = ",",
            description = "A further dicom://host:port/AET that C-MOVE may send to. May be repeated.")
    private List<Peer> workstations = new ArrayList<>();

    @Option(
            names = "--ohif-url",
            paramLabel = "URL",
            description = "The site's OHIF, for the pages to open studies in.")
    private @Nullable URI ohifUrl;

    @Option(
            names = "--research-root",
            paramLabel = "DIR",
            description = "The folder in which the research page may read and write (default: the page is off).")
    private @Nullable Path researchRoot;

    @Option(
            names = "--quiet-period",
            paramLabel = "TIME",
            description = "How long a study must be quiet before it is analysed (default: 30s).")
    private Duration quietPeriod = Duration.ofSeconds(30);

    @Option(
            names = "--idle-timeout",
            paramLabel = "TIME",
            description = "How long a peer may stay silent (default: 2m).")
    private Duration idleTimeout = Timeouts.DEFAULT.idle();

    @Mixin
    private AnalysisOptions options;

    @Override
    void run() throws IOException {
        Function<String, AnalysisSettings> analysis =
                options.withTableBoxes(fromOptions(() -> options.settings(List.of())));
        List<Destination> destinations =
                fromOptions(() -> pacsUrls.stream().map(Destination::parse).toList());
        Viewer viewer = fromOptions(() -> new Viewer(Viewer.folderIn(dataDir), ohifUrl));
        NodeSettings settings = fromOptions(() -> new NodeSettings(
                dataDir,
                Peer.requireAeTitle(aeTitle),
                destinations,
                workstations,
                quietPeriod,
                new Timeouts(Timeouts.DEFAULT.negotiation(), idleTimeout),
                analysis));
        InetSocketAddress dicom = fromOptions(() -> new InetSocketAddress(host, dicomPort));
        InetSocketAddress http = fromOptions(() -> new InetSocketAddress(httpHost, httpPort));
        try (Node node = Node.prepare(
                settings,
                viewer,
                dicom,
                http,
                new ServingModel(dataDir, options.model, options.device.processor),
                ResearchRoot.at(researchRoot))) {
            node.run(() -> {
                err().printf("Receiving at %s; pages at %s%n", node.dicomUrl(), node.httpUrl());
                err().println(
                                destinations.isEmpty()
                                        ? "No --pacs is given, so results stay in " + dataDir
                                        : "Results go to "
                                                + destinations.stream()
                                                        .map(Destination::name)
                                                        .collect(Collectors.joining(", ")));
                node.awaitShutdown();
            });
        }
    }
}
