package org.biolattice.model.training;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.TorchFile;
import org.biolattice.model.ModelCard;
import org.biolattice.model.ModelException;
import org.biolattice.text.Causes;
import org.biolattice.volume.NumberArray;

/** Reads a weight file of the Python prototype, and checks that it is this network's. */
public final class PrototypeWeights {
    private static final String FIRST = "prep.0.weight";
    private static final String LAST = "clasificador.5.weight";

    private final Path file;
    private final Map<String, Weights.Tensor> unchecked = new TreeMap<>();
    private final Map<String, Weights.Tensor> checked = new LinkedHashMap<>();

    private PrototypeWeights(Path file) {
        this.file = file;
    }

    /** Takes a state_dict, also one inside a checkpoint or saved from DataParallel. */
    public static Weights read(Path file, int classCount) throws IOException {
        var reader = new PrototypeWeights(file);
        reader.load();
        long width = reader.leadingSize(FIRST);
        reader.convolution("prep.0", width, MicroCube.CHANNELS, 3).norm("prep.1", width);
        for (int stage = 1; stage <= 2; stage++) {
            String name = "capa" + stage;
            long wide = width << stage;
            reader.convolution(name + ".conv.0", wide, wide / 2, 3)
                    .norm(name + ".conv.1", wide)
                    .convolution(name + ".conv.3", wide, wide, 3)
                    .norm(name + ".conv.4", wide)
                    .convolution(name + ".shortcut.0", wide, wide / 2, 1)
                    .norm(name + ".shortcut.1", wide)
                    .convolution("pool" + stage, wide, wide, 2);
        }
        int logits = ModelCard.logitsFor(classCount);
        if (reader.leadingSize(LAST) != logits) {
            throw reader.fault(
                    "it gives " + reader.leadingSize(LAST) + " logits, but " + classCount + " classes need " + logits);
        }
        reader.layer("clasificador.2", 8 * width, 32 * width).layer("clasificador.5", logits, 8 * width);
        if (!reader.unchecked.isEmpty()) {
            throw reader.fault("the network has no place for "
                    + reader.unchecked.keySet().iterator().next());
        }
        return new Weights(reader.checked);
    }

    private void load() throws IOException {
        Map<String, NumberArray> tensors;
        try {
            tensors = TorchFile.read(file);
        } catch (IOException e) {
            throw Files.exists(file)
                    ? new ModelException(file + ": " + Causes.describe(e), e)
                    : new NoSuchFileException(file.toString());
        }
        List<String> prefixes = tensors.keySet().stream()
                .filter(name -> name.endsWith(FIRST))
                .map(name -> name.substring(0, name.length() - FIRST.length()))
                .toList();
        if (prefixes.size() != 1) {
            throw fault(prefixes.isEmpty() ? FIRST + " is missing" : "it holds " + prefixes.size() + " networks");
        }
        for (var tensor : tensors.entrySet()) {
            if (tensor.getKey().startsWith(prefixes.get(0)) && !tensor.getKey().endsWith("num_batches_tracked")) {
                if (!tensor.getValue().isFinite()) {
                    throw fault(tensor.getKey() + " holds values that are not finite");
                }
                unchecked.put(
                        tensor.getKey().substring(prefixes.get(0).length()), Weights.Tensor.of(tensor.getValue()));
            }
        }
    }

    private long leadingSize(String name) throws ModelException {
        return Arrays.stream(find(name).shape()).findFirst().orElse(0);
    }

    private PrototypeWeights convolution(String name, long outputs, long inputs, long side) throws ModelException {
        return layer(name, outputs, inputs, side, side, side);
    }

    private PrototypeWeights norm(String name, long channels) throws ModelException {
        return layer(name, channels).take(name + ".running_mean", channels).take(name + ".running_var", channels);
    }

    private PrototypeWeights layer(String name, long... shape) throws ModelException {
        return take(name + ".weight", shape).take(name + ".bias", shape[0]);
    }

    private PrototypeWeights take(String name, long... shape) throws ModelException {
        Weights.Tensor tensor = find(name);
        if (!Arrays.equals(tensor.shape(), shape)) {
            throw fault(name + " has the shape " + Arrays.toString(tensor.shape()) + ", not " + Arrays.toString(shape));
        }
        unchecked.remove(name);
        checked.put(name, tensor);
        return this;
    }

    private Weights.Tensor find(String name) throws ModelException {
        return Optional.ofNullable(unchecked.get(name)).orElseThrow(() -> fault(name + " is missing"));
    }

    private ModelException fault(String cause) {
        return new ModelException(file + " does not hold the prototype's network: " + cause);
    }
}
