package org.biolattice.dicom.net;

import java.io.IOException;

/** The association cannot go on: it was rejected or aborted, or the peer broke the protocol or fell silent. */
public final class AssociationException extends IOException {

    public AssociationException(String message) {
        super(message);
    }

    public AssociationException(String message, Throwable cause) {
        super(message, cause);
    }
}
