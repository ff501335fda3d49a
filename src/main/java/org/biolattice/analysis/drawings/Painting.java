package org.biolattice.analysis.drawings;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.VoxelBox;

/** A segment, slice by slice. On several slices it is taken as painted; on one, its depth is found as for a sketch. */
record Painting(List<Mask> slices) implements GivenRegion {

    @Override
    public Optional<Outline> outline(AlignedRun run) throws IOException {
        Grid first = slices.get(0).grid();
        if (slices.size() == 1) {
            return new Sketch(
                            first.bounds().centre(),
                            first.stepX().times(first.nx() / 2.0),
                            first.stepY().times(first.ny() / 2.0))
                    .outline(run);
        }
        VoxelBox block = run.grid()
                .voxelsIn(PatientBox.around(slices.stream()
                        .flatMap(slice -> slice.grid().bounds().corners().stream())
                        .toList()));
        if (block.isEmpty()) {
            return Optional.empty();
        }
        Grid grid = run.grid().crop(block);
        return slices.stream()
                .map(slice -> slice.onto(grid))
                .reduce(Mask::or)
                .filter(mask -> !mask.isEmpty())
                .map(mask -> Outline.of(Outline.Source.PAINTING, mask, run));
    }

    @Override
    public boolean isDrawn() {
        return true;
    }

    @Override
    public boolean repeats(Outline earlier) {
        Mask mask = earlier.mask();
        return slices.stream().mapToInt(Mask::count).sum() == mask.count()
                && slices.stream()
                        .allMatch(slice -> slice.minus(mask.onto(slice.grid())).isEmpty());
    }
}
