package org.biolattice.dicom.net;

/** Where another archive is. Its text holds no secret. */
public interface Address {
    Remote client(String callingAeTitle, Timeouts timeouts);
}
