package org.biolattice.dicom.web;

import org.biolattice.dicom.net.Address;
import org.biolattice.dicom.net.Remote;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.dicom.net.Tls;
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
        return client(callingAeTitle, timeouts, Tls.DEFAULT);
    }

    @Override
    public Remote client(String callingAeTitle, Timeouts timeouts, Tls tls) {
        return new DicomWebClient(url, authorization, timeouts, tls);
    }

    @Override
    public String toString() {
        return url;
    }
}
