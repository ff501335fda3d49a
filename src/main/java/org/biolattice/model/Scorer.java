package org.biolattice.model;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.biolattice.cube.MicroCube;
import org.biolattice.files.Folders;
import org.biolattice.files.ScratchFolder;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;

/** A model folder, loaded once on DJL's TensorFlow engine. Thread-safe. */
public final class Scorer implements AutoCloseable {
    /** The name of the optional second output: Grad-CAM on a coarse lattice, for each logit. */
    public static final String EVIDENCE = "evidence";

    public record Explained(Score score, Explanation explanation) {}

    private final ModelCard card;
    private final String digest;
    private final CompletableFuture<Network> network;

    private Scorer(ModelCard card, String digest, CompletableFuture<Network> network) {
        this.card = card;
        this.digest = digest;
        this.network = network;
    }

    public static Scorer load(Path folder) throws IOException {
        return load(folder, Processor.AUTO);
    }

    /** A model that does not fit its card fails here, and not on a patient. */
    public static Scorer load(Path folder, Processor processor) throws IOException {
        return startLoading(folder, processor).loaded();
    }

    /**
     * Reads the card, and leaves TensorFlow to load while the caller does other work. Any failure of that is thrown by
     * the first method that needs the network. With no folder, it is the bundled model.
     */
    public static Scorer startLoading(@Nullable Path folder, Processor processor) throws IOException {
        // TensorFlow reads only from a folder; the bundled weights are constants in the graph, so the copy can go at
        // once.
        ModelFolder files = folder == null
                ? ModelFolder.unpackBundled(Files.createTempDirectory("biolattice-model"))
                : new ModelFolder(folder);
        ModelCard card = files.card();
        return new Scorer(
                card,
                files.digest(),
                CompletableFuture.supplyAsync(
                        () -> {
                            try (Closeable copy = folder == null ? () -> Folders.delete(files.path()) : () -> {}) {
                                return Network.load(files.path(), card, processor, folder == null);
                            } catch (IOException e) {
                                throw new CompletionException(e);
                            }
                        },
                        task -> new Thread(task, "model").start()));
    }

    /** As {@link #digest}, without loading an engine. */
    public static String digestOf(@Nullable Path folder) throws IOException {
        try (var scratch = new ScratchFolder("biolattice-model")) {
            return (folder == null ? ModelFolder.unpackBundled(scratch.path()) : new ModelFolder(folder)).digest();
        }
    }

    /** Waits for the network. */
    public Scorer loaded() throws ModelException {
        network();
        return this;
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

    /** The CPU or the GPU, once the network is loaded. */
    public Processor processor() {
        return network.join().isOnGpu() ? Processor.GPU : Processor.CPU;
    }

    public double logit(MicroCube cube) throws ModelException {
        return score(cube).logit();
    }

    /** Takes a cube as woven, and normalises it and calibrates the answer as the card says. */
    public Score score(MicroCube cube) throws ModelException {
        return calibrated(network().run(input(cube)));
    }

    /** By Grad-CAM if the model gives it, which costs nothing; otherwise by occlusion. */
    public Explained explain(MicroCube cube) throws ModelException {
        float[] input = input(cube);
        Network.Answer output = network().run(input);
        Score score = calibrated(output);
        int count = output.logits().length;
        int reported = count == 1 ? 0 : score.reportedClass();
        int cells = output.evidence().length / count;
        if (cells == 0) {
            var occlusion = Occlusion.explain(
                    input, cube.size(), blanked -> network().run(blanked).logits()[reported]);
            return new Explained(score, occlusion);
        }
        float[] evidence = Arrays.copyOfRange(output.evidence(), reported * cells, (reported + 1) * cells);
        return new Explained(score, Explanation.of(Explanation.Method.GRAD_CAM, evidence, cube.size()));
    }

    @Override
    public void close() {
        Optional.ofNullable(network.exceptionally(failure -> null).join()).ifPresent(Network::close);
    }

    private float[] input(MicroCube cube) throws ModelException {
        if (cube.size() != card.recipe().size()) {
            throw new ModelException("model " + card.name() + " takes cubes of size "
                    + card.recipe().size() + ", not " + cube.size());
        }
        return card.recipe().normalisation().apply(cube);
    }

    private Score calibrated(Network.Answer output) {
        return Objects.requireNonNullElse(card.calibration(), Calibration.NONE).apply(output.logits());
    }

    private Network network() throws ModelException {
        try {
            return network.join();
        } catch (CompletionException e) {
            throw new ModelException(Causes.describe(Objects.requireNonNullElse(e.getCause(), e)), e);
        }
    }
}
