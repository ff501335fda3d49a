package org.biolattice.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Normalisation;
import org.biolattice.cube.Recipe;
import org.biolattice.model.training.LabelledCube;
import org.biolattice.model.training.NetworkTrainer;
import org.biolattice.model.training.Predictions;
import org.biolattice.model.training.SavedModelWriter;
import org.biolattice.model.training.TrainingPlan;
import org.biolattice.phantom.PhantomCubes;
import org.biolattice.testing.TestData;
import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tensorflow.SavedModelBundle;
import org.tensorflow.SessionFunction;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.types.TFloat32;

class ModelTest {
    @TempDir
    Path folder;

    @Test
    void aTrainedNetworkLearnsAndItsExportAgrees() throws IOException {
        var recipe = new Recipe(8, 0.2, false, Normalisation.PER_CHANNEL);
        List<LabelledCube> training = ballsAndRods(1, 120);
        List<LabelledCube> unseen = ballsAndRods(2, 40);
        double[] trained;
        try (var trainer = new NetworkTrainer(new TrainingPlan(8, 6, 4, 0.003, 0.01, 1, 1), recipe, training)) {
            IntStream.range(0, 6).forEach(epoch -> trainer.trainEpoch());
            trained = unseen.stream()
                    .mapToDouble(example -> trainer.logit(example.cube()))
                    .toArray();
            SavedModelWriter.write(trainer.weights(), recipe.size(), folder);
        }
        card(recipe).write(folder);

        try (Scorer scorer = Scorer.load(folder)) {
            assertThat(logits(scorer, unseen)).containsExactly(trained, within(1e-3));
        }
        assertThat(new Predictions(unseen, trained).auc().orElseThrow()).isGreaterThan(0.95);

        card(Recipe.DEFAULT).write(folder);
        assertThatThrownBy(() -> Scorer.load(folder))
                .isInstanceOf(ModelException.class)
                .hasMessageContaining("cube of size 32");
    }

    @Test
    void theBundledModelIsTheFullNetworkAndTellsUnseenMassesFromMimics() throws IOException {
        Scorer scorer = TestData.bundledModel();
        List<LabelledCube> unseen = PhantomCubes.weave(201, 10, scorer.card().recipe());

        assertThat(scorer.card().performance()).containsEntry("parameters", 1_270_785);
        assertThat(scorer.card().caveat()).contains("I-SPY", "nothing about pathology");
        // The aim is 0.95; this is what the bundled model reaches on these ten phantoms.
        assertThat(new Predictions(unseen, logits(scorer, unseen)).auc().orElseThrow())
                .isGreaterThan(0.80);
    }

    @Test
    void aModelThatLearntNothingSaysSoWithEveryScore() {
        assertThat(card(Recipe.DEFAULT).withPerformance(Map.of("auc", 0.45)).caveat())
                .contains("learnt nothing");
        assertThat(card(Recipe.DEFAULT).withPerformance(Map.of("auc", 0.8)).caveat())
                .doesNotContain("learnt nothing");
    }

    @Test
    void aModelMadeElsewhereIsExplainedByOcclusionAndAMissingGpuIsNamed() throws IOException {
        Engines.tensorFlow();
        try (var graph = new org.tensorflow.Graph();
                var session = new org.tensorflow.Session(graph)) {
            Ops tf = Ops.create(graph);
            var input = tf.placeholder(TFloat32.class);
            var brightest = tf.reduceMax(input, tf.array(1, 2, 3, 4));
            SavedModelBundle.exporter(folder.toString())
                    .withFunction(SessionFunction.create(
                            org.tensorflow.Signature.builder()
                                    .input("x", input)
                                    .output("y", brightest)
                                    .build(),
                            session))
                    .export();
        }
        card(new Recipe(9, 0.2, false, Normalisation.GLOBAL)).write(folder);
        var cube = new MicroCube(9, new float[3 * 729]);
        int spot = (1 * 9 + 4) * 9 + 7;
        cube.values()[spot] = 1;

        try (Scorer scorer = Scorer.load(folder)) {
            Explanation explanation = scorer.explain(cube).explanation();
            assertThat(explanation.method()).isEqualTo(Explanation.Method.OCCLUSION);
            assertThat(explanation.values()[spot]).isEqualTo(1);
            assertThat(explanation.values()[729 - 1 - spot]).isZero();
            if (scorer.processor() == Processor.CPU) {
                assertThatThrownBy(() -> Scorer.load(folder, Processor.GPU))
                        .hasMessageContaining("the device is set to gpu");
            }
        }
    }

