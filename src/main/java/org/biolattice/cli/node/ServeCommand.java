package org.biolattice.cli.node;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.lesions.Segmenters;
import org.biolattice.cli.client.ClientOptions;
import org.biolattice.cli.options.AnalysisOptions;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.cohort.BoxTable;
import org.biolattice.dicom.net.Admission;
import org.biolattice.dicom.net.Peer;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.dicom.net.Tls;
import org.biolattice.gateway.access.Access;
import org.biolattice.research.ResearchRoot;
import org.biolattice.startup.DataFolderLock;
import org.biolattice.startup.Node;
import org.biolattice.text.Causes;
import org.biolattice.text.Phrases;
import org.biolattice.web.Viewer;
import org.biolattice.workflow.setup.Destination;
import org.biolattice.workflow.setup.Duty;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.setup.Operations;
import org.biolattice.workflow.setup.ServingModel;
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
public final class ServeCommand extends Subcommand {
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

    @Mixin
    private OperationOptions operation;

    @Mixin
    private AccessOptions access;

    @Option(names = "--check", description = "Only check the settings, and start nothing.")
    private boolean checkOnly;

    @Override
    protected void run() throws IOException, InterruptedException {
        Tls tls = fromOptions(access.tls::load);
        NodeSettings settings = settings(tls);
        Node.Ports ports = ports(tls, settings.operations().role());
        Viewer viewer = fromOptions(() -> new Viewer(Viewer.folderIn(dataDir), ohifUrl));
        var model = new ServingModel(dataDir, options.model, options.device.processor);
        ResearchRoot research = ResearchRoot.at(researchRoot);
        Map<String, String> quarkusSettings = access.quarkusSettings();
        DataFolderLock.requireUsable(dataDir);
        if (checkOnly) {
            operation.database.check(dataDir);
            out().println("The settings are in order");
            return;
        }
        quarkusSettings.putAll(operation.database.quarkusSettings(
                dataDir, settings.operations().role() == Operations.Role.RECEIVER));
        try (Node node =
                new Node(new Node.Setup(settings, ports, viewer, model, research, quarkusSettings, Duty.SERVING))) {
            node.run(() -> {
                announce(node, settings, model);
                node.awaitShutdown();
            });
        }
    }

    /** On a new shared volume a segmenter is copied in through a running receiver, which needs none. The other roles wait for it. */
    private Segmenters segmenters(Operations.Role role) throws IOException, InterruptedException {
        for (int tries = 0; ; tries++) {
            try {
                return options.segmenters();
            } catch (IOException e) {
                if (role == Operations.Role.ALL || checkOnly) {
                    throw e;
                }
                if (tries == 0) {
                    err().println("warning: " + Causes.describe(e)
                            + (role == Operations.Role.RECEIVER ? "; a receiver does without" : "; waiting for it"));
                }
                if (role == Operations.Role.RECEIVER) {
                    return Segmenters.NONE;
                }
                Thread.sleep(2000);
            }
        }
    }

    private NodeSettings settings(Tls tls) throws IOException, InterruptedException {
        Operations operations = fromOptions(() -> operation.operations(tls));
        AnalysisSettings analysis =
                fromOptions(() -> options.settings(List.of())).withSegmenters(segmenters(operations.role()));
        Optional<BoxTable> boxes = options.boxTableFor(analysis);
        return fromOptions(() -> new NodeSettings(
                dataDir,
                named("aet", () -> Peer.requireAeTitle(aeTitle)),
                named("pacs", () -> pacsUrls.stream().map(Destination::parse).toList()),
                workstations,
                quietPeriod,
                named("idle-timeout", () -> new Timeouts(Timeouts.DEFAULT.negotiation(), idleTimeout)),
                analysis,
                boxes,
                operations));
    }

    private Node.Ports ports(Tls tls, Operations.Role role) throws IOException {
        InetSocketAddress dicom = fromOptions(() -> named("dicom-port", () -> new InetSocketAddress(host, dicomPort)));
        InetSocketAddress http = fromOptions(() -> named("http-port", () -> new InetSocketAddress(httpHost, httpPort)));
        Access signIn = access.access(http);
        return fromOptions(() -> {
            Admission admission = access.admission(tls, aeTitle);

            access.requireGuard(
                    dicom,
                    admission.isRestricted() || !role.receives(),
                    "host",
                    "allowed-callers or dicom-client-certificates");
            access.requireGuard(http, signIn.needsSignIn(), "http-host", "users-file or oidc-url");
            if (role.receives() && access.leavesQueriesOpenDespiteSignIn()) {
                err().println(
                                "warning: sign-in guards only the HTTP port; whoever reaches the DICOM port can query and retrieve every study. Set querying-callers or allowed-callers");
            }
            return new Node.Ports(dicom, admission, access.rights(), http, access.https, signIn);
        });
    }

    private void announce(Node node, NodeSettings settings, ServingModel model) throws IOException {
        String name = Causes.oneLine(model.card().name());
        model.processor().ifPresent(processor -> err().println("Model " + name + " runs on the " + processor.name()));
        err().println(
                        settings.operations().role().receives()
                                ? "Receiving at " + node.dicomUrl() + "; pages at " + node.httpUrl()
                                : "Working; health and metrics at " + node.httpUrl());
        String names = Phrases.joined(settings.destinations(), ", ", Destination::name);
        err().println(names.isEmpty() ? "No --pacs is given, so results stay in " + dataDir : "Results go to " + names);
    }

    /** Puts the setting's name before any objection to it. */
    private static <T> T named(String setting, Supplier<T> value) {
        try {
            return value.get();
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(setting + ": " + Causes.describe(e), e);
        }
    }
}
