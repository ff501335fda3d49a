package org.biolattice.analysis.surface;

import java.io.IOException;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/** Finds the front of the body. Bright tissue shows roughly where the air is, and the air's noise then shows what is not air. */
final class Skin {
    /** Suppressed fat far from the coil is barely above the noise, and shows only when averaged this coarsely. */
    private static final double COARSE_MM = 3;

    private static final double NOISE_DEVIATIONS = 4;

    /** The air beside bright tissue glows with up to this share of its signal. */
    private static final double LEAST_SHARE = 0.05;

    /** Ghosts of the heart and of bright skin are thinner than this ball. */
    private static final double LEAST_RADIUS_MM = 4.5;

    /** The glow around bright skin is narrower than this. */
    private static final double EDGE_MM = 9;

    private Skin() {}

    /** @param smoothPre in patient order, smoothed over about a millimetre */
    static DepthMap of(Volume smoothPre) throws IOException {
        DepthMap plain = ofBrightTissue(smoothPre);
        Grid grid = smoothPre.grid();
        Volume coarse = Resampling.coarsen(smoothPre, COARSE_MM);
        IntToDoubleFunction behindMm =
                i -> plain.behindMm(Math.max(0, grid.indexAt(coarse.grid().position(i))));
        Sample air = Sample.of(Sample.thinned(coarse.grid())
                .filter(i -> !(behindMm.applyAsDouble(i) > -EDGE_MM))
                .mapToDouble(coarse::at)
                .filter(value -> value > 0));
        double level = air.median();
        double threshold = level
                + Math.max(
                        LEAST_SHARE * Sample.of(coarse).percentile(98),
                        NOISE_DEVIATIONS * (air.percentile(75) - level) / 0.674);
        if (level == 0) {
            return plain;
        }
        Mask dim = Mask.of(coarse.grid(), i -> coarse.at(i) > threshold)
                .opened(LEAST_RADIUS_MM)
                .onto(grid);
        float[] depths = plain.depthsMm().clone();
        int reach = (int) Math.round(EDGE_MM / grid.spacingMm(1));
        IntStream.range(0, depths.length).parallel().forEach(column -> {
            int x = column % grid.nx();
            int z = column / grid.nx();
            int y = 0;
            while (y < grid.ny() && !dim.has(x, y, z)) {
                y++;
            }
            if (y + reach < grid.ny() && !((y + reach) * grid.spacingMm(1) >= depths[column])) {
                depths[column] = (float) (edge(smoothPre, x, y, z, reach, level) * grid.spacingMm(1));
            }
        });
        return new DepthMap(grid, depths).median();
    }

    /** The first voxel from here on that is half as far above the air as the brightest within reach. */
    private static int edge(Volume image, int x, int from, int z, int reach, double air) {
        double peak = IntStream.range(from, from + reach)
                .mapToDouble(y -> image.at(x, y, z))
                .max()
                .orElseThrow();
        return IntStream.range(from, from + reach)
                .filter(y -> image.at(x, y, z) >= (air + peak) / 2)
                .findFirst()
                .orElse(from);
    }

    /** Where each column first meets tissue that is plainly bright. */
    private static DepthMap ofBrightTissue(Volume smoothPre) {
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
}
