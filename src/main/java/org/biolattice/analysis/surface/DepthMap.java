package org.biolattice.analysis.surface;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/**
 * A surface seen from the front: one patient y for each column (x, z) of a grid in patient order; NaN where there is
 * none.
 */
public record DepthMap(Grid grid, float[] depthsMm) {

    public static DepthMap flat(Grid grid, double depthMm) {
        float[] depths = new float[grid.nx() * grid.nz()];
        Arrays.fill(depths, (float) depthMm);
        return new DepthMap(grid, depths);
    }

    /** Where each column first passes a half, to a fraction of a voxel. */
    public static DepthMap frontOf(Volume share) {
        Grid grid = share.grid();
        float[] depths = new float[grid.nx() * grid.nz()];
        for (int column = 0; column < depths.length; column++) {
            int x = column % grid.nx();
            int z = column / grid.nx();
            int y = 0;
            while (y < grid.ny() && share.at(x, y, z) <= 0.5) {
                y++;
            }
            if (y == grid.ny()) {
                depths[column] = Float.NaN;
            } else {
                double before = y == 0 ? 0 : share.at(x, y - 1, z);
                depths[column] = (float) ((y - 1 + (0.5 - before) / (share.at(x, y, z) - before)) * grid.spacingMm(1));
            }
        }
        return new DepthMap(grid, depths);
    }

    /** In each column, this surface or the other one moved back, whichever lies in front. */
    public DepthMap noDeeperThan(DepthMap other, double offsetMm) {
        float[] result = depthsMm.clone();
        for (int i = 0; i < result.length; i++) {
            float limit = other.depthsMm[i] + (float) offsetMm;
            result[i] = Float.isNaN(result[i]) || limit < result[i] ? limit : result[i];
        }
        return new DepthMap(grid, result);
    }

    /** Millimetres behind the grid's front face. */
    public float at(int x, int z) {
        return x < 0 || z < 0 || x >= grid.nx() || z >= grid.nz() ? Float.NaN : depthsMm[z * grid.nx() + x];
    }

    /** How far a voxel lies behind the surface; NaN where there is none. */
    public double behindMm(int index) {
        int row = index / grid.nx();
        int column = row / grid.ny() * grid.nx() + index % grid.nx();
        return row % grid.ny() * grid.spacingMm(1) - depthsMm[column];
    }

    /** The voxels in front of the surface. A column without one has none. */
    public Mask front() {
        return between(Double.NEGATIVE_INFINITY, 0);
    }

    /** The voxels that lie at least the first distance behind the surface, and less than the second. */
    public Mask between(double fromMm, double toMm) {
        double stepMm = grid.spacingMm(1);
        return Mask.ofCoordinates(grid, (x, y, z) -> {
            double behindMm = y * stepMm - depthsMm[z * grid.nx() + x];
            return behindMm >= fromMm && behindMm < toMm;
        });
    }

    /** One for each column in which the surface lies within the scan. */
    public List<Vector3> points() {
        return IntStream.range(0, depthsMm.length)
                .filter(i -> depthsMm[i] >= 0 && depthsMm[i] < (grid.ny() - 1) * grid.spacingMm(1))
                .mapToObj(
                        i -> grid.position(i % grid.nx(), depthsMm[i] / grid.spacingMm(1), Math.floorDiv(i, grid.nx())))
                .toList();
    }

    /** What a paraboloid with these radii of curvature sweeps when pushed against this surface from behind. */
    DepthMap sweptFromBehind(double acrossRadiusMm, double alongRadiusMm) {
        // The scan may lie on the chest's slope, toward the flank or the neck, with the crest outside it.
        int across = (int) Math.max(0, (2 * acrossRadiusMm / grid.spacingMm(0) - grid.nx()) / 2);
        int along = (int) Math.max(0, (1.5 * alongRadiusMm / grid.spacingMm(2) - grid.nz()) / 2);
        return widened(across, along)
                .envelope(0, acrossRadiusMm, -1)
                .envelope(2, alongRadiusMm, -1)
                .envelope(0, acrossRadiusMm, 1)
                .envelope(2, alongRadiusMm, 1)
                .widened(-across, -along);
    }

    /** With this many more columns on each side, which have no surface. */
    private DepthMap widened(int across, int along) {
        Grid wide = grid.crop(grid.all().widened(axis -> axis == 0 ? across : axis == 2 ? along : 0));
        float[] result = new float[wide.nx() * wide.nz()];
        for (int i = 0; i < result.length; i++) {
            result[i] = at(i % wide.nx() - across, i / wide.nx() - along);
        }
        return new DepthMap(wide, result);
    }

