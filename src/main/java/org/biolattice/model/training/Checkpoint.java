package org.biolattice.model.training;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.biolattice.files.Folders;
import org.biolattice.files.JsonFiles;
import org.biolattice.files.WholeFile;
import org.biolattice.volume.Npy;

/**
 * A run at the end of an epoch, as one zip of NumPy arrays.
 *
 * @param latest the weights and the optimiser's moments; none once the run is over
 * @param best the weights of the epoch with the lowest validation loss
 */
record Checkpoint(List<Epoch> epochs, Weights latest, Weights best) {
    static final Weights NO_WEIGHTS = new Weights(Map.of());
    static final Checkpoint START = new Checkpoint(List.of(), NO_WEIGHTS, NO_WEIGHTS);
    private static final String HISTORY = "history.json";

    record History(List<Epoch> epochs) {}

    static Checkpoint read(Path file) throws IOException {
        if (!Files.exists(file)) {
            return START;
        }
        try (FileSystem zip = FileSystems.newFileSystem(file)) {
            return new Checkpoint(
                    JsonFiles.read(zip.getPath(HISTORY), History.class, "a history")
                            .epochs(),
                    weights(zip.getPath("latest")),
                    weights(zip.getPath("best")));
        } catch (IOException | ProviderNotFoundException e) {
            throw new IOException(file + " is damaged; delete it to train from the start", e);
        }
    }

    void write(Path file) throws IOException {
        WholeFile.write(file, out -> {
            var zip = new ZipOutputStream(out);
            zip.setLevel(Deflater.NO_COMPRESSION);
            zip.putNextEntry(new ZipEntry(HISTORY));
            zip.write(JsonFiles.tree(new History(epochs)).toString().getBytes(UTF_8));
            latest.addTo(zip, "latest/");
            best.addTo(zip, "best/");
            zip.finish();
        });
    }

    private static Weights weights(Path folder) throws IOException {
        Map<String, Weights.Tensor> tensors = new LinkedHashMap<>();
        for (Path file : Files.exists(folder) ? Folders.list(folder) : List.<Path>of()) {
            tensors.put(
                    Folders.nameOf(file).replace(".npy", ""), Weights.Tensor.of(Npy.read(Files.readAllBytes(file))));
        }
        return new Weights(tensors);
    }
}
