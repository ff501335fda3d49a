package org.biolattice.volume.formats;

import java.nio.ByteOrder;
import java.nio.file.Path;
import org.biolattice.volume.Grid;
import org.biolattice.volume.nifti.NiftiType;

/**
 * Where and how a file holds its voxels.
 *
 * @param interleaved whether each voxel's values for all volumes lie together
 * @param offset of the voxels in the data file, before any inflation; negative if they end with the file
 * @param isOriented whether the header says which way the patient lies
 */
record RawLayout(
        Grid grid,
        int volumes,
        boolean interleaved,
        NiftiType type,
        ByteOrder order,
        Path data,
        long offset,
        Packing packing,
        double secondsPerVolume,
        boolean isOriented) {
    enum Packing {
        NONE,
        GZIP,
        ZLIB
    }

    long bytes() {
        return (long) grid.voxelCount() * volumes * type.bytes();
    }
}