    /** The same surface on a grid that covers the same body more or less finely. */
    public DepthMap onto(Grid target) {
        var sheet = new Volume(grid.crop(new VoxelBox(0, 0, 0, grid.nx(), 1, grid.nz())), depthsMm);
        double offsetMm = grid.locate(target.origin()).y() * grid.spacingMm(1);
        float[] result = new float[target.nx() * target.nz()];
        for (int i = 0; i < result.length; i++) {
            int z = i / target.nx();
            Vector3 at = grid.locate(target.position(i % target.nx(), 0, z));
            result[i] = (float) (sheet.sample(at.x(), 0, at.z()) - offsetMm);
        }
        return new DepthMap(target, result);
    }

    /** The least (sign 1) or greatest (sign -1) of the parabolas that stand on each column, along one axis. */
    private DepthMap envelope(int axis, double radiusMm, int sign) {
        int length = grid.size(axis);
        int stride = axis == 0 ? 1 : grid.nx();
        float curvature = (float) (Math.pow(grid.spacingMm(axis), 2) / (2 * radiusMm));
        float[] result = new float[depthsMm.length];
        float[] parabola = new float[length];
        for (int offset = 0; offset < length; offset++) {
            parabola[offset] = curvature * offset * offset;
        }
        float[] least = new float[result.length];
        Arrays.fill(least, Float.POSITIVE_INFINITY);
        for (int i = 0; i < result.length; i++) {
            if (!Float.isNaN(depthsMm[i])) {
                lowerTo(parabola, sign * depthsMm[i], i / stride % length, least, i, stride);
            }
        }
        for (int i = 0; i < result.length; i++) {
            float best = least[i];
            // A paraboloid whose tip lies beside the body would touch nothing, and sweep the air.
            result[i] = Float.isInfinite(best) || (sign < 0 && axis == 2 && Float.isNaN(depthsMm[i]))
                    ? Float.NaN
                    : sign * best;
        }
        return new DepthMap(grid, result);
    }

    private static void lowerTo(float[] parabola, float tip, int at, float[] least, int index, int stride) {
        for (int n = 0, i = index - at * stride; n < parabola.length; n++, i += stride) {
            float value = tip + parabola[Math.abs(n - at)];
            least[i] = value < least[i] ? value : least[i];
        }
    }

    /** Removes single columns that met a speck of noise, or slipped through the skin. */
    public DepthMap median() {
        return median(1, 1, 1);
    }

    /** Without the bumps and pits that are narrower than this. */
    public DepthMap smoothedOver(double widthMm) {
        int samples = 3;
        return median(samples, widthMm / samples / grid.spacingMm(0), widthMm / samples / grid.spacingMm(2));
    }

    /** Over so many samples to each side, which lie so many columns apart. */
    private DepthMap median(int samples, double across, double along) {
        int width = 2 * samples + 1;
        float[] result = new float[depthsMm.length];
        float[] around = new float[width * width];
        for (int i = 0; i < result.length; i++) {
            for (int n = 0; n < around.length; n++) {
                int x = i % grid.nx() + (int) Math.round((n % width - samples) * across);
                int z = i / grid.nx() + (int) Math.round((n / width - samples) * along);
                around[n] = at(Math.max(0, Math.min(grid.nx() - 1, x)), Math.max(0, Math.min(grid.nz() - 1, z)));
            }
            Arrays.sort(around);
            result[i] = around[around.length / 2];
        }
        return new DepthMap(grid, result);
    }

    /** Keeps only the columns that have a surface this far to either side. */
    DepthMap withoutRim(double acrossMm) {
        DepthMap whole = frontmost(0, acrossMm);
        float[] result = depthsMm.clone();
        for (int i = 0; i < result.length; i++) {
            result[i] = Float.isNaN(whole.depthsMm[i]) ? Float.NaN : result[i];
        }
        return new DepthMap(grid, result);
    }

    /** Each column at the frontmost depth around it. */
    DepthMap withoutPits(double radiusMm) {
        return frontmost(0, radiusMm).frontmost(2, radiusMm);
    }

    /** Along one axis. A neighbour without a surface leaves the column without one. */
    private DepthMap frontmost(int axis, double radiusMm) {
        int reach = (int) Math.round(radiusMm / grid.spacingMm(axis));
        int length = grid.size(axis);
        int stride = axis == 0 ? 1 : grid.nx();
        float[] result = depthsMm.clone();
        for (int i = 0; i < result.length; i++) {
            int at = i / stride % length;
            for (int offset = -Math.min(at, reach); offset <= Math.min(length - 1 - at, reach); offset++) {
                result[i] = Math.min(result[i], depthsMm[i + offset * stride]);
            }
        }
        return new DepthMap(grid, result);
    }
}
