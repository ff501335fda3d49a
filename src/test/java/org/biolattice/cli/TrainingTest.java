package org.biolattice.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.cli.research.HyperparameterOptions;
import org.biolattice.cli.terminal.Converters;
import org.biolattice.cube.CubeFile;
import org.biolattice.cube.MicroCube;
import org.biolattice.model.Scorer;
import org.biolattice.testing.ClassedCubes;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** Small cubes and a narrow network keep these quick. */
class TrainingTest {
    @TempDir
    static Path folder;

    private static ClassedCubes cohort;
    private static Path model;
    private static JsonNode figures;

    @BeforeAll
    static void trainOnPhantoms() throws IOException {
        cohort = new ClassedCubes(folder, 100, 16);
        model = folder.resolve("model");
        figures = train(cohort.labels, model, "--epochs", 10);
    }

    @Test
    void theModelLearnsAndItsTestFiguresAreThoseThatEvaluateGives() throws IOException {
        assertThat(figures.get("auc").asDouble()).isGreaterThanOrEqualTo(0.9);
        assertThat(evaluate(cohort.labels, "--split", "test").get("outcomes")).isEqualTo(figures.get("outcomes"));
        assertThat(TestData.json(model.resolve("training.json"))
                        .get("split")
                        .valueStream()
                        .map(JsonNode::size))
                .containsExactly(64, 16, 20);
        assertThat(TestData.json(model.resolve("training.json"))
                        .get("split")
                        .valueStream()
                        .flatMap(JsonNode::valueStream))
                .doesNotHaveDuplicates();
        assertThat(model.resolve("card.json")).content().doesNotContain("Phantom_");
        assertThat(model.resolve("evaluation.html")).content().contains("ROC curve", "<polyline", Analysis.NOTICE);
    }

    @Test
    void theTestSplitsCubesChangeNothingThatIsChosen() throws IOException {
        var other = new ClassedCubes(folder.resolve("other"), 20, 8);
        Object[] words = {
            "train",
            other.folder,
            "--labels",
            other.labels,
            "--width",
            2,
            "--epochs",
            2,
            "--overwrite",
            "--out",
            folder.resolve("twin")
        };
        Commands.run(words).succeeded();
        JsonNode before = TestData.json(folder.resolve("twin/card.json"));
        for (JsonNode id : TestData.json(folder.resolve("twin/training.json")).at("/split/test")) {
            Files.copy(
                    other.folder.resolve("Phantom_001_lattice.npy"),
                    other.folder.resolve(id.asText() + "_lattice.npy"),
                    StandardCopyOption.REPLACE_EXISTING);
        }
        assertThat(Commands.run(words).succeeded().err()).contains("the very same cube");

        Stream.of("threshold", "calibration", "trainingCubes", "trainingData")
                .forEach(key -> assertThat(assertDoesNotThrow(() -> TestData.json(folder.resolve("twin/card.json")))
                                .get(key))
                        .isEqualTo(before.get(key)));
    }

    @Test
    void withShuffledLabelsTheIntervalIncludesChance() throws IOException {
        List<String> ids = new ArrayList<>(cohort.ids);
        Collections.shuffle(ids, new Random(1));
        Path shuffled = Files.writeString(
                folder.resolve("shuffled.csv"),
                IntStream.range(0, ids.size())
                        .mapToObj(i -> ids.get(i) + "," + i % 2)
                        .collect(Collectors.joining("\n", "Patient ID,Label\n", "")));

        JsonNode interval =
                train(shuffled, folder.resolve("shuffled"), "--epochs", 3).get("aucInterval");

        assertThat(0.5).isBetween(interval.get(0).asDouble(), interval.get(1).asDouble());
    }

    @Test
    void evaluateWarnsOfSeenPatientsAndLeavesAucUndefinedForOneClass() throws IOException {
        JsonNode all = evaluate(cohort.labels);
        assertThat(all.get("warnings").toString()).contains("trained on 80 of these 100 patients");
        assertThat(all.at("/unseen/auc")).isEqualTo(figures.get("auc"));

        JsonNode one = evaluate(Files.writeString(
                folder.resolve("one.csv"), "Patient ID,Label\nPhantom_002,smooth\nPhantom_004,Smooth"));
        assertThat(one.get("auc").isNull()).isTrue();
    }

    @Test
    void fourClassesAreCrossValidatedAndReported() throws IOException {
        Path out = folder.resolve("four");
        JsonNode four = train(
                cohort.labels,
                out,
                "--epochs",
                1,
                "--label-column",
                "quarter",
                "--label-rule",
                "<b>a=0;b=1;c=2;d=3",
                "--folds",
                2);

        assertThat(four.get("confusion").size()).isEqualTo(4);
        assertThat(four.at("/crossValidation/pooled/outcomes").findValuesAsText("patientId"))
                .hasSize(80)
                .doesNotHaveDuplicates()
                .doesNotContainAnyElementsOf(four.get("outcomes").findValuesAsText("patientId"));
        assertThat(out.resolve("evaluation.html"))
                .content()
                .contains("&lt;b&gt;a")
                .doesNotContain("<b>");
        JsonNode lesion =
                Commands.firstLesion(Commands.analyze(folder, new SmallStudy().write(folder), "--model", out));
        assertThat(lesion.get("probabilities")
                        .valueStream()
                        .mapToDouble(JsonNode::asDouble)
                        .sum())
                .isCloseTo(1, within(1e-9));
        assertThat(lesion.get("probabilities").get(lesion.get("className").asText()))
                .isEqualTo(lesion.get("probability"));

        Files.copy(model.resolve("card.json"), out.resolve("card.json"), StandardCopyOption.REPLACE_EXISTING);
        assertThat(Commands.run("model", "check", out).err()).contains("does not give one finite logit");
    }

