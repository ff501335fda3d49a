package org.biolattice.model.training;

import org.biolattice.cube.MicroCube;

/** A cube as woven, and whether it belongs to the positive class. */
public record LabelledCube(MicroCube cube, boolean positive) {}
