package org.biolattice.cube;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CubeFileTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"cube.astype('<f4')", "cube.astype('>f8')", "numpy.asfortranarray(cube)", "cube[None]"})
    void whatNumPySavesIsRead(String array) throws Exception {
        assertThat(CubeFile.read(saved(array)).values()).containsExactly(floats(3 * 4 * 4 * 4));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            cube.transpose(1, 2, 3, 0) | found [4, 4, 4, 3]
            cube * numpy.nan           | not finite
            cube.astype(object)        | not an array of float32
            """)
    void otherArraysAreRefused(String array, String cause) throws Exception {
        Path file = saved(array);

        assertThatThrownBy(() -> CubeFile.read(file))
                .hasMessageContaining(cause)
                .hasMessageContaining(file.toString());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            cos~system~(X!!!!t | calls for os.system
            cbuiltins~eval~    | calls for builtins.eval
            (ios~system~       | more than tensors
            XzzzzAB            | cube.pt
            )R.                | damaged
            """)
    void aPickleMayBuildOnlyTensors(String pickle, String cause) throws IOException {
        Path file = folder.resolve("cube.pt");
        try (var zip = new ZipOutputStream(Files.newOutputStream(file))) {
            zip.putNextEntry(new ZipEntry("cube/data.pkl"));
            zip.write(pickle.replace('~', '\n').getBytes(US_ASCII));
        }

        assertThatThrownBy(() -> CubeFile.read(file))
                .isInstanceOf(IOException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void aFileThatIsCutShortIsRefusedWhereverItEnds() throws IOException {
        for (String name : List.of("Breast_MRI_001_lattice.pt", "Breast_MRI_153_lattice.npy")) {
            byte[] whole = Files.readAllBytes(TestData.path("cubes/" + name));
            for (int length : new int[] {0, 5, 9, 12, 100, 1000, whole.length - 1}) {
                Path file = Files.write(folder.resolve(name), Arrays.copyOf(whole, length));
                assertThatThrownBy(() -> CubeFile.read(file)).isInstanceOf(IOException.class);
            }
        }
    }

    private Path saved(String array) throws Exception {
        Path file = folder.resolve("cube.npy");
        Tools.python(
                "import sys, numpy; cube = numpy.arange(192.).reshape(3, 4, 4, 4); numpy.save(sys.argv[1], " + array
                        + ")",
                file);
        return file;
    }

    private static float[] floats(int count) {
        float[] values = new float[count];
        IntStream.range(0, count).forEach(i -> values[i] = i);
        return values;
    }
}
