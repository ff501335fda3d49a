package org.biolattice.cli.node;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import org.biolattice.archive.FileStore;
import org.biolattice.cli.terminal.ProgressReport;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.deidentification.FolderCopy;
import org.biolattice.workflow.NodeRequests;
import org.biolattice.workflow.monitoring.AuditLog;
import org.biolattice.workflow.monitoring.Caller;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "deidentify",
        sortOptions = false,
        description =
                "Copy DICOM without the patient's identity, by the Basic Profile of PS3.15. The input is never changed.")
public final class DeidentifyCommand extends Subcommand {

    @Parameters(
            arity = "0..1",
            paramLabel = "PATH",
            description = "A folder, zip or file of DICOM. Without it, the studies of the node.")
    private @Nullable Path path;

    @Option(
            names = "--out",
            required = true,
            paramLabel = "DIR",
            description = "Where the copies go, as PATIENT/STUDY/SERIES/INSTANCE.dcm.")
    private Path out;

    @Option(
            names = "--key",
            required = true,
            paramLabel = "FILE",
            description =
                    "The table that undoes the pseudonyms. Keep it apart from the copies. If it exists, it gives the same pseudonyms, UIDs and dates again.")
    private Path key;

    @Mixin
    private DataFolderOptions node;

    @Mixin
    private MatchOptions matching;

    @Mixin
    private ProgressReport.Options progressOptions;

    @Override
    protected void run() throws IOException, InterruptedException {
        if (path != null && matching.isGiven()) {
            throw wrongUsage("--match and --reviewed choose among the node's studies, and do not go with PATH");
        }
        List<Path> sources = path == null ? studiesOfNode() : List.of(path);
        FolderCopy.Tally tally;
        try (ProgressReport progress = progressOptions.open(err())) {
            tally = FolderCopy.of(
                    sources,
                    out,
                    key,
                    (done, total) -> progress.update(done, total, "File " + done + " of " + total, List.of()));
        }
        String list = FolderCopy.listOfLeftOut(key) + " says why";
        if (tally.copied() == 0) {
            throw new IOException(
                    "nothing could be copied" + (tally.leftOut() == 0 ? ", since there is no DICOM" : "; " + list));
        }
        out().println("Copied: " + tally.copied() + ", into " + out + ". Left out: " + tally.leftOut()
                + (tally.leftOut() == 0 ? "." : "; " + list + "."));
        out().println("The key is " + key + ". Never share it, and look at the copies before you share those.");
        if (tally.damaged() > 0) {
            throw new IOException(tally.damaged() + " files are damaged, and were not copied");
        }
    }

    private List<Path> studiesOfNode() throws IOException, InterruptedException {
        if (!Files.isDirectory(node.dataDir.resolve("archive"))) {
            throw wrongUsage("give PATH, or a node's data folder with --data-dir");
        }
        var store = new FileStore(node.dataDir, FileStore.LEFTOVER_AGE);
        List<String> studies = matching.isGiven()
                ? new NodeRequests(node.dataDir)
                        .ask(NodeRequests.Action.MATCH, fromOptions(matching::search))
                        .studies()
                : store.studyKeys();
        if (studies.isEmpty()) {
            throw new IOException("no study matches");
        }
        var audit = new AuditLog(node.dataDir, Clock.systemUTC());
        studies.forEach(study -> audit.record(
                new Caller(System.getProperty("user.name"), ""), AuditLog.Action.EXPORT, study, "de-identified"));
        return studies.stream().map(node.dataDir.resolve("archive")::resolve).toList();
    }
}
