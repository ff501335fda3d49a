package org.biolattice.dicom.web;

import org.biolattice.dicom.net.Address;
import org.biolattice.dicom.net.Remote;
import org.biolattice.dicom.net.Timeouts;
import org.jspecify.annotations.Nullable;

/** The root of a DICOMweb service, and the credentials for it. */
public final class WebRoot implements Address {
    private final String url;
    private final @Nullable String authorization;

    WebRoot(String url, @Nullable String authorization) {
        this.url = url.replaceAll("/+$", "");
        this.authorization = authorization;
    }

    @Override
    public Remote client(String callingAeTitle, Timeouts timeouts) {
        return new DicomWebClient(url, authorization, timeouts);
    }

    @Override
    public String toString() {
        return url;
    }
}
