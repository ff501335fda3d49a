package org.biolattice.cube;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.biolattice.volume.NumberArray;
import org.jspecify.annotations.Nullable;

/** The tensors in a file from {@code torch.save}. Nothing in the file is run. */
public final class TorchFile {
    private static final String PICKLE = "data.pkl";
    private static final int LONGEST_PICKLE = 1 << 22;

    private TorchFile() {}

    /** By name: a lone tensor's is empty, and those in a dictionary within a dictionary are {@code outer/inner}. */
    public static Map<String, NumberArray> read(Path file) throws IOException {
        try (var zip = new ZipFile(file.toFile(), ISO_8859_1)) {
            String pickle = zip.stream()
                    .map(ZipEntry::getName)
                    .filter(name -> name.endsWith("/" + PICKLE))
                    .findFirst()
                    .orElseThrow(() -> new IOException("a zip, but not a PyTorch file"));
            String folder = pickle.substring(0, pickle.length() - PICKLE.length());
            boolean bigEndian = zip.getEntry(folder + "byteorder") != null
                    && new String(entry(zip, folder + "byteorder", 3), UTF_8).equals("big");
            Map<String, TensorUnpickler.Tensor> views = new TreeMap<>();
            collect("", new TensorUnpickler().loads(entry(zip, pickle, LONGEST_PICKLE)), 2, views);
            Map<String, NumberArray> tensors = new TreeMap<>();
            long total = 0;
            for (var named : views.entrySet()) {
                TensorUnpickler.Tensor view = named.getValue();
                byte[] stored =
                        entry(zip, folder + "data/" + view.storage().key(), NumberArray.MOST_VALUES * Double.BYTES);
                NumberArray tensor = NumberArray.gather(
                        ByteBuffer.wrap(stored).order(bigEndian ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN),
                        view.storage().type(),
                        view.offset(),
                        view.shape(),
                        view.strides());
                total += Math.max(tensor.values().length, stored.length / Double.BYTES);
                if (total > 4L * NumberArray.MOST_VALUES) {
                    throw new IOException("its tensors are far too large for a cube or for this network");
                }
                tensors.put(named.getKey(), tensor);
            }
            return tensors;
        } catch (ZipException e) {
            throw new IOException("damaged, or not a file that PyTorch 1.6 or later saved", e);
        } catch (RuntimeException | StackOverflowError e) {
            throw new IOException("its description of its tensors is damaged", e);
        }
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
