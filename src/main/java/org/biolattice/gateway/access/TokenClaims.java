package org.biolattice.gateway.access;

import io.quarkus.security.identity.SecurityIdentity;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.biolattice.text.Causes;
import org.eclipse.microprofile.jwt.JsonWebToken;

/** Reads a verified token as the common providers write it. */
final class TokenClaims {
    private TokenClaims() {}

    /** Keycloak gives a group with its path, as {@code /imaging/biolattice-viewer}. */
    static Optional<Role> roleOf(SecurityIdentity identity, String prefix) {
        return Arrays.stream(Role.values())
                .filter(role -> identity.getRoles().stream()
                        .anyMatch(name -> name.equals(prefix + role.label())
                                || (name.startsWith("/") && name.endsWith("/" + prefix + role.label()))))
                .max(Comparator.naturalOrder());
    }

    /** An ID token says who signed in to a client, and authorises nothing. No one claim marks it at every provider. */
    static boolean isIdToken(SecurityIdentity identity) {
        if (!(identity.getPrincipal() instanceof JsonWebToken token)) {
            return false;
        }
        Optional<String> kind = token.claim("typ")
                .or(() -> token.claim("token_use"))
                .map(value -> value.toString().toLowerCase(Locale.ROOT));
        if (kind.filter(Set.of("id", "bearer", "access")::contains).isPresent()) {
            return kind.get().equals("id");
        }
        if (Stream.of("scp", "scope").anyMatch(token::containsClaim)) {
            return false;
        }
        // Entra names the tenant in every token, and the calling application only in an access token.
        return Stream.of("nonce", "at_hash", "c_hash").anyMatch(token::containsClaim)
                || (token.containsClaim("tid") && Stream.of("azp", "appid").noneMatch(token::containsClaim));
    }

    /** The innermost failure names the claim, but some also quote the whole token, which must not reach a log. */
    static String causeOf(Throwable failure) {
        Throwable cause = failure;
        while (cause.getCause() != null) {
            cause = cause.getCause();
        }
        String text = Causes.describe(cause)
                .replaceFirst("(?s)^JWT .*Additional details: ", "")
                .replaceAll("eyJ[\\w.-]+", "(token)")
                .replaceAll("(?s)\\{.*}", "(claims)");
        return text.substring(0, Math.min(300, text.length()));
    }
}
