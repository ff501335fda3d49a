package org.biolattice.research;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.biolattice.cohort.Manifest;
import org.biolattice.files.Folders;
import org.biolattice.model.ModelCard;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;

/**
 * The one folder in which the research page may read and write.
 *
 * @param folder absent if the research page is off
 */
public record ResearchRoot(@Nullable Path folder) {
    private static final int MOST_SUGGESTIONS = 200;

    /** Paths below the root that seem to be of each kind, for a form to offer. */
    public record Contents(List<String> folders, List<String> tables, List<String> cubeFolders, List<String> models) {}

    /** A new volume has none yet, so it is made if the folder above is there. */
    public static ResearchRoot at(@Nullable Path folder) throws IOException {
        if (folder != null
                && Files.notExists(folder)
                && Files.isWritable(requireNonNull(folder.toAbsolutePath().getParent()))) {
            Files.createDirectories(folder);
        }
        if (folder != null && !Files.isDirectory(folder)) {
            throw new IOException("the research root " + folder + " is not a folder");
        }
        return new ResearchRoot(folder == null ? null : folder.toRealPath());
    }

    /** A path that need not exist yet. Neither dots nor links can lead out of the root. */
    public Path resolve(String relative) throws IOException {
        Path root = requireNonNull(folder, "the research page is off");
        Path path = root.resolve(relative).normalize();
        Path existing = path;
        while (!Files.exists(existing, LinkOption.NOFOLLOW_LINKS) && existing.getParent() != null) {
            existing = existing.getParent();
        }
        if (!path.startsWith(root)
                || !Files.exists(existing)
                || !existing.toRealPath().startsWith(root)) {
            throw new IllegalArgumentException("\"" + Causes.oneLine(relative) + "\" lies outside the research root");
        }
        return path;
    }

    /** Looks two levels deep. */
    public Contents contents() throws IOException {
        Path root = requireNonNull(folder, "the research page is off");
        List<Path> top = Folders.list(root);
        List<Path> paths = new ArrayList<>(top);
        for (Path entry : top) {
            if (Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS) && Files.isReadable(entry)) {
                paths.addAll(Folders.list(entry));
            }
        }
        Function<Stream<Path>, List<String>> named = found -> found.distinct()
                .limit(MOST_SUGGESTIONS)
                .map(path -> root.relativize(path).toString())
                .toList();
        return new Contents(
                named.apply(top.stream().filter(Files::isDirectory)),
                named.apply(paths.stream().filter(path -> Folders.nameOf(path).matches("(?i).*\\.(xlsx|csv|tsv)"))),
                named.apply(paths.stream()
                        .map(path -> Folders.nameOf(path).matches(".*_lattice\\.(npy|pt)")
                                ? path.resolveSibling("")
                                : Files.exists(path.resolve(Manifest.FILE_NAME)) ? path : null)
                        .filter(Objects::nonNull)),
                named.apply(paths.stream().filter(path -> Files.exists(path.resolve(ModelCard.FILE_NAME)))));
    }
}
