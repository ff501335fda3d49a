package org.biolattice.cli.node;

import java.io.IOException;
import org.biolattice.cli.terminal.ProgressLine;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.files.JsonFiles;
import org.biolattice.startup.DataFolderLock;
import org.biolattice.startup.Node;
import org.biolattice.text.Causes;
import org.biolattice.workflow.keeping.Difference;
import org.biolattice.workflow.keeping.Verification;
import org.biolattice.workflow.keeping.VerificationRequests;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "verify",
        sortOptions = false,
        description =
                "Compare the data folder with the index, and read every instance. The node may be running or stopped.")
public final class VerifyCommand extends Subcommand {
    @Mixin
    private DataFolderOptions node;

    @Option(names = "--repair", description = "Mend what can be mended. No image is deleted.")
    private boolean repair;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Mixin
    private DatabaseOptions database;

    @Override
    protected void run() throws IOException, InterruptedException {
        node.requireArchive();
        if (DataFolderLock.isTaken(node.dataDir)) {
            try (var bar = new ProgressLine("Verifying")) {
                tell(new VerificationRequests(node.dataDir).ask(repair, bar::update));
            }
            return;
        }
        boolean postgres = fromOptions(database::isPostgres);
        try (Node service = new Node(Node.Setup.forMaintenance(
                        node.dataDir, postgres, database.quarkusSettings(node.dataDir, false)));
                var bar = new ProgressLine("Verifying")) {
            service.run(() -> tell(service.keeper().verify(repair, bar::update)));
        }
    }

    private void tell(Verification verification) throws IOException {
        if (json) {
            out().println(JsonFiles.tree(verification).toPrettyString());
        } else {
            verification.repaired().forEach(difference -> print("repaired", difference));
            verification
                    .differences()
                    .forEach(difference -> print(difference.kind().label(), difference));
            out().printf(
                            "Studies: %d. Differences: %d.%s%s%n",
                            verification.studies(),
                            verification.differences().size(),
                            repair ? " Repaired: " + verification.repaired().size() + "." : "",
                            verification.inTransit() == 0
                                    ? ""
                                    : " Passed over while in transit: " + verification.inTransit() + ".");
        }
        if (!verification.differences().isEmpty()) {
            throw new IOException(
                    repair || verification.differences().stream().noneMatch(Difference::isRepairable)
                            ? "some files are damaged; send those instances again, or restore them from a backup"
                            : "the data folder and the index differ; --repair mends that");
        }
    }

    private void print(String label, Difference difference) {
        out().println(Causes.oneLine(label + ": " + difference.study() + ": " + difference.detail()));
    }
}
