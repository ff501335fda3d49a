package org.biolattice.volume;

import java.io.IOException;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

/** A volume that is read a block at a time, so that memory does not grow with the scan. Thread-safe. */
public interface VolumeSource {
    Grid grid();

    /** Returns a new array. The block must lie inside the grid. */
    Volume read(VoxelBox block) throws IOException;

    /** Works out a block of a volume, given that block's grid. */
    interface Blocks {
        Volume on(Grid block) throws IOException;
    }

    /** A volume that is worked out as it is read. */
    static VolumeSource computed(Grid whole, Blocks blocks) {
        return new VolumeSource() {
            @Override
            public Grid grid() {
                return whole;
            }

            @Override
            public Volume read(VoxelBox block) throws IOException {
                return blocks.on(whole.crop(block));
            }
        };
    }

    /** Reads the whole volume in order, a few slices at a time. */
    default void forEachSlab(SlabVisitor visitor) throws IOException {
        int slices = Math.max(1, Math.min(16, (1 << 22) / grid().stride(2)));
        for (int first = 0; first < grid().nz(); first += slices) {
            visitor.visit(read(grid().all().slices(first, Math.min(grid().nz(), first + slices))));
        }
    }

    /** Makes something small of each slice, on all cores, and hands those on in order, a few at a time. */
    default <T> void digestSlices(SliceDigester<T> digester, ObjIntConsumer<List<T>> withFirstSlice)
            throws IOException {
        forEachSlab(slab -> withFirstSlice.accept(
                IntStream.range(0, slab.grid().nz())
                        .parallel()
                        .mapToObj(z -> digester.digest(slab, z))
                        .toList(),
                (int) Math.round(grid().locate(slab.grid().origin()).z())));
    }

    interface SliceDigester<T> {
        T digest(Volume slab, int z);
    }

    interface SlabVisitor {
        void visit(Volume slab) throws IOException;
    }
}
