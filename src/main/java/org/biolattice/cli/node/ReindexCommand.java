package org.biolattice.cli.node;

import java.io.IOException;
import java.util.List;
import org.biolattice.archive.FileStore;
import org.biolattice.cli.terminal.Subcommand;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "reindex",
        description = "Have the node index every study again from its files, now or when it next starts.")
public final class ReindexCommand extends Subcommand {
    @Mixin
    private DataFolderOptions node;

    @Override
    protected void run() throws IOException {
        node.requireArchive();
        var store = new FileStore(node.dataDir, FileStore.LEFTOVER_AGE);
        List<String> studies = store.studyKeys();
        store.claims().askForRebuild(studies);
        out().println(studies.size()
                + (studies.size() == 1
                        ? " study is marked, and the node will index it"
                        : " studies are marked, and the node will index them"));
    }
}
