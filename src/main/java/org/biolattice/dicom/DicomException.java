package org.biolattice.dicom;

import java.io.IOException;

/** Bytes that are not the DICOM they should be. The message names the fault and holds no patient name. */
public class DicomException extends IOException {

    public DicomException(String message) {
        super(message);
    }

    public DicomException(String message, Throwable cause) {
        super(message, cause);
    }
}
