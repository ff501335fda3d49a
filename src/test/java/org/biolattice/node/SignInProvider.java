package org.biolattice.node;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.biolattice.testing.TestData;

/** A stand-in OpenID Connect provider on loopback. Whoever comes to it is signed in as Vera, a viewer. */
final class SignInProvider implements Closeable {
    static final String SECRET = "a secret of ${awkward} $$ characters, and long";

    final String url;
    private final HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    private final KeyPair keys = KeyPairGenerator.getInstance("RSA").generateKeyPair();

    SignInProvider() throws IOException, GeneralSecurityException {
        url = "http://127.0.0.1:" + server.getAddress().getPort();
        server.createContext(
                "/.well-known/openid-configuration",
                exchange -> answer(
                        exchange,
                        200,
                        Map.of(
                                "issuer",
                                url,
                                "authorization_endpoint",
                                url + "/authorize",
                                "token_endpoint",
                                url + "/token",
                                "jwks_uri",
                                url + "/keys")));
        server.createContext(
                "/keys",
                exchange -> answer(
                        exchange,
                        200,
                        Map.of(
                                "keys",
                                List.of(Map.of(
                                        "kty",
                                        "RSA",
                                        "kid",
                                        "1",
                                        "alg",
                                        "RS256",
                                        "use",
                                        "sig",
                                        "e",
                                        "AQAB",
                                        "n",
                                        encoded(((RSAPublicKey) keys.getPublic())
                                                .getModulus()
                                                .toByteArray()))))));
        server.createContext("/authorize", exchange -> {
            Map<String, String> query = Arrays.stream(
                            exchange.getRequestURI().getQuery().split("&", -1))
                    .map(pair -> pair.split("=", 2))
                    .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
            exchange.getResponseHeaders()
                    .add("Location", query.get("redirect_uri") + "?code=granted&state=" + query.get("state"));
            answer(exchange, 302, Map.of());
        });
        server.createContext("/token", exchange -> {
            // As long as a real one, with its many claims.
            String token = token(Map.of("groups", List.of("/biolattice-viewer"), "profile", "x".repeat(1500)));
            boolean known = ("Basic " + Base64.getEncoder().encodeToString(("biolattice:" + SECRET).getBytes(UTF_8)))
                    .equals(exchange.getRequestHeaders().getFirst("Authorization"));
            answer(
                    exchange,
                    known ? 200 : 401,
                    known
                            ? Map.of(
                                    "id_token",
                                    token,
                                    "access_token",
                                    token,
                                    "refresh_token",
                                    token,
                                    "token_type",
                                    "Bearer")
                            : Map.of());
        });
        server.start();
    }

    String token(String name, String group, String audience, int secondsLeft) throws IOException {
        return token(Map.of(
                "sub",
                name,
                "preferred_username",
                name,
                "aud",
                audience,
                "exp",
                Instant.now().getEpochSecond() + secondsLeft,
                "groups",
                List.of(group)));
    }

    /** Vera's, but for these claims. */
    String token(Map<String, Object> own) throws IOException {
        long now = Instant.now().getEpochSecond();
        Map<String, Object> claims = new HashMap<>(Map.of(
                "iss",
                url,
                "sub",
                "vera",
                "preferred_username",
                "vera",
                "aud",
                "biolattice",
                "iat",
                now - 600,
                "exp",
                now + 300));
        claims.putAll(own);
        String content = encoded(TestData.JSON.writeValueAsBytes(Map.of("alg", "RS256", "kid", "1", "typ", "JWT")))
                + "." + encoded(TestData.JSON.writeValueAsBytes(claims));
        try {
            Signature signature = Signature.getInstance("SHA256withRSA");
            signature.initSign(keys.getPrivate());
            signature.update(content.getBytes(US_ASCII));
            return content + "." + encoded(signature.sign());
        } catch (GeneralSecurityException e) {
            throw new IOException(e);
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }

    private static String encoded(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }

    private static void answer(HttpExchange exchange, int status, Object json) throws IOException {
        byte[] body = TestData.JSON.writeValueAsBytes(json);
        exchange.getResponseHeaders().add("Content-Type", "application/json");
        exchange.sendResponseHeaders(status, body.length);
        exchange.getResponseBody().write(body);
        exchange.close();
    }
}
