package org.biolattice.model;

import ai.djl.Device;
import ai.djl.MalformedModelException;
import ai.djl.Model;
import ai.djl.engine.Engine;
import ai.djl.inference.Predictor;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import ai.djl.translate.NoopTranslator;
import ai.djl.translate.TranslateException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.biolattice.cube.MicroCube;
import org.biolattice.text.Causes;

/** A SavedModel on DJL's TensorFlow engine, held to what its card says. Thread-safe. */
final class Network implements AutoCloseable {
    /** Beyond this a float's probability is 0 or 1, and its logit infinite. */
    private static final double LEAST_PROBABILITY = 1e-7;

    /** The evidence is empty if the model gives none. */
    record Answer(double[] logits, float[] evidence) {}

    private final ModelCard card;
    private final Model model;
    private final int size;
    private boolean channelsLast;

    private Network(ModelCard card, Model model) {
        this.card = card;
        this.model = model;
        size = card.recipe().size();
    }

    /** A stranger's network is also tried, so one that does not fit its card fails here and not on a patient. */
    static Network load(Path folder, ModelCard card, Processor processor, boolean bundled) throws IOException {
        Engine engine = Engines.tensorFlow();
        Device device = processor.on(engine);
        var network = new Network(card, engine.newModel("model", device));
        try {
            network.model.load(folder.toAbsolutePath(), null, Engines.sessionOn(device));
            network.readInputShape();
            // The first run also optimises the graph, which is better done while a study is still being read.
            Answer blank = network.run(new float[MicroCube.CHANNELS * network.size * network.size * network.size]);
            if (!bundled) {
                network.requireLogits(blank);
            }
            return network;
        } catch (MalformedModelException | IOException | RuntimeException e) {
            network.close();
            throw new ModelException("the model at " + folder + " cannot be used: " + Causes.describe(e), e);
        }
    }

    boolean isOnGpu() {
        return model.getNDManager().getDevice().isGpu();
    }

    /** Takes a normalised cube. */
    Answer run(float[] input) throws ModelException {
        try (NDManager arrays = model.getNDManager().newSubManager();
                Predictor<NDList, NDList> predictor = model.newPredictor(new NoopTranslator());
                NDList outputs = predictor.predict(new NDList(
                        arrays.create(channelsLast ? interleaved(input) : input, inputShape(channelsLast))))) {
            return read(outputs);
        } catch (TranslateException e) {
            throw new ModelException(
                    "model " + card.name() + " cannot score a cube of size " + size + ": " + Causes.describe(e), e);
        }
    }

    @Override
    public void close() {
        model.close();
    }

    /** TensorFlow itself would run many networks on a cube of any size. */
    private void readInputShape() throws ModelException {
        List<Shape> inputs = model.describeInput().values();
        channelsLast = !Engines.takes(inputs, inputShape(false));
        if (channelsLast && !Engines.takes(inputs, inputShape(true))) {
            throw new ModelException("it takes " + inputs + ", but its card calls for a cube of size " + size + ": "
                    + inputShape(false) + " or " + inputShape(true));
        }
    }

    /** A probability that is taken for a logit would give scores that are wrong and yet look right. */
    private void requireLogits(Answer blank) throws ModelException {
        if (card.output() != null || blank.evidence().length > 0) {
            return;
        }
        var random = new Random(1);
        List<Double> seen =
                new ArrayList<>(Arrays.stream(blank.logits()).boxed().toList());
        for (int level : new int[] {-50, 50}) {
            float[] wild = new float[MicroCube.CHANNELS * size * size * size];
            IntStream.range(0, wild.length).forEach(i -> wild[i] = (float) (level + 50 * random.nextGaussian()));
            Arrays.stream(run(wild).logits()).forEach(seen::add);
        }
        if (seen.stream().allMatch(value -> value >= 0 && value <= 1)
                && Set.copyOf(seen).size() > blank.logits().length) {
            throw new ModelException(
                    "it seems to give probabilities; add \"output\": \"probabilities\" or \"logits\" to its card");
        }
    }

    private Answer read(NDList outputs) throws ModelException {
        int wanted = ModelCard.logitsFor(card.classNames().size());
        List<NDArray> answers = outputs.stream()
                .filter(output -> !Scorer.EVIDENCE.equals(output.getName()))
                .toList();
        float[] given = answers.size() == 1 ? answers.get(0).toFloatArray() : new float[0];
        double[] logits = IntStream.range(0, given.length)
                .mapToDouble(i -> asLogit(given[i], wanted))
                .filter(Double::isFinite)
                .toArray();
        if (given.length != wanted || logits.length != wanted) {
            throw new ModelException("model %s does not give %s for a cube of size %d, as a card with %d classes needs"
                    .formatted(
                            card.name(),
                            wanted == 1 ? "one finite logit" : wanted + " finite logits",
                            size,
                            card.classNames().size()));
        }
        NDArray evidence = outputs.get(Scorer.EVIDENCE);
        if (evidence == null) {
            return new Answer(logits, new float[0]);
        }
        long side = evidence.getShape().isScalar() ? 0 : evidence.getShape().tail();
        if (!evidence.getShape().equals(new Shape(1, wanted, side, side, side))) {
            throw new ModelException("model " + card.name() + " gives evidence of shape " + evidence.getShape()
                    + ", not [1, logits, N, N, N]");
        }
        return new Answer(logits, evidence.toFloatArray());
    }

    private double asLogit(float given, int count) {
        if (card.output() != ModelCard.Output.PROBABILITIES) {
            return given;
        }
        double probability = Math.max(LEAST_PROBABILITY, Math.min(1 - LEAST_PROBABILITY, given));
        return given < 0 || given > 1
                ? Double.NaN
                : Math.log(count == 1 ? probability / (1 - probability) : probability);
    }

    private Shape inputShape(boolean last) {
        return last
                ? new Shape(1, size, size, size, MicroCube.CHANNELS)
                : new Shape(1, MicroCube.CHANNELS, size, size, size);
    }

    private static float[] interleaved(float[] input) {
        float[] result = new float[input.length];
        int cells = input.length / MicroCube.CHANNELS;
        IntStream.range(0, input.length).forEach(i -> result[i % cells * MicroCube.CHANNELS + i / cells] = input[i]);
        return result;
    }
}
