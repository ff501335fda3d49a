package org.biolattice.cube;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.biolattice.volume.NumberArray;
import org.jspecify.annotations.Nullable;

/** The tensors and plain data in a file from {@code torch.save}. Nothing in the file is run. */
public final class TorchFile implements Closeable {
    private static final String PICKLE = "data.pkl";
    private static final int LONGEST_PICKLE = 1 << 24;

    private final ZipFile zip;
    private final String folder;
    private final ByteOrder order;
    private final @Nullable Object content;
    private final Map<String, TensorUnpickler.Tensor> views = new TreeMap<>();

    private TorchFile(ZipFile zip) throws IOException {
        this.zip = zip;
        String pickle = zip.stream()
                .map(ZipEntry::getName)
                .filter(name -> name.endsWith("/" + PICKLE))
                .findFirst()
                .orElseThrow(() -> new IOException("a zip, but not a PyTorch file"));
        folder = pickle.substring(0, pickle.length() - PICKLE.length());
        order = zip.getEntry(folder + "byteorder") != null
                        && new String(entry(zip, folder + "byteorder", 3), UTF_8).equals("big")
                ? ByteOrder.BIG_ENDIAN
                : ByteOrder.LITTLE_ENDIAN;
        try {
            content = new TensorUnpickler().loads(entry(zip, pickle, LONGEST_PICKLE));
            collect("", content, 2, views);
        } catch (RuntimeException | StackOverflowError e) {
            throw new IOException("its description of its tensors is damaged", e);
        }
    }

    /** Reads what the file holds, but no tensor's values yet. */
    public static TorchFile open(Path file) throws IOException {
        try {
            var zip = new ZipFile(file.toFile(), ISO_8859_1);
            try {
                return new TorchFile(zip);
            } catch (IOException e) {
                zip.close();
                throw e;
            }
        } catch (ZipException e) {
            throw new IOException("damaged, or not a file that PyTorch 1.6 or later saved", e);
        }
    }

    /** Every tensor of a small file, by name. */
    public static Map<String, NumberArray> read(Path file) throws IOException {
        try (TorchFile opened = open(file)) {
            Map<String, NumberArray> tensors = new TreeMap<>();
            long total = 0;
            for (var view : opened.views.entrySet()) {
                NumberArray tensor = opened.tensor(view.getKey());
                total += Math.max(
                        tensor.values().length,
                        opened.zip.getEntry(opened.storageOf(view.getValue())).getSize() / Double.BYTES);
                if (total > 4L * NumberArray.MOST_VALUES) {
                    throw new IOException("its tensors are far too large for a cube or for this network");
                }
                tensors.put(view.getKey(), tensor);
            }
            return tensors;
        }
    }

    /** A lone tensor's is empty, and those in a dictionary within a dictionary are {@code outer/inner}. */
    public Set<String> tensorNames() {
        return Collections.unmodifiableSet(views.keySet());
    }

    public NumberArray tensor(String name) throws IOException {
        TensorUnpickler.Tensor view = requireNonNull(views.get(name));
        try {
            byte[] stored = entry(zip, storageOf(view), NumberArray.MOST_VALUES * Double.BYTES);
            return NumberArray.gather(
                    ByteBuffer.wrap(stored).order(order),
                    view.storage().type(),
                    view.offset(),
                    view.shape(),
                    view.strides());
        } catch (ZipException e) {
            throw new IOException("a tensor's values are damaged", e);
        }
    }

    /** What lies under these keys, each in the dictionary of the one before. A tuple is an array. */
    public Optional<Object> valueAt(String... keys) {
        Object value = content;
        for (String key : keys) {
            value = value instanceof Map<?, ?> dictionary ? dictionary.get(key) : null;
        }
        return Optional.ofNullable(value);
    }

    @Override
    public void close() throws IOException {
        zip.close();
    }

    private String storageOf(TensorUnpickler.Tensor view) {
        return folder + "data/" + view.storage().key();
    }

    private static void collect(
            String name, @Nullable Object value, int depth, Map<String, TensorUnpickler.Tensor> views) {
        if (value instanceof TensorUnpickler.Tensor tensor) {
            views.put(name, tensor);
        } else if (value instanceof Map<?, ?> dictionary && depth > 0) {
            dictionary.forEach(
                    (key, inner) -> collect((name.isEmpty() ? "" : name + "/") + key, inner, depth - 1, views));
        }
    }

    private static byte[] entry(ZipFile zip, String name, int mostBytes) throws IOException {
        ZipEntry entry = zip.getEntry(name);
        if (entry == null) {
            throw new IOException("a tensor's values are missing");
        }
        try (InputStream in = zip.getInputStream(entry)) {
            return in.readNBytes(mostBytes);
        }
    }
}
