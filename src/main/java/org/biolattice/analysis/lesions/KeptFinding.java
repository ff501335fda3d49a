package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.Optional;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PackedMask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

/**
 * A finding of an earlier revision, voxel for voxel and under its number, whatever the finder would say today.
 *
 * @param block where its cube and functional volume were taken from; absent if that was not recorded
 * @param volumeMl as it was reported
 */
public record KeptFinding(
        int number,
        Outline.Source source,
        LesionKind kind,
        PackedMask voxels,
        PatientBox box,
        @Nullable VoxelBox block,
        double volumeMl,
        boolean rejected)
        implements GivenRegion {

    /** A finding that a reader adds. */
    public static KeptFinding of(int number, Outline.Source source, Mask mask) {
        return new KeptFinding(
                number,
                source,
                LesionKind.of(mask),
                PackedMask.of(mask),
                mask.grid().bounds(),
                null,
                mask.volumeMl(),
                false);
    }

    public KeptFinding withRejected(boolean nowRejected) {
        return new KeptFinding(number, source, kind, voxels, box, block, volumeMl, nowRejected);
    }

    @Override
    public Optional<Outline> outline(AlignedRun run) throws IOException {
        Mask mask = voxels.unpacked();
        VoxelBox around = run.grid().voxelsIn(mask.grid().bounds());
        Mask placed = around.isEmpty()
                ? Mask.empty(mask.grid())
                : mask.onto(run.grid().crop(around));
        if (placed.isEmpty()) {
            return Optional.empty();
        }
        if (source == Outline.Source.BOX || source == Outline.Source.TABLE) {
            VoxelBox given = block == null
                    ? run.grid().voxelsIn(box)
                    : block.clippedTo(run.grid().all());
            Mask boxed = given.isEmpty()
                    ? Mask.empty(mask.grid())
                    : placed.onto(run.grid().crop(given));
            if (boxed.count() == placed.count()) {
                return Optional.of(new Outline(source, boxed, kind, given, box));
            }
        }
        return Optional.of(Outline.of(source, placed, kind, run.grid()));
    }
}
