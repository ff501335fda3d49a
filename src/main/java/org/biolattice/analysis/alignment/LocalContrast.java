package org.biolattice.analysis.alignment;

import org.biolattice.volume.Filters;
import org.biolattice.volume.Volume;

/** An image with its local mean and contrast taken out, so that an edge looks the same before and after it enhances. */
final class LocalContrast {
    /** Contrast below this share of the tissue's signal is noise, and is not blown up. */
    private static final double LEAST_CONTRAST = 0.04;

    private LocalContrast() {}

    /** Keeps the detail of about one voxel, against the three around it. */
    static Volume of(Volume image, double voxelMm, double tissueSignal) {
        float[] detail = Filters.gaussian(image, 0.6 * voxelMm).voxels();
        float[] work = Filters.gaussian(image, 2 * voxelMm).voxels();
        for (int i = 0; i < detail.length; i++) {
            detail[i] -= work[i];
            work[i] = detail[i] * detail[i];
        }
        float[] power =
                Filters.gaussian(new Volume(image.grid(), work), 2 * voxelMm).voxels();
        float floor = (float) Math.pow(LEAST_CONTRAST * tissueSignal, 2) + Float.MIN_NORMAL;
        for (int i = 0; i < detail.length; i++) {
            detail[i] /= (float) Math.sqrt(power[i] + floor);
        }
        return new Volume(image.grid(), detail);
    }
}
