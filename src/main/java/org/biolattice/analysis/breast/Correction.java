package org.biolattice.analysis.breast;

import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;

/**
 * What brings a phase into line with the first post-contrast phase.
 *
 * @param gain the factor by which the receiver made this phase brighter
 * @param shiftsMm where each breast lies in this phase, relative to where it lies in that one
 */
public record Correction(double gain, Map<Side, Vector3> shiftsMm) {

    public Vector3 shiftMm(Side side) {
        return shiftsMm.getOrDefault(side, Vector3.ZERO);
    }

    Correction withoutMotion() {
        return new Correction(gain, Map.of());
    }

    /** The phase on the target grid, each breast moved back by its own shift. */
    Volume apply(VolumeSource phase, Grid target, Breasts breasts) throws IOException {
        Set<Vector3> shifts = target.bounds().corners().stream()
                .map(breasts::sideOf)
                .map(this::shiftMm)
                .collect(Collectors.toSet());
        float[] voxels = Resampling.onto(
                        target.shifted(shifts.size() == 1 ? shifts.iterator().next() : shiftMm(Side.RIGHT)), phase)
                .voxels();
        if (shifts.size() > 1) {
            float[] left =
                    Resampling.onto(target.shifted(shiftMm(Side.LEFT)), phase).voxels();
            for (int row = 0; row < voxels.length; row += target.nx()) {
                Vector3 start = target.position(row);
                for (int x = 0; x < target.nx(); x++) {
                    voxels[row + x] = breasts.sideOf(start.plus(target.stepX().times(x))) == Side.LEFT
                            ? left[row + x]
                            : voxels[row + x];
                }
            }
        }
        var aligned = new Volume(target, voxels);
        return gain == 1 ? aligned : aligned.times(1 / gain);
    }
}
