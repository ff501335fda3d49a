package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.biolattice.files.Folders;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Sign-in through nginx with a real Keycloak, whose zip {@code -Dkeycloak} names. Its realm follows the manual's recipe. */
class KeycloakEvaluation {
    private static final String REALM = """
            {"realm": "site", "enabled": true, "accessTokenLifespan": 5, "groups": [{"name": "biolattice-viewer"}],
             "users": [{"username": "vera", "enabled": true, "email": "vera@example.org", "firstName": "Vera", "lastName": "Example",
                        "groups": ["/biolattice-viewer"], "credentials": [{"type": "password", "value": "secret"}]}],
             "clients": [{"clientId": "biolattice", "secret": "client-secret", "directAccessGrantsEnabled": true, "redirectUris": ["%ssign-in"],
                          "protocolMappers": [
               {"name": "groups", "protocol": "openid-connect", "protocolMapper": "oidc-group-membership-mapper",
                "config": {"claim.name": "groups", "full.path": "true", "id.token.claim": "true", "access.token.claim": "true"}},
               {"name": "audience", "protocol": "openid-connect", "protocolMapper": "oidc-audience-mapper",
                "config": {"included.client.audience": "biolattice", "access.token.claim": "true"}}]}]}
            """;

    @TempDir
    Path folder;

    @Test
    void aBrowserAndAProgramSignIn() throws Exception {
        int port = Tools.freePort();
        int proxyPort = Tools.freePort();
        Tools.run("unzip", "-q", System.getProperty("keycloak"), "-d", folder).succeeded();
        Path home = Folders.list(folder).get(0);
        Files.writeString(
                Files.createDirectories(home.resolve("data/import")).resolve("site-realm.json"),
                REALM.formatted("http://127.0.0.1:" + proxyPort + "/"));
        Path log = folder.resolve("log");
        Process keycloak = new ProcessBuilder(
                        "sh",
                        home + "/bin/kc.sh",
                        "start-dev",
                        "--import-realm",
                        "--http-host=127.0.0.1",
                        "--http-port=" + port)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        String issuer = "http://127.0.0.1:" + port + "/realms/site";
        try {
            RunningNode.eventually(() -> Files.readString(log).contains("Listening on"));
            try (var node = new RunningNode(
                            folder,
                            "",
                            "--behind-proxy",
                            "--oidc-url",
                            issuer,
                            "--oidc-secret-file",
                            Files.writeString(folder.resolve("secret"), "client-secret"));
                    var nginx = new Nginx(folder, proxyPort, node.httpUrl)) {
                String form = curl(nginx.url)
                        .replaceFirst("(?s).*action=\"([^\"]+)\".*", "$1")
                        .replace("&amp;", "&");
                assertThat(curl(form, "-d", "username=vera&password=secret")).contains("Signed in as vera");
                Thread.sleep(8000);
                assertThat(curl(nginx.url + "api/studies", "--max-redirs", 0))
                        .as("after a refresh of the tokens")
                        .contains("\"total\":0");

                JsonNode tokens = TestData.JSON.readTree(curl(
                        issuer + "/protocol/openid-connect/token",
                        "-u",
                        "biolattice:client-secret",
                        "-d",
                        "grant_type=password&scope=openid&username=vera&password=secret"));
                assertThat(curl(
                                nginx.url + "api/studies",
                                "--oauth2-bearer",
                                tokens.get("access_token").asText()))
                        .contains("\"total\":0");
                assertThat(curl(
                                nginx.url + "api/studies",
                                "--oauth2-bearer",
                                tokens.get("id_token").asText()))
                        .contains("this is an ID token");
            }
        } finally {
            keycloak.descendants().forEach(ProcessHandle::destroyForcibly);
            keycloak.destroyForcibly();
        }
    }

    private String curl(String url, Object... more) throws Exception {
        Path jar = folder.resolve("cookies");
        return Tools.run(
                        "curl",
                        Stream.concat(
                                        Stream.of(
                                                "-sL",
                                                "--noproxy",
                                                "*",
                                                "-c",
                                                jar,
                                                "-b",
                                                jar,
                                                "-H",
                                                "Accept: text/html, */*",
                                                url),
                                        Arrays.stream(more))
                                .toArray())
                .out();
    }
}
