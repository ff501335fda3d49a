package org.biolattice.model.training;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.biolattice.files.WholeFile;
import org.biolattice.volume.Npy;
import org.biolattice.volume.NumberArray;

/** A network's tensors, by name and in PyTorch's layout. */
public record Weights(Map<String, Tensor> tensors) {
    public record Tensor(long[] shape, float[] values) {
        static Tensor of(NumberArray array) {
            return new Tensor(Arrays.stream(array.shape()).asLongStream().toArray(), array.values());
        }
    }

    /** From a zip of NumPy arrays, as {@code numpy.savez} writes. */
    public static Weights read(byte[] npz) throws IOException {
        Map<String, Tensor> tensors = new LinkedHashMap<>();
        try (var zip = new ZipInputStream(new ByteArrayInputStream(npz))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                tensors.put(entry.getName().replace(".npy", ""), Tensor.of(Npy.read(zip.readAllBytes())));
            }
        }
        return new Weights(tensors);
    }

    public void write(Path file) throws IOException {
        WholeFile.write(file, out -> {
            var zip = new ZipOutputStream(out);
            addTo(zip, "");
            zip.finish();
        });
    }

    void addTo(ZipOutputStream zip, String folder) throws IOException {
        for (var tensor : tensors.entrySet()) {
            var entry = new ZipEntry(folder + tensor.getKey() + ".npy");
            // The same weights then make the same file.
            entry.setTimeLocal(LocalDateTime.of(2000, 1, 1, 0, 0));
            zip.putNextEntry(entry);
            Npy.writeHeader(
                    zip,
                    Arrays.stream(tensor.getValue().shape())
                            .mapToInt(Math::toIntExact)
                            .toArray());
            Npy.writeValues(zip, tensor.getValue().values());
        }
    }

    public Tensor get(String name) {
        return requireNonNull(tensors.get(name), name);
    }

    /** The number of trained values, which leaves out the running statistics of batch norm. */
    public int parameterCount() {
        return tensors.entrySet().stream()
                .filter(entry -> !entry.getKey().contains("running_"))
                .mapToInt(entry -> entry.getValue().values().length)
                .sum();
    }
}
