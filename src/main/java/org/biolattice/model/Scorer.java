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
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.biolattice.cube.MicroCube;
import org.biolattice.dicom.Causes;
import org.biolattice.dicom.Folders;
import org.tensorflow.proto.ConfigProto;
import org.tensorflow.proto.GPUOptions;

/** A model folder, loaded once on DJL's TensorFlow engine. Thread-safe. */
public final class Scorer implements AutoCloseable {
    /** The name of the optional second output: Grad-CAM on a coarse lattice, for each logit. */
    public static final String EVIDENCE = "evidence";

    public record Explained(Score score, Explanation explanation) {}

    /** The evidence is empty if the model gives none. */
    private record Output(double[] logits, float[] evidence) {}

    private final ModelCard card;
    private final String digest;
    private final Model model;

    private Scorer(ModelCard card, String digest, Model model) {
        this.card = card;
        this.digest = digest;
        this.model = model;
    }

    public static Scorer load(Path folder) throws IOException {
        return load(folder, Processor.AUTO);
    }

    /** Also scores one blank cube, so a model that does not fit its card fails here and not on a patient. */
    public static Scorer load(Path folder, Processor processor) throws IOException {
        var files = new ModelFolder(folder);
        ModelCard card = files.card();
        Engine engine = Engines.tensorFlow();
        Device device = processor.on(engine);
        var scorer = new Scorer(card, files.digest(), engine.newModel("model", device));
        try {
            scorer.model.load(folder.toAbsolutePath(), null, Map.of("ConfigProto", sessionOn(device)));
            int size = card.recipe().size();
            scorer.run(new float[MicroCube.CHANNELS * size * size * size]);
            return scorer;
        } catch (MalformedModelException | IOException | RuntimeException e) {
            scorer.close();
            throw new ModelException("the model at " + folder + " cannot be used: " + Causes.describe(e), e);
        }
    }

    /** The model that ships inside the program. */
    public static Scorer loadBundled() throws IOException {
        return loadBundled(Processor.AUTO);
    }

    public static Scorer loadBundled(Processor processor) throws IOException {
        // TensorFlow reads only from a folder; the weights are constants in the graph, so the copy can go at once.
        Path folder = Files.createTempDirectory("biolattice-model");
        try {
            return load(ModelFolder.unpackBundled(folder).path(), processor);
        } finally {
            Folders.delete(folder);
        }
    }

    public static double probability(double logit) {
        return 1 / (1 + Math.exp(-logit));
    }

    public ModelCard card() {
        return card;
    }

    /** SHA-256 of the card and the weights, in hexadecimal. */
    public String digest() {
        return digest;
    }

    /** The CPU or the GPU. */
    public Processor processor() {
        return model.getNDManager().getDevice().isGpu() ? Processor.GPU : Processor.CPU;
    }

    public double logit(MicroCube cube) throws ModelException {
        return score(cube).logit();
    }

    /** Takes a cube as woven, and normalises it and calibrates the answer as the card says. */
    public Score score(MicroCube cube) throws ModelException {
        return calibrated(run(input(cube)));
    }

    /** By Grad-CAM if the model gives it, which costs nothing; otherwise by occlusion. */
    public Explained explain(MicroCube cube) throws ModelException {
        float[] input = input(cube);
        Output output = run(input);
        Score score = calibrated(output);
        int count = output.logits().length;
        int reported = count == 1 ? 0 : score.reportedClass();
        int cells = output.evidence().length / count;
        return new Explained(
                score,
                cells == 0
                        ? Occlusion.explain(
                                input, cube.size(), blanked -> run(blanked).logits()[reported])
                        : Explanation.of(
                                Explanation.Method.GRAD_CAM,
                                Arrays.copyOfRange(output.evidence(), reported * cells, (reported + 1) * cells),
                                cube.size()));
    }

    @Override
    public void close() {
        model.close();
    }

    private float[] input(MicroCube cube) throws ModelException {
        if (cube.size() != card.recipe().size()) {
            throw new ModelException("model " + card.name() + " takes cubes of size "
                    + card.recipe().size() + ", not " + cube.size());
        }
        return card.recipe().normalisation().apply(cube);
    }

    private Score calibrated(Output output) {
        return Objects.requireNonNullElse(card.calibration(), Calibration.NONE).apply(output.logits());
    }

    private Output run(float[] input) throws ModelException {
        int size = card.recipe().size();
        try (NDManager arrays = model.getNDManager().newSubManager();
                Predictor<NDList, NDList> predictor = model.newPredictor(new NoopTranslator());
                NDList outputs = predictor.predict(
                        new NDList(arrays.create(input, new Shape(1, MicroCube.CHANNELS, size, size, size))))) {
            return read(outputs);
        } catch (TranslateException e) {
            throw new ModelException(
                    "model " + card.name() + " cannot score a cube of size " + size + ": " + Causes.describe(e), e);
        }
    }

    private Output read(NDList outputs) throws ModelException {
        int wanted = ModelCard.logitsFor(card.classNames().size());
        List<NDArray> answers = outputs.stream()
                .filter(output -> !EVIDENCE.equals(output.getName()))
                .toList();
        float[] logits = answers.size() == 1 ? answers.get(0).toFloatArray() : new float[0];
        double[] finite = IntStream.range(0, logits.length)
                .mapToDouble(i -> logits[i])
                .filter(Double::isFinite)
                .toArray();
        if (logits.length != wanted || finite.length != wanted) {
            throw new ModelException("model %s does not give %s for a cube of size %d, as a card with %d classes needs"
                    .formatted(
                            card.name(),
                            wanted == 1 ? "one finite logit" : wanted + " finite logits",
                            card.recipe().size(),
                            card.classNames().size()));
        }
        NDArray evidence = outputs.get(EVIDENCE);
        if (evidence == null) {
            return new Output(finite, new float[0]);
        }
        long side = evidence.getShape().isScalar() ? 0 : evidence.getShape().tail();
        if (!evidence.getShape().equals(new Shape(1, wanted, side, side, side))) {
            throw new ModelException("model " + card.name() + " gives evidence of shape " + evidence.getShape()
                    + ", not [1, logits, N, N, N]");
        }
        return new Output(finite, evidence.toFloatArray());
    }

    /** TensorFlow takes all the memory of any GPU that it sees, unless it is told otherwise. */
    private static ConfigProto sessionOn(Device device) {
        return ConfigProto.newBuilder()
                .putDeviceCount("GPU", device.isGpu() ? 1 : 0)
                .setAllowSoftPlacement(true)
                .setGpuOptions(GPUOptions.newBuilder().setAllowGrowth(true))
                .build();
    }
}
