package org.biolattice.gateway.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quarkus.oidc.AuthorizationCodeTokens;
import io.quarkus.oidc.OidcRequestContext;
import io.quarkus.oidc.OidcTenantConfig;
import io.quarkus.oidc.TokenStateManager;
import io.quarkus.security.AuthenticationFailedException;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.inject.Alternative;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Objects;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.biolattice.files.Digests;
import org.biolattice.files.Folders;
import org.biolattice.files.JsonFiles;
import org.biolattice.text.Causes;
import org.biolattice.workflow.setup.NodeSettings;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a browser's tokens in the data folder, where every receiver finds them. In a cookie, real tokens are larger than
 * proxies allow a header to be. The cookie holds only the key to its file, so the folder and its backups give no token away.
 */
@ApplicationScoped
@Alternative
@Priority(1)
class Sessions implements TokenStateManager {
    /** Longer than a session lasts. */
    private static final Duration KEPT = Duration.ofDays(2);

    private static final String FILE_IN_USE = "biolattice.session";
    private static final String FILE_MADE = "biolattice.refreshed-session";
    private static final SecureRandom RANDOM = new SecureRandom();

    record Tokens(
            @Nullable String id,
            @Nullable String access,
            @Nullable String refresh,
            @Nullable Long accessExpiresIn) {}

    private final Path folder;

    Sessions(NodeSettings settings) {
        folder = settings.dataDir().resolve("sessions");
    }

    @Override
    public Uni<String> createTokenState(
            RoutingContext request,
            OidcTenantConfig tenant,
            AuthorizationCodeTokens tokens,
            OidcRequestContext<String> context) {
        return context.runBlocking(() -> {
            byte[] key = new byte[32];
            RANDOM.nextBytes(key);
            String state = HexFormat.of().formatHex(key);
            var kept = new Tokens(
                    tokens.getIdToken(),
                    tokens.getAccessToken(),
                    tokens.getRefreshToken(),
                    tokens.getAccessTokenExpiresIn());
            try {
                removeExpired();
                Files.write(
                        fileOf(state),
                        cipher(Cipher.ENCRYPT_MODE, state)
                                .doFinal(JsonFiles.tree(kept).toString().getBytes(UTF_8)));
                request.put(FILE_MADE, fileOf(state));
                return state;
            } catch (IOException | GeneralSecurityException e) {
                throw new AuthenticationFailedException("the session cannot be stored: " + Causes.describe(e), e);
            }
        });
    }

    @Override
    public Uni<AuthorizationCodeTokens> getTokens(
            RoutingContext request,
            OidcTenantConfig tenant,
            String state,
            OidcRequestContext<AuthorizationCodeTokens> context) {
        return context.runBlocking(() -> {
            try {
                Tokens kept = JsonFiles.parse(
                        cipher(Cipher.DECRYPT_MODE, state).doFinal(Files.readAllBytes(fileOf(state))),
                        Tokens.class,
                        "not a session");
                request.put(FILE_IN_USE, fileOf(state));
                return new AuthorizationCodeTokens(kept.id(), kept.access(), kept.refresh(), kept.accessExpiresIn());
            } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
                throw new AuthenticationFailedException("the session is not known", e);
            }
        });
    }

    /** The file is left to expire, since a viewer's other requests may still carry the cookie that a refresh replaces. */
    @Override
    public Uni<Void> deleteTokens(
            RoutingContext request, OidcTenantConfig tenant, String state, OidcRequestContext<Void> context) {
        return Uni.createFrom().voidItem();
    }

    /** Removes the tokens that signed this request in, so that a copy of its cookie is of no use. */
    static void end(RoutingContext request) {
        Stream.of(FILE_IN_USE, FILE_MADE)
                .map(request::<Path>get)
                .filter(Objects::nonNull)
                .forEach(file -> file.toFile().delete());
    }

    private void removeExpired() throws IOException {
        for (Path file : Folders.list(Files.createDirectories(folder))) {
            if (file.toFile().lastModified() < System.currentTimeMillis() - KEPT.toMillis()) {
                Files.deleteIfExists(file);
            }
        }
    }

    private Path fileOf(String state) {
        return folder.resolve(HexFormat.of().formatHex(Digests.newSha256().digest(state.getBytes(UTF_8))));
    }

    /** Each key encrypts one message, so the nonce may be fixed. */
    private static Cipher cipher(int mode, String state) throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(
                mode,
                new SecretKeySpec(HexFormat.of().parseHex(state), "AES"),
                new GCMParameterSpec(128, new byte[12]));
        return cipher;
    }
}
