package org.biolattice.cli.node;

import static java.util.Objects.requireNonNull;

import java.io.Console;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.biolattice.cli.terminal.ProgressLine;
import org.biolattice.cli.terminal.ProgressReport;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.files.TextFiles;
import org.biolattice.text.Causes;
import org.biolattice.text.Phrases;
import org.biolattice.workflow.NodeRequests;
import org.biolattice.workflow.ReanalysisPlan;
import org.biolattice.workflow.StudySearch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "reanalyse",
        aliases = "reanalyze",
        sortOptions = false,
        description =
                "Have the running node analyse its matching studies again with today's settings, behind new ones. Corrections are kept.")
public final class ReanalyseCommand extends Subcommand {

    @Mixin
    private DataFolderOptions node;

    @Mixin
    private MatchOptions matching;

    @Option(names = "--dry-run", description = "Only say how many results the PACS would get.")
    private boolean dryRun;

    @Option(names = "--yes", description = "Do not ask first, as it does on a terminal.")
    private boolean yes;

    @Option(names = "--follow", description = "Start nothing, but follow the latest reanalysis to its end.")
    private boolean follow;

    @Option(names = "--stop", description = "Stop the one that is running.")
    private boolean stop;

    @Option(names = "--out", paramLabel = "FILE", description = "Copy the table of what changed there.")
    private @Nullable Path out;

    @Mixin
    private ProgressReport.Options progressOptions;

    @Override
    protected void run() throws IOException, InterruptedException {
        if (Stream.of(dryRun, follow, stop).filter(given -> given).count() > 1) {
            throw wrongUsage("give at most one of --dry-run, --follow and --stop");
        }
        node.requireArchive();
        var requests = new NodeRequests(node.dataDir);
        StudySearch search = fromOptions(matching::search);
        if (stop) {
            requests.ask(NodeRequests.Action.STOP, search);
        } else if (!follow) {
            out().println(requireNonNull(
                            requests.ask(NodeRequests.Action.ESTIMATE, search).estimate())
                    .sentence());
            if (dryRun || !isWanted()) {
                return;
            }
            requests.ask(NodeRequests.Action.START, search);
            err().println("The node goes on if this command ends; reanalyse --stop stops it.");
        }
        tell(awaitEnd());
    }

    private boolean isWanted() {
        Optional<Console> console = Optional.ofNullable(System.console()).filter(any -> ProgressLine.isTerminal());
        return yes
                || console.isEmpty()
                || String.valueOf(console.get().readLine("Go on? [y/N] ")).matches("(?i)y(es)?");
    }

    private ReanalysisPlan awaitEnd() throws IOException, InterruptedException {
        try (ProgressReport progress = progressOptions.open(err())) {
            while (true) {
                ReanalysisPlan plan = ReanalysisPlan.read(node.dataDir)
                        .orElseThrow(() -> new IOException("this node has had no reanalysis"));
                if (!plan.runs()) {
                    return plan;
                }
                progress.update(
                        plan.done(),
                        plan.studies().size(),
                        "Done: " + plan.done() + " of " + plan.studies().size(),
                        List.of());
                Thread.sleep(500);
            }
        }
    }

    private void tell(ReanalysisPlan plan) throws IOException {
        Path table = ReanalysisPlan.changesIn(node.dataDir);
        List<CSVRecord> changed =
                CSVFormat.RFC4180.builder().setHeader().get().parse(new StringReader(TextFiles.read(table))).stream()
                        .filter(row -> Boolean.parseBoolean(row.get("changed")))
                        .toList();
        for (CSVRecord row : changed) {
            String values = Phrases.joined(
                    List.of("status", "findings", "ftvMl"),
                    "  ",
                    name -> name + " " + row.get(name + "Before") + " → " + row.get(name + "After"));
            out().println(Causes.oneLine(row.get("patientId") + "  " + row.get("studyDate") + "  " + values));
        }
        Path kept = out == null ? table : Files.copy(table, out, StandardCopyOption.REPLACE_EXISTING);
        out().println("Analysed again: " + plan.done() + " of " + plan.studies().size() + ". Changed: " + changed.size()
                + ". The table is " + kept);
    }
}
