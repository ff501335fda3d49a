package org.biolattice.cli.research;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.biolattice.cli.options.DeviceOption;
import org.biolattice.cli.terminal.ProgressLine;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.cohort.BoxTable;
import org.biolattice.cohort.bundled.BundledModel;
import org.biolattice.cohort.bundled.TrainingPatients;
import org.biolattice.cube.Normalisation;
import org.biolattice.files.Folders;
import org.biolattice.files.PendingOutput;
import org.biolattice.model.ModelCard;
import org.biolattice.model.Scorer;
import org.biolattice.model.segmenter.NnUnetFolder;
import org.biolattice.model.segmenter.NnUnetImport;
import org.biolattice.model.segmenter.SegmenterCard;
import org.biolattice.model.training.PrototypeWeights;
import org.biolattice.model.training.SavedModelWriter;
import org.biolattice.model.training.Weights;
import org.biolattice.text.Causes;
import org.biolattice.text.Phrases;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "model",
        description = "Import, check and make models.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {
            ModelCommand.Import.class,
            ModelCommand.Verify.class,
            ModelCommand.Rebuild.class,
            RebuildAnatomyCommand.class
        })
public final class ModelCommand {

    static String nameFor(@Nullable String given, Path folder) {
        String name = Causes.oneLine(
                given != null ? given : Folders.nameOf(folder.toAbsolutePath().normalize()));
        if (name.isEmpty() || name.length() > 64) {
            throw new IllegalArgumentException("a model's name has 1 to 64 characters; give one with --name");
        }
        return name;
    }

    @Command(
            name = "import",
            sortOptions = false,
            description =
                    "Make a segmenter from an nnU-Net v2 model, or a model from the Python prototype's weights. Nothing in them is run.")
    static final class Import extends Subcommand {
        @Parameters(
                paramLabel = "SOURCE",
                description = "nnU-Net's model folder or its zip; or the prototype's state_dict.")
        private Path weights;

        @Option(
                names = "--channels",
                split = ",",
                paramLabel = "PHASE",
                description = "For nnU-Net: pre, post1, post2 or subtraction for each input (default: by their names).")
        private List<String> channels = new ArrayList<>();

        @Option(
                names = "--labels",
                split = ",",
                paramLabel = "NAME=MEANING",
                description = "For nnU-Net: lesion, gland, breast or other for a label (default: by its name).")
        private Map<String, SegmenterCard.Meaning> meanings = new HashMap<>();

        @Option(
                names = "--origin",
                paramLabel = "TEXT",
                description = "For nnU-Net: who trained it on what, for every result to name.")
        private @Nullable String origin;

        @Option(names = "--licence", paramLabel = "TEXT", description = "For nnU-Net: the licence of its weights.")
        private @Nullable String licence;

        @Option(names = "--out", required = true, paramLabel = "MODEL", description = "A new folder for the model.")
        private Path out;

        @Option(
                names = "--name",
                paramLabel = "NAME",
                description = "The name that results give the model (default: the folder's).")
        private @Nullable String name;

        @Option(
                names = "--classes",
                split = ",",
                paramLabel = "NAME",
                description = "The classes, the negative one first (default: luminal-like,other subtype).")
        private List<String> classNames = List.of("luminal-like", "other subtype");

        @Option(
                names = "--threshold",
                paramLabel = "P",
                description = "The probability from which the second class is named (default: ${DEFAULT-VALUE}).")
        private double threshold = 0.75;

        @Mixin
        private RecipeOptions recipe;

        @Override
        protected void run() throws IOException {
            if (!PendingOutput.isFreeForFolder(out)) {
                throw new IOException(out + " is not a new or empty folder");
            }
            if (NnUnetFolder.recognises(weights)) {
                importSegmenter();
            } else {
                importPrototype();
            }
        }

        private void importSegmenter() throws IOException {
            SegmenterCard card;
            try (var bar = new ProgressLine("Importing")) {
                card = new NnUnetImport(fromOptions(() -> nameFor(name, out)), origin, licence, channels, meanings)
                        .run(weights, out, bar::update);
            }
            String folds = String.join(", ", requireNonNull(card.folds()).keySet());
            String labels = Phrases.joined(
                    card.labels(),
                    ", ",
                    label -> label.name() + "=" + label.meaning().label());
            String channels = String.join(", ", card.channels());
            String told = "Segmenter %s is in %s, with folds %s. It takes %s, and its labels mean %s. Its licence: %s.";
            out().println(Causes.oneLine(told.formatted(card.name(), out, folds, channels, labels, card.licence())));
            out().println("If any of that is wrong, correct its card.json.");
        }