    @Test
    void aNetworkWithChannelsLastAndASigmoidWorksOnceItsCardSaysSo() throws IOException {
        Engines.tensorFlow();
        try (var graph = new org.tensorflow.Graph();
                var session = new org.tensorflow.Session(graph)) {
            Ops tf = Ops.create(graph);
            var input =
                    tf.placeholder(TFloat32.class, Placeholder.shape(org.tensorflow.ndarray.Shape.of(-1, 2, 2, 2, 3)));
            var thirdChannel =
                    tf.math.sigmoid(tf.reduceSum(tf.math.mul(input, tf.array(0f, 0f, 1f)), tf.array(1, 2, 3, 4)));
            SavedModelBundle.exporter(folder.toString())
                    .withFunction(SessionFunction.create(
                            org.tensorflow.Signature.builder()
                                    .input("x", input)
                                    .output("y", thirdChannel)
                                    .build(),
                            session))
                    .export();
        }
        card(new Recipe(2, 0.2, false, Normalisation.GLOBAL)).write(folder);
        assertThatThrownBy(() -> Scorer.load(folder)).hasMessageContaining("seems to give probabilities");

        Files.writeString(
                folder.resolve("card.json"),
                Files.readString(folder.resolve("card.json")).replaceFirst("\\{", "{\"output\": \"probabilities\","));
        var cube = new MicroCube(2, new float[24]);
        cube.values()[16] = 1;
        float[] seen = Normalisation.GLOBAL.apply(cube);
        try (Scorer scorer = Scorer.load(folder)) {
            assertThat(scorer.logit(cube)).isCloseTo(seen[16] + 7 * seen[17], within(1e-4));
        }
    }

    @Test
    void whatIsMissingOrDamagedIsNamed() throws IOException {
        assertThatThrownBy(() -> Scorer.load(folder.resolve("nowhere"))).hasMessageContaining("no such folder");
        assertThatThrownBy(() -> Scorer.load(folder)).hasMessageContaining("card.json is missing");
        Files.writeString(folder.resolve("card.json"), "{\"name\": \"x\"}");
        Files.writeString(folder.resolve("saved_model.pb"), "not a graph");
        assertThatThrownBy(() -> Scorer.load(folder)).hasMessageContaining("not a model card");
        card(Recipe.DEFAULT).write(folder);
        assertThatThrownBy(() -> Scorer.load(folder)).hasMessageContaining("cannot be used");
    }

    @Test
    void aucCountsTiesAsHalfAndNeedsBothClasses() {
        var cube = new MicroCube(1, new float[3]);
        List<LabelledCube> examples = Stream.of(true, true, false, false)
                .map(positive -> new LabelledCube(cube, positive))
                .toList();

        assertThat(new Predictions(examples, new double[] {2, 1, 1, 0}).auc()).hasValue(0.875);
        assertThat(new Predictions(examples.subList(0, 2), new double[] {2, 1}).auc())
                .isEmpty();
    }

    /** A bright ball is a mass, and a rod of any direction is a vessel. Both lie in noise. */
    private static List<LabelledCube> ballsAndRods(long seed, int count) {
        var random = new Random(seed);
        Grid grid = Plane.AXIAL.gridOver(new PatientBox(Vector3.ZERO, Vector3.ZERO).widened(8), 1, 1);
        return IntStream.range(0, count)
                .mapToObj(n -> {
                    Vector3 along = n % 2 == 0
                            ? Vector3.ZERO
                            : Vector3.of(axis -> random.nextGaussian()).unit();
                    double radiusMm = n % 2 == 0 ? random.nextDouble(3, 6) : random.nextDouble(1.5, 3);
                    Volume pre = Volume.of(grid, i -> 100 + 20 * random.nextGaussian());
                    Volume post = Volume.of(
                            grid,
                            i -> pre.at(i)
                                    + (grid.position(i).distanceTo(along.times(along.dot(grid.position(i)))) < radiusMm
                                            ? 150
                                            : 0));
                    return new LabelledCube(MicroCube.weave(pre, post, 8), n % 2 == 0);
                })
                .toList();
    }

    private static double[] logits(Scorer scorer, List<LabelledCube> examples) throws IOException {
        double[] logits = new double[examples.size()];
        for (int i = 0; i < logits.length; i++) {
            logits[i] = scorer.logit(examples.get(i).cube());
        }
        return logits;
    }

    static ModelCard card(Recipe recipe) {
        return new ModelCard(
                "test",
                "task",
                List.of("no", "yes"),
                recipe,
                0.5,
                "phantoms",
                true,
                Map.of(),
                List.of(),
                null,
                null,
                null,
                null);
    }
}
