package org.biolattice.model.training;

import org.biolattice.cube.MicroCube;

/** A cube as woven, and its class. */
public interface Example {
    /** It may be read from a file each time, so that memory does not grow with the cohort. */
    MicroCube cube();

    /** The index of its class. */
    int label();
}
