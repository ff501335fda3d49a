package org.biolattice.model.segmenter;

import ai.djl.Device;
import ai.djl.MalformedModelException;
import ai.djl.Model;
import ai.djl.inference.Predictor;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import ai.djl.translate.NoopTranslator;
import ai.djl.translate.TranslateException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.model.Engines;
import org.biolattice.model.ModelException;
import org.biolattice.model.Processor;
import org.biolattice.text.Causes;

/** One fold's SavedModel. It takes a patch with channels first or last, and gives its logits in the same layout. */
final class PatchNetwork implements AutoCloseable {
    private final Model model;
    private final SegmenterCard card;
    private boolean channelsLast;

    private PatchNetwork(Model model, SegmenterCard card) {
        this.model = model;
        this.card = card;
    }

    static PatchNetwork load(Path folder, SegmenterCard card, Processor processor) throws ModelException {
        Device device = processor.on(Engines.tensorFlow());
        var network = new PatchNetwork(Engines.tensorFlow().newModel("segmenter", device), card);
        try {
            network.model.load(folder.toAbsolutePath().normalize(), null, Engines.sessionOn(device));
            network.readInputShape();
            return network;
        } catch (MalformedModelException | IOException | RuntimeException e) {
            network.close();
            throw new ModelException("the segmenter at " + folder + " cannot be used: " + Causes.describe(e), e);
        }
    }

    /** Both arrays have channels first. One patch runs at a time, which bounds the memory however many studies do. */
    synchronized float[] run(float[] patch) throws ModelException {
        int channels = card.channels().size();
        Shape expected = shapeOf(card.labels().size(), channelsLast);
        try (NDManager arrays = model.getNDManager().newSubManager();
                Predictor<NDList, NDList> predictor = model.newPredictor(new NoopTranslator());
                NDList outputs = predictor.predict(new NDList(arrays.create(
                        channelsLast ? transposed(patch, channels) : patch, shapeOf(channels, channelsLast))))) {
            if (outputs.size() != 1 || !outputs.head().getShape().equals(expected)) {
                throw new ModelException("segmenter " + card.name() + " gives "
                        + outputs.stream().map(NDArray::getShape).toList() + ", but its card's labels call for "
                        + expected);
            }
            float[] logits = outputs.head().toFloatArray();
            if (!IntStream.range(0, logits.length).allMatch(i -> Float.isFinite(logits[i]))) {
                throw new ModelException("segmenter " + card.name() + " gives values that are not finite");
            }
            return channelsLast ? transposed(logits, card.plan().patchVoxels()) : logits;
        } catch (TranslateException e) {
            throw new ModelException("segmenter " + card.name() + " cannot be run: " + Causes.describe(e), e);
        }
    }

    @Override
    public synchronized void close() {
        model.close();
    }

    private void readInputShape() throws ModelException {
        List<Shape> inputs = model.describeInput().values();
        Shape first = shapeOf(card.channels().size(), false);
        Shape last = shapeOf(card.channels().size(), true);
        channelsLast = !Engines.takes(inputs, first);
        if (channelsLast && !Engines.takes(inputs, last)) {
            throw new ModelException("it takes " + inputs + ", but its card calls for " + first + " or " + last);
        }
    }

    private Shape shapeOf(int channels, boolean last) {
        Plan plan = card.plan();
        return last
                ? new Shape(1, plan.patch(2), plan.patch(1), plan.patch(0), channels)
                : new Shape(1, channels, plan.patch(2), plan.patch(1), plan.patch(0));
    }

    private static float[] transposed(float[] matrix, int rows) {
        float[] result = new float[matrix.length];
        int columns = matrix.length / rows;
        IntStream.range(0, matrix.length).forEach(i -> result[i % columns * rows + i / columns] = matrix[i]);
        return result;
    }
}
