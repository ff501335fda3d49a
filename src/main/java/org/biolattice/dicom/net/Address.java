package org.biolattice.dicom.net;

/** Where another archive is. Its text holds no secret. */
public interface Address {
    Remote client(String callingAeTitle, Timeouts timeouts);

    /** With certificates other than the JDK's, where the address calls for TLS. */
    default Remote client(String callingAeTitle, Timeouts timeouts, Tls tls) {
        return client(callingAeTitle, timeouts);
    }
}