        private void importPrototype() throws IOException {
            ModelCard card = fromOptions(() -> new ModelCard(
                    nameFor(name, out),
                    "Tell among " + String.join(", ", classNames),
                    classNames,
                    recipe.recipe(Normalisation.GLOBAL),
                    threshold,
                    "Unknown: the weights were imported from " + Causes.oneLine(Folders.nameOf(weights)) + ".",
                    false,
                    Map.of(),
                    List.of(
                            "Its performance has not been measured here, and its probabilities are not calibrated.",
                            "The prototype's crops can miss the tumour, so weights trained on them may not suit these cubes."),
                    null,
                    null,
                    null,
                    null));
            Weights read = PrototypeWeights.read(weights, classNames.size());
            try (var staged = new PendingOutput(out)) {
                SavedModelWriter.write(read, card.recipe().size(), staged.path());
                card.withPerformance(Map.of("parameters", read.parameterCount()))
                        .write(staged.path());
                Scorer.load(staged.path()).close();
                staged.commit();
            }
            out().println("Model " + card.name() + ", of " + read.parameterCount() + " parameters, is in " + out
                    + ". Check that its card.json describes it.");
        }
    }

    @Command(name = "check", description = "Load a model, and try it against its card.")
    static final class Verify extends Subcommand {
        @Parameters(paramLabel = "MODEL", description = "A model folder.")
        private Path model;

        @Mixin
        private DeviceOption device;

        @Override
        protected void run() throws IOException {
            try (Scorer scorer = device.load(model)) {
                ModelCard card = scorer.card();
                out().println(Causes.oneLine("Model " + card.name() + " fits its card, on the "
                        + scorer.processor().name() + ": classes " + card.classNames() + "; "
                        + card.recipe().describe()));
            }
        }
    }

    @Command(
            name = "rebuild",
            sortOptions = false,
            description = "Train the bundled model again, on phantoms and any patients. It takes about an hour.")
    static final class Rebuild extends Subcommand {
        @Option(names = "--out", required = true, paramLabel = "MODEL", description = "The model folder to write.")
        private Path out;

        @Option(
                names = "--phantoms",
                paramLabel = "N",
                description =
                        "How many plain phantoms to train on; three times as many varied ones are added (default: ${DEFAULT-VALUE}).")
        private int phantoms = 50;

        @ArgGroup(exclusive = false)
        private @Nullable Patients patients;

        static final class Patients {
            @Option(
                    names = "--cohort",
                    required = true,
                    paramLabel = "COHORT",
                    description = "A folder of patients to train on too.")
            private Path cohort;

            @Option(names = "--boxes", required = true, paramLabel = "TABLE", description = "Their lesions' boxes.")
            private Path boxes;

            @Option(
                    names = "--source",
                    required = true,
                    paramLabel = "TEXT",
                    description = "Their collections in a few words, for every result to name.")
            private String source;

            @Option(
                    names = "--credit",
                    required = true,
                    paramLabel = "TEXT",
                    description = "The full credit and licences, for the card and the reports.")
            private String credit;
        }

        @Option(
                names = "--folds",
                paramLabel = "N",
                description = "Folds of the cross-validation by patient, or 0 for none (default: ${DEFAULT-VALUE}).")
        private int folds = 3;

        @Override
        protected void run() throws IOException {
            if (phantoms < 1 || folds < 0 || folds == 1) {
                throw wrongUsage("--phantoms must be at least 1, and --folds 0 or at least 2");
            }
            TrainingPatients real = patients == null
                    ? null
                    : new TrainingPatients(
                            patients.cohort, BoxTable.read(patients.boxes), patients.source, patients.credit);
            ModelCard card = BundledModel.build(BundledModel.PLAN, phantoms, real, folds, out, err()::println);
            card.performance().forEach((name, value) -> out().println(name + ": " + value));
        }
    }
}
