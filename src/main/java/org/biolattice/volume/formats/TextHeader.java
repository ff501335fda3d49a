package org.biolattice.volume.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.text.Causes;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.nifti.NiftiType;

/**
 * The fields at the start of a file, by their names in lower case and without spaces.
 *
 * @param end the offset of the first byte after them
 */
record TextHeader(String format, Path file, Map<String, String> fields, long end) {
    private static final int LONGEST = 4 << 20;
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");

    /** Reads up to and with the first line that is the last, or to the end of the file. */
    static TextHeader read(String format, Path file, String separator, Predicate<String> isLast) throws IOException {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(LONGEST);
        }
        Map<String, String> fields = new HashMap<>();
        for (int start = 0, end; start < bytes.length; start = end + 1) {
            end = start;
            while (end < bytes.length && bytes[end] != '\n') {
                end++;
            }
            String line = new String(bytes, start, end - start, UTF_8).strip();
            int split = line.indexOf(separator);
            if (split > 0 && !line.startsWith("#")) {
                fields.put(
                        line.substring(0, split).replace(" ", "").toLowerCase(Locale.ROOT),
                        line.substring(split + 1).replaceFirst("^=", "").strip());
            }
            if (isLast.test(line)) {
                return new TextHeader(format, file, fields, end + 1L);
            }
        }
        if (bytes.length == LONGEST) {
            throw new Refusal(
                    CheckKind.TOO_LARGE, "the " + format + " header is past the limit of " + (LONGEST >> 20) + " MiB");
        }
        return new TextHeader(format, file, fields, bytes.length);
    }

    /** The first of these fields that is there; empty if none is. */
    String text(String... names) {
        return Stream.of(names)
                .map(fields::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse("");
    }

    /** Whatever brackets and commas stand between them. */
    double[] numbers(String... names) throws Refusal {
        return parse(text(names), names[0]);
    }

    double[] parse(String text, String name) throws Refusal {
        List<String> words = Stream.of(text.split("[\\s,()]+", -1))
                .filter(word -> !word.isEmpty())
                .toList();
        if (!words.stream()
                .allMatch(word -> word.length() < 64
                        && NUMBER.matcher(word).matches()
                        && Math.abs(Double.parseDouble(word)) < 1e12)) {
            throw fault("its field " + name + " does not hold numbers");
        }
        return words.stream().mapToDouble(Double::parseDouble).toArray();
    }

    /** A single file beside the header, or below it. */
    Path dataFile(String name) throws Refusal {
        try {
            Path data = file.resolveSibling(name);
            if (name.startsWith("LIST") || name.contains("%") || !Files.isRegularFile(data)) {
                throw fault("its voxels must be in one file, and " + Causes.oneLine(name) + " is none");
            }
            return data;
        } catch (InvalidPathException e) {
            throw fault("the name of its data file is impossible");
        }
    }

    /** The first three sizes, and the number of volumes, must be within the limits of any image. */
    Grid grid(double[] sizes, double volumes, NiftiType type, Vector3 origin, IntFunction<Vector3> step)
            throws Refusal {
        if (DoubleStream.concat(Arrays.stream(sizes), DoubleStream.of(volumes))
                .anyMatch(size -> size < 1 || size != Math.rint(size))) {
            throw fault("its sizes are impossible");
        }
        type.requireWithinLimits(sizes[0], sizes[1], sizes[2], volumes);
        try {
            return Grid.of(axis -> (int) sizes[axis], origin, step);
        } catch (IllegalArgumentException e) {
            throw fault("its axes do not span a volume");
        }
    }

    Refusal fault(String cause) {
        return new Refusal(CheckKind.IMAGE_HEADER, "the " + format + " header cannot be used: " + cause);
    }
}
