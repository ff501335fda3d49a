package org.biolattice.analysis.breast;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/**
 * A surface seen from the front: one patient y for each column (x, z) of a grid in patient order; NaN where there is
 * none.
 */
record DepthMap(Grid grid, float[] depthsMm) {

    /** Where each column first meets tissue. */
    static DepthMap ofSkin(Volume smoothPre) {
        Grid grid = smoothPre.grid();
        Sample all = Sample.of(smoothPre);
        // Some scanners blank the corners of the image, so zeros say nothing about the noise in air.
        double air = Sample.of(Sample.thinned(grid).mapToDouble(smoothPre::at).filter(value -> value > 0))
                .percentile(8);
        double bright = all.percentile(98);
        float[] depths = new float[grid.nx() * grid.nz()];
        IntStream.range(0, grid.nz()).parallel().forEach(z -> {
            // A coil fades toward the ends of the scan, so each axial level has its own threshold, within reason.
            double level = Sample.of(IntStream.range(0, grid.stride(2) / 7)
                            .mapToDouble(i -> smoothPre.at(z * grid.stride(2) + 7 * i)))
                    .percentile(98);
            double threshold = air + 0.17 * (Math.max(0.5 * bright, Math.min(level, 1.5 * bright)) - air);
            for (int x = 0; x < grid.nx(); x++) {
                int y = 0;
                while (y < grid.ny() && smoothPre.at(x, y, z) <= threshold) {
                    y++;
                }
                depths[z * grid.nx() + x] = y == grid.ny() ? Float.NaN : (float) (y * grid.spacingMm(1));
            }
        });
        return new DepthMap(grid, depths).median();
    }

    /** Millimetres behind the grid's front face. */
    float at(int x, int z) {
        return x < 0 || z < 0 || x >= grid.nx() || z >= grid.nz() ? Float.NaN : depthsMm[z * grid.nx() + x];
    }

    /** What a paraboloid with these radii of curvature sweeps when pushed against this surface from behind. */
    DepthMap sweptFromBehind(double acrossRadiusMm, double alongRadiusMm) {
        return envelope(0, acrossRadiusMm, -1)
                .envelope(2, alongRadiusMm, -1)
                .envelope(0, acrossRadiusMm, 1)
                .envelope(2, alongRadiusMm, 1);
    }

    /** The least (sign 1) or greatest (sign -1) of the parabolas that stand on each column, along one axis. */
    private DepthMap envelope(int axis, double radiusMm, int sign) {
        int length = grid.size(axis);
        int stride = axis == 0 ? 1 : grid.nx();
        float curvature = (float) (Math.pow(grid.spacingMm(axis), 2) / (2 * radiusMm));
        float[] result = new float[depthsMm.length];
        for (int i = 0; i < result.length; i++) {
            int at = i / stride % length;
            float best = Float.POSITIVE_INFINITY;
            for (int offset = -at; offset < length - at; offset++) {
                float value = sign * depthsMm[i + offset * stride] + curvature * offset * offset;
                best = value < best ? value : best;
            }
            // A paraboloid whose tip lies beside the body would touch nothing, and sweep the air.
            result[i] = Float.isInfinite(best) || (sign < 0 && axis == 2 && Float.isNaN(depthsMm[i]))
                    ? Float.NaN
                    : sign * best;
        }
        return new DepthMap(grid, result);
    }

    /** Removes single columns that met a speck of noise, or slipped through the skin. */
    private DepthMap median() {
        float[] result = new float[depthsMm.length];
        float[] around = new float[9];
        for (int i = 0; i < result.length; i++) {
            for (int n = 0; n < around.length; n++) {
                around[n] = at(
                        Math.max(0, Math.min(grid.nx() - 1, i % grid.nx() + n % 3 - 1)),
                        Math.max(0, Math.min(grid.nz() - 1, i / grid.nx() + n / 3 - 1)));
            }
            Arrays.sort(around);
            result[i] = around[around.length / 2];
        }
        return new DepthMap(grid, result);
    }

    /** Keeps only columns whose whole neighbourhood has tissue, at the neighbourhood's frontmost depth. */
    DepthMap withoutRim(double radiusMm) {
        int acrossReach = (int) Math.round(radiusMm / grid.spacingMm(0));
        int alongReach = (int) Math.round(radiusMm / grid.spacingMm(2));
        float[] result = new float[depthsMm.length];
        for (int i = 0; i < result.length; i++) {
            float front = Float.POSITIVE_INFINITY;
            for (int z = Math.max(0, i / grid.nx() - alongReach);
                    z <= Math.min(grid.nz() - 1, i / grid.nx() + alongReach);
                    z++) {
                for (int x = Math.max(0, i % grid.nx() - acrossReach);
                        x <= Math.min(grid.nx() - 1, i % grid.nx() + acrossReach);
                        x++) {
                    front = Math.min(front, at(x, z));
                }
            }
            result[i] = front;
        }
        return new DepthMap(grid, result);
    }
}
