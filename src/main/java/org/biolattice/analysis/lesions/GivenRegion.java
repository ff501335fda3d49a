package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.Optional;
import java.util.stream.IntStream;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.VoxelBox;
import org.biolattice.volume.series.FrameKey;

/** A place that someone gave for the lesion. It wins over the finder. */
public interface GivenRegion {

    /** Empty if the region lies outside this run, as it does for the other breast's. */
    Optional<Outline> outline(AlignedRun run) throws IOException;

    /** Whether it was saved in a viewer, and so may be one of our own findings come back. */
    default boolean isDrawn() {
        return false;
    }

    /** Whether it is just what our results drew for that outline. */
    default boolean repeats(Outline earlier) {
        return false;
    }

    /** Says that there is no lesion, as an empty mask does; or none besides those that were drawn. */
    record Nothing() implements GivenRegion {
        @Override
        public Optional<Outline> outline(AlignedRun run) {
            return Optional.empty();
        }
    }

    /** A box, in which the lesion is still to be outlined. */
    sealed interface Boxed extends GivenRegion {
        /** Where it lies in the patient. */
        PatientBox placedOn(AlignedRun run) throws Refusal;
    }

    /** Holds the voxels whose centres lie inside. */
    record Box(PatientBox box, Outline.Source source) implements Boxed {
        public Box(PatientBox box) {
            this(box, Outline.Source.BOX);
        }

        @Override
        public PatientBox placedOn(AlignedRun run) {
            return box;
        }

        @Override
        public Optional<Outline> outline(AlignedRun run) throws IOException {
            VoxelBox block = run.grid().voxelsIn(box);
            return block.isEmpty() ? Optional.empty() : Optional.of(Outliner.within(source, block, box, run));
        }
    }

    /** A Duke box: counted from 1, both ends included, slices in InstanceNumber order. */
    record TableBox(int firstRow, int lastRow, int firstColumn, int lastColumn, int firstSlice, int lastSlice)
            implements Boxed {
        public TableBox {
            if (Math.min(firstRow, Math.min(firstColumn, firstSlice)) < 1
                    || lastRow < firstRow
                    || lastColumn < firstColumn
                    || lastSlice < firstSlice) {
                throw new IllegalArgumentException("a box is counted from 1, and cannot end before it starts");
            }
        }

        @Override
        public Optional<Outline> outline(AlignedRun run) throws IOException {
            VoxelBox block = block(run.reference());
            return Optional.of(Outliner.within(
                    Outline.Source.TABLE, block, run.grid().crop(block).bounds(), run));
        }

        @Override
        public PatientBox placedOn(AlignedRun run) throws Refusal {
            return run.grid().crop(block(run.reference())).bounds();
        }

        public VoxelBox block(Phase reference) throws Refusal {
            Grid grid = reference.volume().grid();
            if (lastColumn > grid.nx() || lastRow > grid.ny() || lastSlice > grid.nz()) {
                throw new Refusal(
                        CheckKind.BOX_OUTSIDE_SCAN,
                        "the table's box reaches past the scan's %d rows, %d columns and %d slices"
                                .formatted(grid.ny(), grid.nx(), grid.nz()));
            }
            if (reference.acquisition() == null) {
                throw new Refusal(
                        CheckKind.BOX_OUTSIDE_SCAN,
                        "a table's box counts DICOM slices, so it cannot be placed on NIfTI");
            }
            double[] numbers = reference.acquisition().frames().stream()
                    .mapToDouble(FrameKey.INSTANCE_NUMBER::of)
                    .toArray();
            boolean ascending = IntStream.range(1, numbers.length).allMatch(z -> numbers[z] > numbers[z - 1]);
            if (!ascending && !IntStream.range(1, numbers.length).allMatch(z -> numbers[z] < numbers[z - 1])) {
                throw new Refusal(
                        CheckKind.BOX_OUTSIDE_SCAN,
                        "a table's box counts slices by InstanceNumber, which here does not follow their positions");
            }
            var block = new VoxelBox(firstColumn - 1, firstRow - 1, firstSlice - 1, lastColumn, lastRow, lastSlice);
            return ascending ? block : block.slices(grid.nz() - lastSlice, grid.nz() - firstSlice + 1);
        }
    }

    /** One lesion, voxel for voxel, on any grid in the same patient space. */
    record Voxels(Mask mask) implements GivenRegion {
        /** A mask on a coarser grid reaches a little past the scan's edge. */
        private static final int MOST_PERCENT_OUTSIDE = 5;

        public Optional<Check> doubtOn(Grid scan) {
            long percent = 100L
                    * mask.where(i -> scan.indexAt(mask.grid().position(i)) < 0).count()
                    / mask.count();
            return percent > MOST_PERCENT_OUTSIDE
                    ? Optional.of(Check.warning(
                                    CheckKind.MASK_PARTLY_OUTSIDE,
                                    percent + "% of a given mask lies outside the scan, so it may be misplaced")
                            .fixedBy("the rest was measured"))
                    : Optional.empty();
        }

        @Override
        public Optional<Outline> outline(AlignedRun run) {
            VoxelBox block = run.grid().voxelsIn(mask.grid().bounds());
            Mask placed = block.isEmpty()
                    ? mask.where(i -> false)
                    : mask.onto(run.grid().crop(block));
            return placed.isEmpty() ? Optional.empty() : Optional.of(Outline.of(Outline.Source.MASK, placed, run));
        }
    }
}
