package org.biolattice.cli.terminal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.files.TextFiles;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Supplies the options that the command line leaves out. For {@code --quiet-period} it tries the system property
 * {@code biolattice.quiet-period}, the environment variable {@code BIOLATTICE_QUIET_PERIOD}, and then
 * {@code biolattice.quiet-period} in the settings file.
 */
public final class Settings implements CommandLine.IDefaultValueProvider {
    private static final String FILE_OPTION = "--config";

    /** With what it escapes, if it does. */
    private static final Pattern BACKSLASH = Pattern.compile("\\\\([\\\\:=#! \\r\\n]|u\\p{XDigit}{4})?");

    /** The options of {@code serve}, which other commands with a settings file share; or those of {@code train}. */
    private record Family(String command, String prefix, Path usualFile) {
        static final Family NODE = new Family("serve", "biolattice.", Path.of("config", "application.properties"));
        static final Family TRAINING =
                new Family("train", "biolattice.train.", Path.of("config", "training.properties"));

        String key(OptionSpec option) {
            return prefix + option.longestName().substring(2);
        }

        Set<String> keys(CommandSpec root) {
            return requireNonNull(root.subcommands().get(command)).getCommandSpec().options().stream()
                    .filter(option -> !Set.of("--check", "--overwrite").contains(option.longestName()))
                    .map(this::key)
                    .collect(Collectors.toSet());
        }
    }

    private final List<String> words;
    private final Map<String, String> environment;
    private @Nullable Properties file;

    public Settings(String[] words, Map<String, String> environment) {
        this.words = List.of(words);
        this.environment = environment;
    }

    @Override
    public @Nullable String defaultValue(ArgSpec argument) {
        if (!(argument instanceof OptionSpec option)
                || option.command().findOption(FILE_OPTION) == null
                || option.usageHelp()
                || option.versionHelp()) {
            return null;
        }
        Family family = option.command().name().equals(Family.TRAINING.command()) ? Family.TRAINING : Family.NODE;
        Set<String> keys = family.keys(option.command().root());
        String key = family.key(option);
        if (!keys.contains(key)) {
            return null;
        }
        if (file == null) {
            file = readFile(option.command().commandLine(), family, keys);
            if (option.command().name().equals(family.command())) {
                requireNoMisspelling(option.command().commandLine(), keys);
            }
        }
        return Stream.of(System.getProperty(key), environment.get(variable(key)), unquoted(file.getProperty(key, "")))
                .filter(value -> value != null && !value.isBlank())
                .map(String::strip)
                .findFirst()
                .orElse(null);
    }

    private Properties readFile(CommandLine command, Family family, Set<String> keys) {
        var properties = new Properties();
        Optional<Path> path =
                namedFile(family).or(() -> Optional.of(family.usualFile()).filter(Files::isRegularFile));
        if (path.isPresent()) {
            try {
                properties.load(new StringReader(withLoneBackslashesKept(TextFiles.read(path.get()))));
            } catch (IOException | IllegalArgumentException e) {
                throw new CommandLine.ParameterException(
                        command, "cannot read the settings file: " + Causes.describe(e), e);
            }
            for (String key : properties.stringPropertyNames()) {
                // Quarkus reads its own settings only from the usual file.
                if (!keys.contains(key)
                        && !(key.startsWith("quarkus.") && path.get().equals(Family.NODE.usualFile()))) {
                    throw new CommandLine.ParameterException(command, "unknown setting " + key + " in " + path.get());
                }
            }
        }
        return properties;
    }

    /** People quote values as they would in a shell. */
    private static String unquoted(String value) {
        return value.strip().replaceFirst("(?s)^([\"'])(.*)\\1$", "$2");
    }

    /** The format drops a backslash before a letter, but in a setting that is a pattern's or a Windows path's own. */
    private static String withLoneBackslashesKept(String text) {
        return BACKSLASH
                .matcher(text)
                .replaceAll(found -> Matcher.quoteReplacement(found.group(1) == null ? "\\\\" : found.group()));
    }

    /**
     * The environment holds other people's names too, such as Kubernetes' for a service, so only one that is a slip
     * away from a setting stops the program.
     */
    private void requireNoMisspelling(CommandLine command, Set<String> keys) {
        Set<String> variables = Stream.concat(
                        keys.stream().map(Settings::variable), Stream.of(Secret.DATABASE_PASSWORD, Secret.OIDC_SECRET))
                .collect(Collectors.toSet());
        Map.of(environment.keySet(), variables, System.getProperties().stringPropertyNames(), keys)
                .forEach((given, known) -> {
                    for (String name : given) {
                        Optional<String> meant = known.stream()
                                .filter(setting -> isSlipFor(name, setting))
                                .sorted()
                                .findFirst();
                        if (meant.isPresent() && !known.contains(name)) {
                            throw new CommandLine.ParameterException(
                                    command, "unknown setting " + name + "; is it " + meant.get() + "?");
                        }
                    }
                });
    }

    /** At most one wrong, missing, extra or swapped letter in a short name, and two in a long one. */
    private static boolean isSlipFor(String name, String setting) {
        String a = variable(name).replace("_", "");
        String b = variable(setting).replace("_", "");
        int[][] edits = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                edits[i][j] = i == 0 || j == 0
                        ? i + j
                        : Math.min(
                                Math.min(edits[i - 1][j], edits[i][j - 1]) + 1,
                                edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1));
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
                }
            }
        }
        return edits[a.length()][b.length()] <= (b.length() - "biolattice".length() > 6 ? 2 : 1);
    }

    /** Defaults are asked for while the words are still being parsed, so this one option is found by hand. */
    private Optional<Path> namedFile(Family family) {
        for (int i = 0; i < words.size(); i++) {
            if (words.get(i).startsWith(FILE_OPTION + "=")) {
                return Optional.of(Path.of(words.get(i).substring(FILE_OPTION.length() + 1)));
            }
            if (words.get(i).equals(FILE_OPTION) && i + 1 < words.size()) {
                return Optional.of(Path.of(words.get(i + 1)));
            }
        }
        return Optional.ofNullable(environment.get(variable(family.prefix() + "config")))
                .filter(value -> !value.isBlank())
                .map(Path::of);
    }

    private static String variable(String key) {
        return key.toUpperCase(Locale.ROOT).replaceAll("[.-]", "_");
    }
}
