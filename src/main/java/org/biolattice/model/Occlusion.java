package org.biolattice.model;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.biolattice.cube.MicroCube;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/** Explains any model, by blanking one block of the cube at a time and seeing how far the logit falls. */
final class Occlusion {
    /** An odd number, so that one block is centred on the lesion. Each block costs a pass through the network. */
    private static final int BLOCKS_PER_SIDE = 3;

    interface Logit {
        double of(float[] input) throws ModelException;
    }

    private Occlusion() {}

    static Explanation explain(float[] input, int size, Logit logit) throws ModelException {
        int cells = size * size * size;
        var grid = Grid.of(axis -> size, Vector3.ZERO, Plane.AXIAL::axis);
        double[] background = IntStream.range(0, MicroCube.CHANNELS)
                .mapToDouble(channel -> Sample.of(
                                new Volume(grid, Arrays.copyOfRange(input, channel * cells, (channel + 1) * cells)))
                        .median())
                .toArray();
        IntUnaryOperator along = cell -> cell % size * BLOCKS_PER_SIDE / size;
        double whole = logit.of(input);
        float[] falls = new float[BLOCKS_PER_SIDE * BLOCKS_PER_SIDE * BLOCKS_PER_SIDE];
        for (int block = 0; block < falls.length; block++) {
            float[] blanked = input.clone();
            for (int i = 0; i < blanked.length; i++) {
                if (block
                        == along.applyAsInt(i)
                                + BLOCKS_PER_SIDE
                                        * (along.applyAsInt(i / size)
                                                + BLOCKS_PER_SIDE * along.applyAsInt(i / size / size))) {
                    blanked[i] = (float) background[i / cells];
                }
            }
            falls[block] = (float) (whole - logit.of(blanked));
        }
        return Explanation.of(Explanation.Method.OCCLUSION, falls, size);
    }
}
