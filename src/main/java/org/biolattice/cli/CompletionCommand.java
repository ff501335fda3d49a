package org.biolattice.cli;

import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(
        name = "completion",
        description = {"Print a completion script for bash and zsh.", "Use it with: source <(biolattice completion)"})
final class CompletionCommand implements Runnable {
    @CommandLine.Spec
    private CommandLine.Model.CommandSpec spec;

    @Override
    public void run() {
        spec.commandLine()
                .getOut()
                .println(picocli.AutoComplete.bash("biolattice", spec.root().commandLine()));
    }
}
