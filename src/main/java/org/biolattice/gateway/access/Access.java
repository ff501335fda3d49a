package org.biolattice.gateway.access;

import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * How HTTP callers sign in. With neither users nor OIDC, nobody does, and everybody is an admin.
 *
 * @param oidcRolePrefix what a role's name begins with in a token; absent without OIDC
 * @param hostNames the names by which the node may be called without sign-in, besides localhost and its address
 * @param beyondLoopback whether it may also be called by any IP address, as it is through a container's mapped port
 */
public record Access(
        @Nullable Supplier<Users> users,
        @Nullable String oidcRolePrefix,
        Set<String> hostNames,
        boolean beyondLoopback) {
    public static final Access LOCAL = new Access(null, null, Set.of(), false);

    public boolean needsSignIn() {
        return users != null || oidcRolePrefix != null;
    }

    /** A page on another site can point its own name at this machine, and would then pass for our own page. */
    boolean isOwnHost(@Nullable String header) {
        String host = String.valueOf(header).toLowerCase(Locale.ROOT).replaceFirst("\\.?(:\\d*)?$", "");
        return header == null
                || host.equals("localhost")
                || host.equals("[::1]")
                || host.equals("[0:0:0:0:0:0:0:1]")
                || host.matches("127(\\.\\d{1,3}){3}")
                || hostNames.stream().anyMatch(host::equalsIgnoreCase)
                || (beyondLoopback && host.matches("\\d{1,3}(\\.\\d{1,3}){3}|\\[[0-9a-f:.]+]"));
    }
}
