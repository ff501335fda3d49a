package org.biolattice.cli.terminal;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.biolattice.checks.Check;
import org.biolattice.dicom.FileScan;
import org.biolattice.files.Archives;
import org.biolattice.files.ScratchFolder;
import org.biolattice.text.Causes;
import org.biolattice.volume.formats.ImageFiles;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** What every command has: its two streams, and a way to object to its usage. */
public abstract class Subcommand implements Callable<Integer> {
    @CommandLine.Spec
    private CommandLine.Model.CommandSpec spec;

    private @Nullable ScratchFolder scratch;

    /** A failure is thrown, and becomes one line and exit code 1. */
    protected abstract void run() throws IOException, InterruptedException;

    @Override
    public final Integer call() throws IOException, InterruptedException {
        try {
            run();
        } finally {
            if (scratch != null) {
                scratch.close();
            }
        }
        return CommandLine.ExitCode.OK;
    }

    /** A tar, or a zip of volumes, as a folder that lasts until the command ends. Any other path is read in place. */
    protected final Path unpacked(Path path) throws IOException {
        if (!Files.isRegularFile(path) || !(Archives.isTar(path) || Archives.isZipOf(path, ImageFiles.NAME))) {
            return path;
        }
        if (scratch == null) {
            scratch = new ScratchFolder("biolattice");
        }
        return Archives.unpack(path, scratch.path());
    }

    public final PrintWriter out() {
        return spec.commandLine().getOut();
    }

    public final PrintWriter err() {
        return spec.commandLine().getErr();
    }

    protected final void tell(Check check) {
        err().println(check.severity().label() + ": " + Causes.oneLine(check.sentence()));
    }

    public final CommandLine.ParameterException wrongUsage(String message) {
        return new CommandLine.ParameterException(spec.commandLine(), message);
    }

    /** Builds a value from options; the constructor's objection becomes a usage error. */
    protected final <T> T fromOptions(Supplier<T> constructor) {
        try {
            return constructor.get();
        } catch (IllegalArgumentException e) {
            throw wrongUsage(Causes.describe(e));
        }
    }

    /** The DICOM objects under a path, of which there must be some. Damaged files are named on standard error. */
    public final FileScan scan(Path path) throws IOException {
        FileScan scan;
        try (var bar = new ProgressLine("Reading")) {
            scan = FileScan.of(path, bar::update);
        }
        if (scan.files().isEmpty()) {
            scan.close();
            throw new IOException("no readable DICOM in " + path
                    + scan.unreadable().stream()
                            .findFirst()
                            .map(file -> ": " + file.cause())
                            .orElse(""));
        }
        scan.unreadable()
                .forEach(file -> err().println(Causes.oneLine("warning: " + file.path() + ": " + file.cause())));
        return scan;
    }
}
