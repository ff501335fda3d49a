package org.biolattice.cli.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.files.Platform;
import org.biolattice.files.ScratchFolder;
import org.biolattice.web.OhifPackage;
import org.biolattice.web.Viewer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "ohif",
        description = "Manage the OHIF viewer.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = OhifCommand.Install.class)
public final class OhifCommand {

    @Command(
            name = "install",
            description = "Install " + OhifPackage.NPM_NAME + " for the node to serve. It is fetched with npm.")
    static final class Install extends Subcommand {
        @Mixin
        private DataFolderOptions node;

        @Option(
                names = "--from",
                paramLabel = "FILE",
                description = "The file that 'npm pack " + OhifPackage.NPM_NAME + "' made, instead of fetching it.")
        private @Nullable Path tarball;

        @Override
        protected void run() throws IOException, InterruptedException {
            try (var scratch = new ScratchFolder("biolattice-ohif")) {
                OhifPackage.install(tarball == null ? fetch(scratch.path()) : tarball, Viewer.folderIn(node.dataDir));
            }
            out().println("OHIF is in " + Viewer.folderIn(node.dataDir)
                    + ". The node serves it at /ohif/, with no restart.");
        }

        private Path fetch(Path folder) throws IOException, InterruptedException {
            err().println("Fetching " + OhifPackage.NPM_NAME);
            Process npm;
            try {
                var pack = new ProcessBuilder(
                        Platform.IS_WINDOWS ? "npm.cmd" : "npm",
                        "pack",
                        "--loglevel=error",
                        "--ignore-scripts",
                        "--no-update-notifier");
                pack.command().add(OhifPackage.NPM_NAME);
                pack.directory(folder.toFile()).redirectError(ProcessBuilder.Redirect.INHERIT);
                npm = pack.start();
            } catch (IOException e) {
                throw new IOException("npm is needed; or fetch the package elsewhere, and give it with --from", e);
            }
            String name = new String(npm.getInputStream().readAllBytes(), UTF_8).strip();
            if (npm.waitFor() != 0) {
                throw new IOException("npm could not fetch " + OhifPackage.NPM_NAME);
            }
            return folder.resolve(name);
        }
    }
}
