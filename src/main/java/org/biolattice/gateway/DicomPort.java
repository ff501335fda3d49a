package org.biolattice.gateway;

import static java.util.Objects.requireNonNull;

import java.net.ServerSocket;
import org.biolattice.dicom.net.Admission;
import org.biolattice.dicom.net.Peer;
import org.jspecify.annotations.Nullable;

/**
 * Where DICOM is received, and from whom.
 *
 * @param listener already bound; absent in a worker
 */
public record DicomPort(@Nullable ServerSocket listener, Admission admission, CallerRights rights) {

    /** How a program on this machine reaches it. */
    public Peer url(String aeTitle) {
        Peer plain = Peer.at(requireNonNull(listener, "a worker has no DICOM port"), aeTitle);
        return new Peer(plain.host(), plain.port(), aeTitle, admission.tls() != null);
    }
}
