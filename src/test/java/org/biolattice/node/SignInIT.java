package org.biolattice.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Base64;
import org.biolattice.cli.Commands;
import org.biolattice.testing.Certificates;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tokens of the size and shape that real providers send, through nginx; and credentials that change under a node. */
class SignInIT {
    @TempDir
    static Path folder;

    private static SignInProvider provider;
    private static Certificates certificates;
    private static RunningNode node;
    private static Nginx nginx;

    @BeforeAll
    static void start() throws Exception {
        provider = new SignInProvider();
        certificates = new Certificates(folder);
        present("node");
        node = new RunningNode(
                folder,
                "",
                "--behind-proxy",
                "--oidc-url",
                provider.url,
                "--oidc-secret-file",
                Files.writeString(folder.resolve("secret"), SignInProvider.SECRET),
                "--users-file",
                Files.writeString(folder.resolve("users"), "ada:admin:first"),
                "--dicom-tls",
                "--tls-certificate",
                folder.resolve("own.crt"),
                "--tls-key",
                folder.resolve("own.key"));
        nginx = new Nginx(folder, Tools.freePort(), node.httpUrl);
    }

    @AfterAll
    static void stop() throws IOException {
        nginx.close();
        node.close();
        provider.close();
        assertThat(node.log()).doesNotContain("eyJ");
    }

    @Test
    void aBrowserSignsInThroughNginx() throws Exception {
        Path jar = folder.resolve("cookies");

        assertThat(Tools.run(
                                "curl",
                                "-sL",
                                "--noproxy",
                                "*",
                                "-c",
                                jar,
                                "-b",
                                jar,
                                "-H",
                                "Accept: text/html",
                                nginx.url)
                        .out())
                .contains("Signed in as vera");
        assertThat(Files.size(jar)).isLessThan(1500);
        assertThat(Tools.filesIn(node.dataDir.resolve("sessions")))
                .singleElement()
                .satisfies(file ->
                        assertThat(new String(Files.readAllBytes(file), UTF_8)).doesNotContain("eyJ"));

        assertThat(Tools.run("curl", "-s", "--noproxy", "*", "-b", jar, "-X", "POST", nginx.url + "sign-out")
                        .out())
                .contains("/signed-out");
        assertThat(Tools.run("curl", "-s", "--noproxy", "*", "-b", jar, nginx.url + "api/studies")
                        .out())
                .as("a copy of the cookie")
                .contains("error");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"typ": "Bearer", "groups": ["/imaging/biolattice-viewer"]}                          | 200 | ''
            {"aud": "api://biolattice", "tid": "t", "appid": "a", "roles": ["biolattice-viewer"]} | 200 | ''
            {"typ": "Bearer", "groups": ["/not-biolattice-viewer"]}                              | 403 | see oidc-roles-claim
            {"typ": "ID", "groups": ["biolattice-viewer"]}                                       | 401 | it is an ID token
            {"tid": "t", "roles": ["biolattice-viewer"]}                                         | 401 | it is an ID token
            {"aud": "account", "groups": ["biolattice-viewer"]}                                  | 401 | Audience
            """)
    void accessTokensPassAndARefusalsCauseIsLogged(String claims, int status, String logged) throws Exception {
        String token = provider.token(TestData.JSON.readerForMapOf(Object.class).readValue(claims));

        assertThat(Tools.run(
                                "curl",
                                "-s",
                                "--noproxy",
                                "*",
                                "-w",
                                "%{http_code}",
                                "-H",
                                "Authorization: Bearer " + token,
                                nginx.url + "api/studies")
                        .out())
                .endsWith(String.valueOf(status));
        assertThat(node.log()).contains(logged);
    }

    @Test
    void usersAndCertificatesAreReadAgain() throws Exception {
        assertThat(statusAs("ada:first")).isEqualTo(200);
        assertThat(echoTrusting("authority")).isZero();

        Files.writeString(folder.resolve("users"), "ada:admin:second");
        present("stranger");

        RunningNode.eventually(() -> statusAs("ada:first") == 401 && echoTrusting("stranger") == 0);
        assertThat(new String(
                        node.request("GET", "q/metrics", new byte[0], "Authorization", basic("ada:second"))
                                .body(),
                        UTF_8))
                .contains(
                        "biolattice_certificate_expiry_timestamp_seconds 1.",
                        "biolattice_process_info{role=\"all\"} 1");

        Files.writeString(folder.resolve("users"), "bea:admin:third\nhalf a li");
        RunningNode.eventually(() -> statusAs("ada:second") == 401 && statusAs("bea:third") == 200);
        assertThat(node.log()).contains("line 2: expected name:role:password", "sign-in guards only the HTTP port");
    }

    private static void present(String name) throws IOException {
        Files.copy(certificates.certificate(name), folder.resolve("own.crt"), StandardCopyOption.REPLACE_EXISTING);
        Files.copy(certificates.key(name), folder.resolve("own.key"), StandardCopyOption.REPLACE_EXISTING);
    }

    private static int echoTrusting(String name) {
        return Commands.run("echo", node.peer, "--tls-trust", certificates.certificate(name))
                .exitCode();
    }

    private static int statusAs(String credentials) throws Exception {
        return node.status("GET", "api/studies", "Authorization", basic(credentials));
    }

    private static String basic(String credentials) {
        return "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8));
    }
}
