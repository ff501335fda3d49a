package org.biolattice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quarkus.runtime.annotations.QuarkusMain;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.Locale;
import org.biolattice.analysis.Analysis;
import org.biolattice.cli.client.EchoCommand;
import org.biolattice.cli.client.FindCommand;
import org.biolattice.cli.client.PullCommand;
import org.biolattice.cli.client.SendCommand;
import org.biolattice.cli.files.AnalyzeCommand;
import org.biolattice.cli.files.ConvertCommand;
import org.biolattice.cli.files.InspectCommand;
import org.biolattice.cli.files.ListCommand;
import org.biolattice.cli.files.SegmentCommand;
import org.biolattice.cli.node.DeidentifyCommand;
import org.biolattice.cli.node.DemoCommand;
import org.biolattice.cli.node.ExportCommand;
import org.biolattice.cli.node.OhifCommand;
import org.biolattice.cli.node.ReanalyseCommand;
import org.biolattice.cli.node.ReindexCommand;
import org.biolattice.cli.node.ServeCommand;
import org.biolattice.cli.node.UserCommand;
import org.biolattice.cli.node.VerifyCommand;
import org.biolattice.cli.research.EvaluateCommand;
import org.biolattice.cli.research.FitCommand;
import org.biolattice.cli.research.ModelCommand;
import org.biolattice.cli.research.PhantomCommand;
import org.biolattice.cli.research.PredictCommand;
import org.biolattice.cli.research.TrainCommand;
import org.biolattice.cli.research.TrainSegmenterCommand;
import org.biolattice.cli.research.ValidateCommand;
import org.biolattice.cli.research.WeaveCommand;
import org.biolattice.cli.terminal.Converters;
import org.biolattice.cli.terminal.Settings;
import org.biolattice.research.ChildProcess;
import org.biolattice.result.Product;
import org.biolattice.text.Causes;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code biolattice} program. Only {@code serve}, {@code demo} and {@code verify} go on to start Quarkus. */
@QuarkusMain
@Command(
        name = "biolattice",
        description = {"A DICOM node for breast MRI research.", Analysis.NOTICE},
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {
            DemoCommand.class,
            ServeCommand.class,
            AnalyzeCommand.class,
            ListCommand.class,
            InspectCommand.class,
            ConvertCommand.class,
            SegmentCommand.class,
            ValidateCommand.class,
            WeaveCommand.class,
            TrainCommand.class,
            TrainSegmenterCommand.class,
            EvaluateCommand.class,
            FitCommand.class,
            PredictCommand.class,
            EchoCommand.class,
            SendCommand.class,
            FindCommand.class,
            PullCommand.class,
            OhifCommand.class,
            UserCommand.class,
            ExportCommand.class,
            DeidentifyCommand.class,
            ReanalyseCommand.class,
            VerifyCommand.class,
            ReindexCommand.class,
            PhantomCommand.class,
            ModelCommand.class,
            CompletionCommand.class
        })
public final class Main {
    static final int FAILED = 1;

    private Main() {}

    public static void main(String[] args) {
        System.setProperty("java.awt.headless", "true");
        // DICOM and JSON need ASCII digits, whatever the machine's language.
        Locale.setDefault(Locale.Category.FORMAT, Locale.ROOT);
        ChildProcess.endWithParent();
        System.exit(run(
                args,
                new PrintWriter(new OutputStreamWriter(System.out, UTF_8), true),
                new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true)));
    }

    /** Returns the exit code: 0 for done, 1 for input refused or work failed, 2 for wrong usage. */
    static int run(String[] args, PrintWriter out, PrintWriter err) {
        var commandLine = new CommandLine(new Main());
        Converters.register(commandLine);
        commandLine
                .setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setUsageHelpAutoWidth(false)
                .setUsageHelpWidth(100)
                .setDefaultValueProvider(new Settings(args, System.getenv()))
                .setParameterExceptionHandler((failure, words) -> {
                    err.println("biolattice: " + Causes.describe(failure));
                    if (words.length > 0 && words[0].equals("analyse")) {
                        err.println("Did you mean: biolattice analyze?");
                    } else if (!CommandLine.UnmatchedArgumentException.printSuggestions(failure, err)) {
                        err.println("Try '"
                                + failure.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
                    }
                    return CommandLine.ExitCode.USAGE;
                })
                .setExecutionExceptionHandler((failure, command, parsed) -> fail(err, failure));
        try {
            return commandLine.execute(args);
        } catch (OutOfMemoryError e) {
            return fail(err, new IOException("out of memory; allow more, for example with JAVA_OPTS=-Xmx4g", e));
        } finally {
            out.flush();
        }
    }

    private static int fail(PrintWriter err, Throwable failure) {
        err.println("biolattice: " + Causes.trace(failure));
        return FAILED;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"biolattice " + Product.VERSION};
        }
    }
}
