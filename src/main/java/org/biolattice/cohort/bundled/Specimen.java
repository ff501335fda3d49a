package org.biolattice.cohort.bundled;

import org.biolattice.cube.MicroCube;
import org.biolattice.model.training.Example;

/** A cube from a patient, and where its box came from. */
record Specimen(MicroCube cube, Origin origin) implements Example {
    enum Origin {
        PUBLISHED_BOX,
        /** A published box that lies mostly in the chest. It is tested on like any other, but would teach the heart. */
        DOUBTFUL_BOX,
        /** The finder's own box around the lesion. */
        FINDING,
        /** One of those with its sides moved and noise added, for training alone. */
        VARIANT,
        /** Enhancing tissue outside the published box: organs, vessels, skin, gland and the finder's mistakes. */
        OTHER_TISSUE
    }

    boolean isLesion() {
        return origin != Origin.OTHER_TISSUE;
    }

    @Override
    public int label() {
        return isLesion() ? 1 : 0;
    }
}
