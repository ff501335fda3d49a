package org.biolattice.report.maps;

import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.VoxelBox;

/** A mask as zeros and ones on the whole of its scan's grid, made only as it is read. */
public record MaskVolume(Mask mask, Grid grid) implements VolumeSource {
    @Override
    public Volume read(VoxelBox block) {
        var volume = new Volume(grid.crop(block));
        mask.onto(volume.grid()).indices().forEach(i -> volume.voxels()[i] = 1);
        return volume;
    }
}