    @Test
    void aRunThatWasKilledAfterItsLastEpochFinishes() throws IOException {
        Files.delete(model.resolve("card.json"));

        assertThat(train(cohort.labels, model, "--epochs", 10)).isEqualTo(figures);
    }

    @Test
    void anotherRunsFolderIsKept() {
        Tools.Outcome outcome = Commands.run(
                "train",
                cohort.folder,
                "--labels",
                cohort.labels,
                "--out",
                model,
                "--config",
                "config/training.properties");

        assertThat(outcome.err()).contains("holds a run with other settings");
        assertThat(model.resolve("card.json")).exists();
    }

    @Test
    void theHyperparameterFileHoldsEveryDefault() throws IOException {
        var fromFile = new Properties();
        fromFile.load(new StringReader(Files.readString(Path.of("config/training.properties"))));
        var defaults = new HyperparameterOptions();
        var configured = new HyperparameterOptions();
        var options = new CommandLine(configured);
        Converters.register(options);
        fromFile.remove("biolattice.train.device");
        options.parseArgs(fromFile.entrySet().stream()
                .map(entry -> entry.toString().replace("biolattice.train.", "--"))
                .toArray(String[]::new));

        assertThat(configured).usingRecursiveComparison().isEqualTo(defaults);
        assertThat(fromFile).hasSize(options.getCommandSpec().options().size() - 1);
    }

    @Test
    void predictGivesASpreadAndWarnsOfAStrangeCube() throws IOException {
        float[] noise = new float[3 * 16 * 16 * 16];
        var random = new Random(1);
        IntStream.range(0, noise.length).forEach(i -> noise[i] = random.nextFloat());
        try (OutputStream out = Files.newOutputStream(folder.resolve("noise.npy"))) {
            new MicroCube(16, noise).write(out);
        }

        Tools.Outcome outcome = Commands.run(
                "predict",
                cohort.folder.resolve("Phantom_002_lattice.npy"),
                folder.resolve("noise.npy"),
                cohort.labels,
                "--model",
                model,
                "--json");

        List<JsonNode> lines = TestData.JSON
                .readerFor(JsonNode.class)
                .<JsonNode>readValues(outcome.out())
                .readAll();
        assertThat(lines.get(0).at("/uncertainty/deviation").asDouble()).isPositive();
        assertThat(lines.get(0).get("warnings").toString()).doesNotContain("far from");
        assertThat(lines.get(1).get("warnings").toString()).contains("far from the training data");
        assertThat(lines.get(2).get("error").asText()).contains("neither a NumPy file");
        assertThat(outcome.exitCode()).isEqualTo(1);
    }

    @Test
    void thePrototypesWeightsGiveItsLogits() throws IOException {
        Path imported = folder.resolve("imported");
        Commands.run("model", "import", TestData.path("network/random_weights.pth"), "--out", imported)
                .succeeded();

        Map<String, JsonNode> expected = new HashMap<>();
        TestData.json(TestData.path("network/logits.json")).forEachEntry(expected::put);
        try (Scorer scorer = Scorer.load(imported)) {
            assertThat(expected)
                    .hasSize(8)
                    .allSatisfy((name, logit) -> assertThat(assertDoesNotThrow(
                                    () -> scorer.logit(CubeFile.read(TestData.path("cubes/" + name)))))
                            .isCloseTo(logit.asDouble(), within(1e-3)));
        }
        assertThat(Commands.run(
                                "model",
                                "import",
                                TestData.path("cubes/Breast_MRI_001_lattice.pt"),
                                "--out",
                                folder.resolve("none"))
                        .err())
                .contains("prep.0.weight is missing");
    }

    private static JsonNode train(Path labels, Path out, Object... options) throws IOException {
        return TestData.JSON.readTree(Commands.run(Stream.concat(
                                Stream.of(
                                        "train",
                                        cohort.folder,
                                        "--labels",
                                        labels,
                                        "--out",
                                        out,
                                        "--width",
                                        8,
                                        "--json"),
                                Arrays.stream(options))
                        .toArray())
                .succeeded()
                .out());
    }

    private static JsonNode evaluate(Path labels, Object... options) throws IOException {
        return TestData.JSON.readTree(Commands.run(Stream.concat(
                                Stream.of("evaluate", cohort.folder, "--labels", labels, "--model", model, "--json"),
                                Arrays.stream(options))
                        .toArray())
                .succeeded()
                .out());
    }
}
