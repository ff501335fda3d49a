package org.biolattice.model;

import static java.util.Objects.requireNonNull;

import ai.djl.MalformedModelException;
import ai.djl.Model;
import ai.djl.inference.Predictor;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import ai.djl.translate.NoopTranslator;
import ai.djl.translate.TranslateException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.biolattice.cube.MicroCube;
import org.biolattice.dicom.Causes;
import org.biolattice.dicom.Digests;

/** A model folder, loaded once on DJL's TensorFlow engine. Thread-safe. */
public final class Scorer implements AutoCloseable {
    private static final String GRAPH_FILE = "saved_model.pb";

    private final ModelCard card;
    private final String digest;
    private final Model model;

    private Scorer(ModelCard card, String digest, Model model) {
        this.card = card;
        this.digest = digest;
        this.model = model;
    }

    /** Also scores one blank cube, so a model that does not fit its card fails here and not on a patient. */
    public static Scorer load(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            throw new ModelException("no model at " + folder + ": there is no such folder");
        }
        for (String name : List.of(ModelCard.FILE_NAME, GRAPH_FILE)) {
            if (!Files.isRegularFile(folder.resolve(name))) {
                throw new ModelException("no model at " + folder + ": " + name + " is missing");
            }
        }
        var scorer = new Scorer(
                ModelCard.read(folder), digest(folder), Engines.tensorFlow().newModel("model", ai.djl.Device.cpu()));
        try {
            scorer.model.load(folder.toAbsolutePath());
            int size = scorer.card.recipe().size();
            scorer.logit(new MicroCube(size, new float[MicroCube.CHANNELS * size * size * size]));
            return scorer;
        } catch (MalformedModelException | IOException | RuntimeException e) {
            scorer.close();
            throw new ModelException("the model at " + folder + " cannot be used: " + Causes.describe(e), e);
        }
    }

    /** The model that ships inside the program. */
    public static Scorer loadBundled() throws IOException {
        // TensorFlow reads only from a folder; the weights are constants in the graph, so the copy can go at once.
        Path folder = Files.createTempDirectory("biolattice-model");
        List<String> names = List.of(ModelCard.FILE_NAME, GRAPH_FILE);
        try {
            for (String name : names) {
                try (InputStream resource = Scorer.class.getResourceAsStream("bundled/" + name)) {
                    Files.copy(requireNonNull(resource, name), folder.resolve(name));
                }
            }
            return load(folder);
        } finally {
            for (String name : names) {
                Files.deleteIfExists(folder.resolve(name));
            }
            Files.delete(folder);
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

    /** Takes a cube as woven, and normalises it as the card says. */
    public double logit(MicroCube cube) throws ModelException {
        int size = cube.size();
        try (NDManager arrays = model.getNDManager().newSubManager();
                Predictor<NDList, NDList> predictor = model.newPredictor(new NoopTranslator())) {
            var input = new NDList(arrays.create(
                    card.recipe().normalisation().apply(cube), new Shape(1, MicroCube.CHANNELS, size, size, size)));
            try (NDList output = predictor.predict(input)) {
                float[] logits = output.singletonOrThrow().toFloatArray();
                if (logits.length != 1 || !Float.isFinite(logits[0])) {
                    throw new ModelException(
                            "model " + card.name() + " does not give one finite logit for a cube of size " + size);
                }
                return logits[0];
            }
        } catch (TranslateException e) {
            throw new ModelException(
                    "model " + card.name() + " cannot score a cube of size " + size + ": " + Causes.describe(e), e);
        }
    }

    @Override
    public void close() {
        model.close();
    }

    private static String digest(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder, 2, FileVisitOption.FOLLOW_LINKS)) {
            return Digests.sha256(files.filter(Files::isRegularFile)
                    .sorted()
                    .filter(file -> {
                        String name = folder.relativize(file).toString();
                        return name.equals(ModelCard.FILE_NAME)
                                || name.equals(GRAPH_FILE)
                                || name.startsWith("variables");
                    })
                    .toList());
        }
    }
}
