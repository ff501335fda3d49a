package org.biolattice.model;

import java.io.IOException;

/** A model that is missing, damaged or does not fit its card. */
public final class ModelException extends IOException {

    public ModelException(String message) {
        super(message);
    }

    public ModelException(String message, Throwable cause) {
        super(message, cause);
    }
}
