package org.biolattice.model.segmenter;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.nio.file.StandardCopyOption;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.biolattice.files.Folders;
import org.biolattice.model.ModelException;
import org.jspecify.annotations.Nullable;

/** Where an nnU-Net v2 model's files are: in a folder or a zip, perhaps some levels down. */
public final class NnUnetFolder implements Closeable {
    static final String PLANS = "plans.json";
    private static final int DEPTH = 5;

    private final @Nullable FileSystem zip;
    private final Path root;

    private NnUnetFolder(Path source, @Nullable FileSystem zip) throws IOException {
        this.zip = zip;
        try (Stream<Path> files =
                Files.walk(zip == null ? source : zip.getPath("/"), DEPTH, FileVisitOption.FOLLOW_LINKS)) {
            List<Path> found = files.filter(file -> Folders.nameOf(file).equals(PLANS))
                    .map(file -> requireNonNull(file.toAbsolutePath().getParent()))
                    // nnU-Net copies the plans to where it gathers the folds' predictions.
                    .filter(folder -> !Folders.nameOf(folder).startsWith("crossval_results")
                            && !Folders.nameOf(folder).equals("postprocessed"))
                    .sorted()
                    .toList();
            if (found.size() != 1) {
                close();
                throw new ModelException(
                        found.isEmpty()
                                ? source + " holds no " + PLANS
                                        + ", so it is no nnU-Net v2 model; version 1, with its plans.pkl, is not supported"
                                : source + " holds " + found.size() + " models; "
                                        + (zip == null ? "" : "unpack it, and ") + "name one, such as " + found.get(0));
            }
            root = found.get(0);
        }
    }

    /** A PyTorch file is a zip too, and is none. */
    public static boolean recognises(Path source) {
        if (Files.isDirectory(source)) {
            return true;
        }
        try (var zip = new ZipFile(source.toFile())) {
            return zip.stream().anyMatch(entry -> entry.getName().matches("(.*/)?plans\\.(json|pkl)"));
        } catch (IOException notAZip) {
            return Folders.nameOf(source).endsWith(".zip");
        }
    }

    static NnUnetFolder open(Path source) throws IOException {
        try {
            return new NnUnetFolder(source, Files.isDirectory(source) ? null : FileSystems.newFileSystem(source));
        } catch (ZipException | ProviderNotFoundException e) {
            throw new ModelException(source + " is a damaged zip", e);
        }
    }

    /** Python writes NaN, which JSON itself lacks. */
    JsonNode json(String name) throws IOException {
        try {
            return JsonMapper.builder()
                    .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                    .build()
                    .readTree(Files.readAllBytes(root.resolve(name)));
        } catch (JsonProcessingException e) {
            throw new ModelException(name + " is not JSON: " + e.getOriginalMessage(), e);
        }
    }

    /** By the fold's name, in order. A fold that never finished has only its best checkpoint. */
    Map<String, Path> checkpoints() throws IOException {
        Map<String, Path> folds = new LinkedHashMap<>();
        for (Path folder : Folders.list(root)) {
            if (Folders.nameOf(folder).matches("fold_(\\d+|all)")) {
                Stream.of("final", "best")
                        .map(kind -> folder.resolve("checkpoint_" + kind + ".pth"))
                        .filter(Files::isRegularFile)
                        .findFirst()
                        .ifPresent(file -> folds.put(Folders.nameOf(folder).substring("fold_".length()), file));
            }
        }
        if (folds.isEmpty()) {
            throw new ModelException("no fold_N/checkpoint_final.pth lies beside " + PLANS);
        }
        return folds;
    }

    /** A checkpoint in a zip is copied to the scratch file, since it is read in no order. */
    UnetWeights weights(Path checkpoint, Path scratch) throws IOException {
        return new UnetWeights(
                zip == null ? checkpoint : Files.copy(checkpoint, scratch, StandardCopyOption.REPLACE_EXISTING),
                root.relativize(checkpoint.toAbsolutePath()).toString());
    }

    @Override
    public void close() throws IOException {
        if (zip != null) {
            zip.close();
        }
    }
}
