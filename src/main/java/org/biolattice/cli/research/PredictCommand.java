package org.biolattice.cli.research;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.biolattice.analysis.Analysis;
import org.biolattice.cli.options.DeviceOption;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.cohort.CubeFolder;
import org.biolattice.cohort.Manifest;
import org.biolattice.cohort.ModelEvaluation;
import org.biolattice.cube.CubeFile;
import org.biolattice.cube.Recipe;
import org.biolattice.files.JsonFiles;
import org.biolattice.model.ModelCard;
import org.biolattice.model.Prediction;
import org.biolattice.model.Score;
import org.biolattice.model.Scorer;
import org.biolattice.report.wording.Wording;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "predict",
        sortOptions = false,
        description = "Score cubes, with the spread over their flips and turns as uncertainty.")
public final class PredictCommand extends Subcommand {
    @Parameters(arity = "1..*", paramLabel = "CUBE", description = "A .npy or .pt file, or a folder of them.")
    private List<Path> paths;

    @Option(names = "--model", paramLabel = "DIR", description = "A model folder (default: the bundled model).")
    private @Nullable Path model;

    @Option(names = "--json", description = "Print one line of JSON for each cube.")
    private boolean json;

    @Mixin
    private DeviceOption device;

    private final Map<Path, Optional<Manifest>> manifests = new HashMap<>();

    @Override
    protected void run() throws IOException {
        List<Path> files = new ArrayList<>();
        for (Path path : paths) {
            files.addAll(Files.isDirectory(path) ? new CubeFolder(path).files().values() : List.of(path));
        }
        List<String> failures = new ArrayList<>();
        try (Scorer scorer = device.load(model)) {
            for (Path file : files) {
                try {
                    print(file, Prediction.of(scorer, CubeFile.read(file)), scorer.card());
                } catch (IOException e) {
                    String cause = Causes.describe(e);
                    failures.add(cause.startsWith(file.toString()) ? cause : file + ": " + cause);
                    if (json) {
                        out().println(JsonFiles.object()
                                .put("file", file.toString())
                                .put("error", cause));
                    }
                }
            }
            if (!json && failures.size() < files.size()) {
                out().println(scorer.card().caveat());
                out().println(Analysis.NOTICE);
            }
        }
        if (failures.size() > 1) {
            failures.forEach(err()::println);
        }
        if (!failures.isEmpty()) {
            throw new IOException(
                    failures.size() == 1 ? failures.get(0) : failures.size() + " cubes could not be scored");
        }
    }

    private void print(Path file, Prediction prediction, ModelCard card) {
        List<String> warnings = new ArrayList<>(prediction.warnings());
        recipeBeside(file)
                .filter(recipe -> !recipe.weavesLike(card.recipe()))
                .ifPresent(recipe -> warnings.add(ModelEvaluation.mismatch(recipe, card)));
        Score score = prediction.score();
        if (json) {
            ObjectNode line = JsonFiles.object()
                    .put("file", file.toString())
                    .put("logit", score.logit())
                    .put("probability", score.probability())
                    .put("probabilityOf", card.reportedClass(score))
                    .put("className", card.classOf(score));
            line.set("probabilities", JsonFiles.tree(card.probabilities(score)));
            line.set("uncertainty", JsonFiles.tree(prediction.turned()));
            warnings.forEach(line.putArray("warnings")::add);
            out().println(line.put("model", card.name())
                    .put("caveat", card.caveat())
                    .put("notice", Analysis.NOTICE));
        } else {
            out().println(Causes.oneLine("%s: %s. %s; from %s to %s over flips and turns"
                    .formatted(
                            file,
                            card.classOf(score),
                            Wording.fullScore(score, card),
                            Wording.probability(prediction.turned().min()),
                            Wording.probability(prediction.turned().max()))));
        }
        warnings.forEach(warning -> err().println(Causes.oneLine("warning: " + file + ": " + warning)));
    }

    private Optional<Recipe> recipeBeside(Path file) {
        return manifests
                .computeIfAbsent(file.toAbsolutePath().resolveSibling(""), folder -> {
                    try {
                        return Manifest.read(folder);
                    } catch (IOException e) {
                        // Some other program's manifest.json says nothing about this cube.
                        return Optional.empty();
                    }
                })
                .map(manifest -> manifest.recipe().with(Recipe.DEFAULT.normalisation()));
    }
}
