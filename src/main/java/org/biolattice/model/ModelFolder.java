package org.biolattice.model;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.biolattice.files.Digests;
import org.biolattice.files.JsonFiles;

/** The files that make a model. Reading them loads no engine. */
public record ModelFolder(Path path) {
    private static final String GRAPH_FILE = "saved_model.pb";
    private static final List<String> ESSENTIAL_FILES = List.of(ModelCard.FILE_NAME, GRAPH_FILE);

    /** Writes the model that ships inside the program into an existing folder. */
    static ModelFolder unpackBundled(Path folder) throws IOException {
        for (String name : ESSENTIAL_FILES) {
            try (InputStream resource = bundled(name)) {
                Files.copy(resource, folder.resolve(name));
            }
        }
        return new ModelFolder(folder);
    }

    public static ModelCard bundledCard() throws IOException {
        try (InputStream resource = bundled(ModelCard.FILE_NAME)) {
            return JsonFiles.parse(resource.readAllBytes(), ModelCard.class, "the bundled card is damaged");
        }
    }

    public ModelCard card() throws IOException {
        if (!Files.isDirectory(path)) {
            throw new ModelException("no model at " + path + ": there is no such folder");
        }
        for (String name : ESSENTIAL_FILES) {
            if (!Files.isRegularFile(path.resolve(name))) {
                throw new ModelException("no model at " + path + ": " + name + " is missing");
            }
        }
        return ModelCard.read(path);
    }

    /** The card, the graph and its variables, in a fixed order. */
    public List<Path> files() throws IOException {
        try (Stream<Path> files = Files.walk(path, 2, FileVisitOption.FOLLOW_LINKS)) {
            return files.filter(Files::isRegularFile)
                    .sorted()
                    .filter(file -> {
                        String name = path.relativize(file).toString();
                        return ESSENTIAL_FILES.contains(name) || name.startsWith("variables");
                    })
                    .toList();
        }
    }

    /** SHA-256 of the card and the weights, in hexadecimal. */
    public String digest() throws IOException {
        return Digests.sha256(files());
    }

    private static InputStream bundled(String name) {
        return requireNonNull(ModelFolder.class.getResourceAsStream("bundled/" + name), name);
    }
}
