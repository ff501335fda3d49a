package org.biolattice.dicom.net;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Whom a server lets in.
 *
 * @param tls absent for plain connections
 * @param callers if there are none, anybody may call, by any called AE title
 * @param aeTitle what listed callers must call the server
 */
public record Admission(
        int mostAssociations,
        @Nullable Tls tls,
        boolean needsClientCertificate,
        List<CallerRule> callers,
        String aeTitle) {
    public static final Admission OPEN = new Admission(128, null, false, List.of(), "");

    public Admission {
        if (mostAssociations < 1 || mostAssociations > 10_000) {
            throw new IllegalArgumentException("max-associations must be from 1 to 10000");
        }
        callers = List.copyOf(callers);
    }

    /** Whether anybody at all is kept out. */
    public boolean isRestricted() {
        return needsClientCertificate
                || (!callers.isEmpty()
                        && callers.stream().noneMatch(rule -> rule.aeTitle().equals("*") && rule.bits() == 0));
    }

    boolean admits(InetAddress address) {
        return callers.isEmpty() || callers.stream().anyMatch(rule -> rule.admits(address));
    }

    Optional<Rejection> objection(Negotiation request, InetAddress address) {
        if (callers.isEmpty()) {
            return Optional.empty();
        }
        if (callers.stream().noneMatch(rule -> rule.admits(address) && rule.admits(request.callingAeTitle()))) {
            return Optional.of(Rejection.CALLING_TITLE);
        }
        return request.calledAeTitle().equals(aeTitle) ? Optional.empty() : Optional.of(Rejection.CALLED_TITLE);
    }
}
