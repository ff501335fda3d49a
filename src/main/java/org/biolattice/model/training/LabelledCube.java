package org.biolattice.model.training;

import org.biolattice.cube.MicroCube;

/** A cube in memory, and whether it belongs to the positive one of two classes. */
public record LabelledCube(MicroCube cube, boolean positive) implements Example {
    @Override
    public int label() {
        return positive ? 1 : 0;
    }
}
