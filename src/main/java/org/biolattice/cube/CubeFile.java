package org.biolattice.cube;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import org.biolattice.text.Causes;
import org.biolattice.volume.Npy;
import org.biolattice.volume.NumberArray;

/** Reads a cube from NumPy's {@code .npy} or the prototype's {@code .pt}, going by its content. */
public final class CubeFile {
    private static final int LONGEST_FILE = 64 << 20;

    private CubeFile() {}

    /** A failure names the file. */
    public static MicroCube read(Path file) throws IOException {
        if (Files.isDirectory(file) || Files.size(file) > LONGEST_FILE) {
            throw new IOException(file + ": a cube is one file of at most " + (LONGEST_FILE >> 20) + " MiB");
        }
        byte[] bytes = Files.readAllBytes(file);
        try {
            if (Npy.looksLikeNpy(bytes)) {
                return cubeAmong(List.of(Npy.read(bytes)));
            }
            if (bytes.length < 2 || bytes[0] != 'P' || bytes[1] != 'K') {
                throw new IOException("neither a NumPy file nor one that PyTorch 1.6 or later saved");
            }
            return cubeAmong(TorchFile.read(file).values());
        } catch (IOException e) {
            throw new IOException(file + ": " + Causes.describe(e), e);
        }
    }

    private static MicroCube cubeAmong(Collection<NumberArray> arrays) throws IOException {
        List<NumberArray> cubes =
                arrays.stream().filter(array -> isCube(array.shape())).toList();
        if (cubes.size() != 1) {
            throw new IOException("expected one array of shape [3, N, N, N], but found "
                    + (arrays.isEmpty()
                            ? "none"
                            : arrays.stream()
                                    .limit(3)
                                    .map(array -> Arrays.toString(array.shape()))
                                    .collect(Collectors.joining(", "))));
        }
        NumberArray cube = cubes.get(0);
        if (!cube.isFinite()) {
            throw new IOException("the cube holds values that are not finite");
        }
        return new MicroCube(cube.shape()[cube.shape().length - 1], cube.values());
    }

    /** A batch of one passes too. */
    private static boolean isCube(int[] shape) {
        int size = shape.length == 0 ? 0 : shape[shape.length - 1];
        return size > 0
                && (Arrays.equals(shape, new int[] {MicroCube.CHANNELS, size, size, size})
                        || Arrays.equals(shape, new int[] {1, MicroCube.CHANNELS, size, size, size}));
    }
}
