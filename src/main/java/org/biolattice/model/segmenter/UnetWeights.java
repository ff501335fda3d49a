package org.biolattice.model.segmenter;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.biolattice.cube.TorchFile;
import org.biolattice.model.ModelException;
import org.biolattice.text.Causes;
import org.biolattice.volume.NumberArray;

/** One fold's checkpoint. Each tensor is read when it is taken, and must have the shape that the plans call for. */
final class UnetWeights implements Closeable {
    /** Aliases of other tensors, and the heads that only training uses. */
    private static final Pattern SPARE = Pattern.compile(".*\\.all_modules\\..*|decoder\\.(encoder|seg_layers)\\..*");

    private final String name;
    private final TorchFile file;
    private final Map<String, String> untaken = new TreeMap<>();

    /** The name is for messages. */
    UnetWeights(Path checkpoint, String name) throws ModelException {
        this.name = name;
        try {
            file = TorchFile.open(checkpoint);
        } catch (IOException e) {
            throw new ModelException(name + ": " + Causes.describe(e), e);
        }
        // Training on several GPUs, and torch.compile, each put a prefix before every name.
        file.tensorNames().stream()
                .filter(key -> key.startsWith("network_weights/"))
                .forEach(key -> untaken.put(key.replaceFirst("^network_weights/(module\\.|_orig_mod\\.)*", ""), key));
    }

    Optional<String> configuration() {
        return file.valueAt("init_args", "configuration").map(Object::toString);
    }

    /** Empty if the trainer did not mirror. */
    List<Integer> mirrorAxes() {
        return file.valueAt("inference_allowed_mirroring_axes").stream()
                .flatMap(axes -> axes instanceof Object[] tuple
                        ? Arrays.stream(tuple)
                        : axes instanceof List<?> list ? list.stream() : Stream.empty())
                .filter(Integer.class::isInstance)
                .map(Integer.class::cast)
                .toList();
    }

    boolean has(String tensor) {
        return untaken.containsKey(tensor);
    }

    float[] take(String tensor, int... shape) throws ModelException {
        String key = untaken.remove(tensor);
        if (key == null) {
            throw misfit(tensor + " is missing");
        }
        NumberArray values;
        try {
            values = file.tensor(key);
        } catch (IOException e) {
            throw new ModelException(name + ": " + Causes.describe(e), e);
        }
        if (!Arrays.equals(values.shape(), shape)) {
            throw misfit(
                    tensor + " has the shape " + Arrays.toString(values.shape()) + ", not " + Arrays.toString(shape));
        }
        if (!values.isFinite()) {
            throw new ModelException(name + ": " + tensor + " holds values that are not finite");
        }
        return values.values();
    }

    void passOver(String tensor) {
        untaken.remove(tensor);
    }

    void requireAllTaken() throws ModelException {
        Optional<String> left = untaken.keySet().stream()
                .filter(SPARE.asMatchPredicate().negate())
                .findFirst();
        if (left.isPresent()) {
            throw misfit("the network has no place for " + left.get());
        }
    }

    @Override
    public void close() throws IOException {
        file.close();
    }

    private ModelException misfit(String cause) {
        return new ModelException(name + " does not fit its plans: " + cause);
    }
}
