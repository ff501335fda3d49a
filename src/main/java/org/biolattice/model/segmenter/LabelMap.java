package org.biolattice.model.segmenter;

import java.util.BitSet;
import java.util.List;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;

/** A network's label for each voxel of a block of the image. Its grid may be turned against the image's own. */
public record LabelMap(Grid grid, byte[] labels, SegmenterCard card) {
    /** The voxels whose label has any of these meanings. */
    public Mask of(SegmenterCard.Meaning... meanings) {
        var wanted = new BitSet();
        card.labels().stream()
                .filter(label -> List.of(meanings).contains(label.meaning()))
                .forEach(label -> wanted.set(label.value()));
        return Mask.of(grid, i -> wanted.get(labels[i] & 0xFF));
    }

    /** On the image's own grid, with 0 where it was cropped. */
    public VolumeSource on(Grid image) {
        return VolumeSource.computed(
                image,
                block -> Volume.of(block, i -> {
                    int own = grid.indexAt(block.position(i));
                    return own < 0 ? 0 : labels[own] & 0xFF;
                }));
    }
}
