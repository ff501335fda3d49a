package org.biolattice.cli.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.Console;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Objects;
import org.biolattice.cli.terminal.ProgressLine;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.gateway.access.Role;
import org.biolattice.gateway.access.Users;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "user",
        description = "Print a line for the users file. The password is asked for, or read from standard input.")
public final class UserCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "NAME", description = "The name to sign in with.")
    private String name;

    @Parameters(index = "1", paramLabel = "ROLE", description = "monitor, viewer, editor or admin.")
    private Role role;

    @Override
    @SuppressWarnings("SystemConsoleNull") // It is null without a terminal on Java 17.
    protected void run() throws IOException {
        Console terminal = System.console();
        char[] typed = terminal == null ? null : terminal.readPassword("Password: ");
        if (terminal == null && ProgressLine.isTerminal()) {
            err().println("Password (it will be shown as you type):");
        }
        String password = typed != null
                ? new String(typed)
                : Objects.requireNonNullElse(
                        new BufferedReader(new InputStreamReader(System.in, UTF_8)).readLine(), "");
        out().println(fromOptions(() -> Users.line(name, role, password)));
    }
}
