package org.biolattice.cohort.validation;

import java.util.List;
import java.util.Optional;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;

/** One patient's truth, in patient space. */
public sealed interface KnownLesions {
    /** False for a patient who is known to have no lesion. */
    boolean any();

    /** Whether a finding is one of these lesions. */
    boolean holds(Mask finding);

    Optional<Double> volumeMl();

    Mask onto(Grid grid);

    /** A box holds a finding whose centre lies in it. */
    record Boxes(List<PatientBox> boxes, Optional<Double> volumeMl) implements KnownLesions {
        @Override
        public boolean any() {
            return true;
        }

        @Override
        public boolean holds(Mask finding) {
            Vector3 centre = finding.centroid();
            return boxes.stream().anyMatch(box -> box.contains(centre));
        }

        @Override
        public Mask onto(Grid grid) {
            return Mask.union(
                    grid,
                    boxes.stream()
                            .filter(box -> !grid.voxelsIn(box).isEmpty())
                            .map(box -> {
                                Grid block = grid.crop(grid.voxelsIn(box));
                                return Mask.of(block, i -> box.contains(block.position(i)));
                            })
                            .toList());
        }
    }

    /** A mask holds a finding that has a tenth of its voxels there: the centre of a ring or an arc may lie outside it. */
    record Outlines(List<Mask> labels) implements KnownLesions {
        private static final double LEAST_SHARE = 0.1;

        @Override
        public boolean any() {
            return !labels.isEmpty();
        }

        @Override
        public boolean holds(Mask finding) {
            return finding.where(onto(finding.grid())::has).count() >= LEAST_SHARE * finding.count();
        }

        @Override
        public Optional<Double> volumeMl() {
            return labels.stream().map(Mask::volumeMl).reduce(Double::sum);
        }

        @Override
        public Mask onto(Grid grid) {
            return Mask.union(grid, labels);
        }
    }
}
