package org.biolattice.dicom.net;

import java.io.IOException;
import java.net.Socket;

/** Lets tests in other packages accept an association on a socket of their own. */
public final class Connections {
    private Connections() {}

    public static Association accept(Socket socket, DicomServer.Provider provider) throws IOException {
        return Negotiator.accept(socket, provider::supports, false, Timeouts.DEFAULT);
    }
}
