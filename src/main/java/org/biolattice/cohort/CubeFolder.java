package org.biolattice.cohort;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.biolattice.cube.Normalisation;
import org.biolattice.cube.Recipe;
import org.biolattice.files.Folders;
import org.biolattice.files.Platform;

/** A folder with one cube for each patient, named {@code <PatientID>_lattice.npy} or {@code .pt}. */
public final class CubeFolder {
    private static final Pattern NAME = Pattern.compile("(?i)([^.].*?)(?:_lattice)?\\.(npy|pt)");
    private static final Pattern UNSAFE = Pattern.compile("^\\.|[\\p{Cc}/\\\\:*?\"<>|%]"
            // Windows drops a last dot or space, and takes these names for devices.
            + (Platform.IS_WINDOWS ? "|[. ]$|^(?=(?i:con|prn|aux|nul|com\\d|lpt\\d)(\\.|$))." : ""));
    private static final Pattern ESCAPE = Pattern.compile("%([0-9A-F]{2})");

    private final Path path;
    private final Map<String, Path> files = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Optional<Manifest> manifest;

    /** Of a patient's two cubes, the {@code .npy} is taken. */
    public CubeFolder(Path path) throws IOException {
        this.path = path;
        if (!Files.isDirectory(path)) {
            throw new IOException(path + " is not a folder of cubes");
        }
        for (Path file : Folders.list(path)) {
            Matcher name = NAME.matcher(Folders.nameOf(file));
            if (name.matches()) {
                String id = ESCAPE.matcher(name.group(1))
                        .replaceAll(code ->
                                Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 16))));
                files.merge(
                        Columns.patientId(id),
                        file,
                        (first, other) -> name.group(2).equalsIgnoreCase("npy") ? other : first);
            }
        }
        if (files.isEmpty()) {
            throw new IOException(path + " holds no .npy or .pt cubes");
        }
        manifest = Manifest.read(path);
    }

    public static String fileName(String patientId) {
        return safeName(patientId) + "_lattice.npy";
    }

    /** Characters that mean something in a path are percent-encoded. */
    public static String safeName(String patientId) {
        return UNSAFE.matcher(patientId)
                .replaceAll(unsafe -> "%%%02X".formatted((int) unsafe.group().charAt(0)));
    }

    public Path path() {
        return path;
    }

    /** By patient ID, in any letter case. */
    public Map<String, Path> files() {
        return Collections.unmodifiableMap(files);
    }

    /** How the cubes were woven, if a manifest says. */
    public Optional<Recipe> recipe() {
        return manifest.map(known -> known.recipe().with(Normalisation.PER_CHANNEL));
    }

    /** The names of the files that {@code weave} is known to have made. */
    Set<String> woven() {
        return manifest.stream()
                .flatMap(known -> known.patients().stream())
                .map(Manifest.Entry::cube)
                .filter(Objects::nonNull)
                .collect(Collectors.toSet());
    }

    boolean isSynthetic() {
        return manifest.map(known -> known.patients().stream()
                        .filter(entry -> entry.cube() != null)
                        .toList())
                .filter(woven -> woven.size() >= files.size() && woven.stream().allMatch(Manifest.Entry::synthetic))
                .isPresent();
    }
}
