package org.biolattice.cli.research;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.phantom.MassClass;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.PhantomCohort;
import org.biolattice.phantom.Protocol;
import org.biolattice.phantom.Trait;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "phantom",
        sortOptions = false,
        description = "Write synthetic studies, with tables of their true boxes and labels.")
public final class PhantomCommand extends Subcommand {
    private static final int MAX_LESIONS = 5;

    @Option(
            names = "--out",
            required = true,
            paramLabel = "DIR",
            description = "Gets a folder for each patient, boxes.csv and labels.csv.")
    private Path out;

    @Option(names = "--count", paramLabel = "N", description = "How many patients (default: 1).")
    private int count = 1;

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "The first patient's seed; the next ones count up (default: 1).")
    private long seed = 1;

    @Option(names = "--lesions", paramLabel = "N", description = "Masses in each patient, 0 to 5 (default: 1).")
    private int lesions = 1;

    @Option(
            names = "--varied",
            description = "Vary plane, resolution, fat suppression, noise and motion from patient to patient.")
    private boolean varied;

    @Option(
            names = "--classes",
            description = "Make smooth and irregular masses by turns, named in a Label column, for a model to learn.")
    private boolean classes;

    @Option(
            names = "--traits",
            split = ",",
            paramLabel = "TRAIT",
            description = "What makes every patient harder: any of slim, dense and non_mass.")
    private Set<Trait> traits = new HashSet<>();

    @Option(names = "--phases", paramLabel = "N", description = "Phases, with the pre-contrast one (default: 4).")
    private @Nullable Integer phases;

    @Option(names = "--pixel-mm", paramLabel = "MM", description = "Pixel size (default: 1.2).")
    private @Nullable Double pixelMm;

    @Option(names = "--slice-mm", paramLabel = "MM", description = "Slice spacing (default: 2).")
    private @Nullable Double sliceMm;

    @Override
    protected void run() throws IOException {
        if (count < 1 || seed < 0 || lesions < 0 || lesions > MAX_LESIONS) {
            throw wrongUsage("--count must be at least 1, --seed at least 0, and --lesions from 0 to " + MAX_LESIONS);
        }
        var cohort = new PhantomCohort(out);
        for (int i = 0; i < count; i++) {
            Protocol base = varied ? Protocol.varied(seed + i) : Protocol.STANDARD;
            Protocol protocol = fromOptions(() -> base.withPhases(Objects.requireNonNullElse(phases, base.phases()))
                    .withVoxels(
                            Objects.requireNonNullElse(pixelMm, base.pixelMm()),
                            Objects.requireNonNullElse(sliceMm, base.sliceMm())));
            out().println(cohort.add(
                    new Phantom(seed + i, protocol, lesions, classes ? MassClass.of(seed + i) : null, traits)));
        }
    }
}
