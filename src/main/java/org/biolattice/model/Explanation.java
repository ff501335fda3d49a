package org.biolattice.model;

import java.io.IOException;
import java.io.OutputStream;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Npy;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/**
 * Where in a cube the model found its evidence.
 *
 * @param values one for each cell of a channel, from -1 (against the reported class) to 1 (for it)
 */
public record Explanation(Method method, int size, float[] values) {

    public enum Method {
        GRAD_CAM("Grad-CAM"),
        OCCLUSION("occlusion");

        private final String label;

        Method(String label) {
            this.label = label;
        }

        public String label() {
            return label;
        }
    }

    /** Spreads evidence from a coarse lattice over the cube's cells. */
    static Explanation of(Method method, float[] coarse, int size) {
        int side = (int) Math.round(Math.cbrt(coarse.length));
        var lattice = new Volume(Grid.of(axis -> side, Vector3.ZERO, Plane.AXIAL::axis), coarse);

        IntToDoubleFunction place = cell -> (cell % size + 0.5) * side / size - 0.5;
        float[] values = new float[size * size * size];
        float strongest = Float.MIN_NORMAL;
        for (int i = 0; i < values.length; i++) {
            values[i] = lattice.sample(
                    place.applyAsDouble(i), place.applyAsDouble(i / size), place.applyAsDouble(i / size / size));
            strongest = Math.max(strongest, Math.abs(values[i]));
        }
        for (int i = 0; i < values.length; i++) {
            values[i] /= strongest;
        }
        return new Explanation(method, size, values);
    }

    /** The cell of the strongest evidence, for or against. */
    public int peak() {
        return IntStream.range(0, values.length)
                .reduce((a, b) -> Math.abs(values[b]) > Math.abs(values[a]) ? b : a)
                .orElseThrow();
    }

    /** As NumPy, on the axes of one of the cube's channels. */
    public void write(OutputStream out) throws IOException {
        Npy.writeHeader(out, size, size, size);
        Npy.writeValues(out, values);
    }
}
