package org.biolattice.analysis.alignment;

import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Volume;

/** An image with its local mean and contrast taken out, so that an edge looks the same before and after it enhances. */
final class LocalContrast {
    /** Contrast below this share of the tissue's signal is noise, and is not blown up. */
    private static final double LEAST_CONTRAST = 0.04;

    private LocalContrast() {}

    /** Keeps the detail of about one voxel, against the three around it. */
    static Volume of(Volume image, double voxelMm, double tissueSignal) {
        Grid grid = image.grid();
        Volume fine = Filters.gaussian(image, 0.6 * voxelMm);
        Volume detail = fine.minus(Filters.gaussian(image, 2 * voxelMm));
        Volume power = Filters.gaussian(Volume.of(grid, i -> detail.at(i) * detail.at(i)), 2 * voxelMm);
        double floor = Math.pow(LEAST_CONTRAST * tissueSignal, 2) + Float.MIN_NORMAL;
        return Volume.of(grid, i -> detail.at(i) / Math.sqrt(power.at(i) + floor));
    }
}
