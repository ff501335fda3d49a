package org.biolattice.cli.options;

import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.biolattice.analysis.phases.SiteRules;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The settings file, and a site's rules for choosing series. */
public final class SiteOptions {
    // Read by Settings, before options are assigned.
    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "Settings file (default: config/application.properties, if it exists).")
    @Nullable
    Path file;

    @Option(
            names = "--include-series",
            paramLabel = "REGEX",
            description = "Take the phases only from series whose description has this.")
    private @Nullable Pattern include;

    @Option(
            names = "--exclude-series",
            paramLabel = "REGEX",
            description = "Leave out series whose description has this.")
    private @Nullable Pattern exclude;

    @Option(
            names = "--pre-series",
            paramLabel = "REGEX",
            description = "A series whose description has this is pre-contrast.")
    private @Nullable Pattern pre;

    @Option(names = "--assume-breast", description = "Take every study for a breast study, whatever its headers say.")
    private boolean assumeBreast;

    public SiteRules rules(List<Integer> seriesNumbers) {
        return new SiteRules(include, exclude, pre, seriesNumbers, assumeBreast);
    }
}
