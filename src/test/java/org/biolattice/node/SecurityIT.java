package org.biolattice.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.biolattice.cli.Commands;
import org.biolattice.gateway.access.Role;
import org.biolattice.gateway.access.Users;
import org.biolattice.testing.Certificates;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One node with every guard on, and DCMTK speaking TLS on both sides of it. */
class SecurityIT {
    @TempDir
    static Path folder;

    private static Certificates certificates;
    private static SignInProvider provider;
    private static Process pacs;
    private static int pacsPort;
    private static RunningNode node;

    @BeforeAll
    static void start() throws Exception {
        certificates = new Certificates(folder);
        provider = new SignInProvider();
        pacsPort = Tools.freePort();
        pacs = new ProcessBuilder(Stream.concat(
                                Stream.of(
                                        Tools.find("storescp"),
                                        "-od",
                                        Files.createDirectory(folder.resolve("pacs")),
                                        pacsPort),
                                certificates.dcmtkAs("peer"))
                        .map(String::valueOf)
                        .toList())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("pacs.log").toFile())
                .start();
        Path users = Files.write(
                folder.resolve("users"),
                List.of(
                        "# A comment",
                        Users.line("ada", Role.ADMIN, "pass:wörd"),
                        "ed:editor:ed's own",
                        "vic:viewer:vic's own",
                        "prom:monitor:prom's own"));
        node = RunningNode.quick(
                folder,
                "dicoms://127.0.0.1:" + pacsPort + "/PACS",
                "--dicom-tls",
                "--dicom-client-certificates",
                "--https",
                "--tls-certificate",
                certificates.certificate("node"),
                "--tls-key",
                certificates.key("node"),
                "--tls-trust",
                certificates.certificate("authority"),
                "--allowed-callers",
                "PACS@127.0.0.0/8,ELSEWHERE@192.0.2.1",
                "--users-file",
                users,
                "--research-root",
                folder,
                "--oidc-url",
                provider.url,
                "--oidc-secret-file",
                Files.writeString(folder.resolve("secret"), SignInProvider.SECRET + "\n"));
    }

    @AfterAll
    static void stop() throws IOException {
        pacs.destroyForcibly();
        provider.close();
        node.close();
        assertThat(node.log() + node.audit()).doesNotContain("wörd", "'s own", "awkward", "Phantom_003");
    }

    @Test
    void aStudyComesAndItsResultsGoOverTls() throws Exception {
        var study = new SmallStudy(SmallStudy.TINY).asNewStudy();
        dcmtk("storescu", "peer", "-aet", "PACS", "-aec", "BIOLATTICE", "-R", "+sd", study.write(folder))
                .succeeded();

        RunningNode.eventually(
                () -> node.audit().toString().contains("(node) deliver " + study.studyUid() + " 8 results"));
        assertThat(Tools.filesIn(folder.resolve("pacs"))).hasSize(8);
        assertThat(dcmtk(
                                "findscu",
                                "peer",
                                "-aet",
                                "PACS",
                                "-aec",
                                "BIOLATTICE",
                                "-S",
                                "-k",
                                "QueryRetrieveLevel=STUDY",
                                "-k",
                                "StudyInstanceUID",
                                "-k",
                                "PatientID=Phantom_003")
                        .succeeded()
                        .err())
                .contains(study.studyUid());
        assertThat(curl("dicom-web/studies/" + study.studyUid() + "/metadata", "-u", "vic:vic's own"))
                .endsWith("200");
        assertThat(curl("?q=Phantom_003", "-u", "vic:vic's own"))
                .contains("Signed in as vic")
                .doesNotContain("Upload</button>");
        assertThat(curl("studies/" + study.studyUid(), "-u", "vic:vic's own"))
                .contains("Show finding 1")
                .doesNotContain("data-editable", "data-reject", "id=\"review\"", "<form");
        assertThat(node.audit())
                .contains(
                        "PACS send " + study.studyUid(),
                        "PACS search C-FIND",
                        "vic read " + study.studyUid() + " HTTP",
                        "vic search HTTP");
    }

    @ParameterizedTest
    @CsvSource({
        "peer, STRANGER, BIOLATTICE, Calling AE Title Not Recognized",
        "peer, ELSEWHERE, BIOLATTICE, Calling AE Title Not Recognized",
        "peer, PACS, OTHER, Called AE Title Not Recognized",
        "stranger, PACS, BIOLATTICE, ''"
    })
    void aWrongTitleAddressOrCertificateIsRefused(String party, String calling, String called, String cause)
            throws Exception {
        Tools.Outcome echo = dcmtk("echoscu", party, "-aet", calling, "-aec", called);

        assertThat(echo.exitCode()).isNotZero();
        assertThat(echo.err()).contains(cause);
        RunningNode.eventually(() ->
                node.audit().toString().contains(party.equals("peer") ? calling + " refuse" : "refuse TLS failed"));
    }

    @Test
    void soIsACallerWithoutTlsOrACertificateAndAPeerThatWeDoNotTrust() throws Exception {
        assertThat(Tools.run("echoscu", "-aet", "PACS", "-aec", "BIOLATTICE", node.peer.host(), node.peer.port())
                        .exitCode())
                .isNotZero();
        assertThat(Commands.run(
                                "echo",
                                node.peer,
                                "--aet",
                                "PACS",
                                "--tls-trust",
                                certificates.certificate("authority"))
                        .exitCode())
                .isEqualTo(1);
        BiFunction<String, String, Tools.Outcome> echo = (host, trusted) -> Commands.run(
                "echo",
                "dicoms://" + host + ":" + pacsPort + "/PACS",
                "--tls-certificate",
                certificates.certificate("node"),
                "--tls-key",
                certificates.key("node"),
                "--tls-trust",
                certificates.certificate(trusted));
        echo.apply("127.0.0.1", "authority").succeeded();
        assertThat(echo.apply("127.0.0.1", "stranger").err()).contains("certification path");
        assertThat(echo.apply("localhost", "authority").err()).contains("No name matching localhost");
    }

    @Test
    void everyRouteButTheProbesNeedsCredentials() throws Exception {
        List<String> routes = new ArrayList<>(List.of(
                "GET ",
                "GET studies/1",
                "GET research",
                "GET static/pages.js",
                "GET ohif/",
                "GET q/metrics",
                "GET q/openapi",
                "GET sign-in",
                "GET nowhere",
                "GET dicom-web/studies",
                "HEAD dicom-web/studies",
                "POST dicom-web/studies",
                "GET q/health/../../api/studies",
                "GET q/health/%2e%2e/metrics",
                "GET q/health;/../metrics"));
        String described = curl("q/openapi?format=json", "-u", "vic:vic's own");
        TestData.JSON
                .readTree(described.substring(0, described.length() - 3))
                .get("paths")
                .forEachEntry((path, methods) -> methods.fieldNames()
                        .forEachRemaining(method -> routes.add(method.toUpperCase(Locale.ROOT) + " "
                                + path.substring(1).replaceAll("\\{\\w+}", "1"))));

        assertThat(routes).hasSizeGreaterThan(28);
        for (String route : routes) {
            String[] parts = route.split(" ", -1);
            assertThat(parts[0].equals("HEAD") ? curl(parts[1], "-I") : curl(parts[1], "-X", parts[0]))
                    .as(route)
                    .endsWith("401");
        }
        assertThat(curl("q/health/ready")).endsWith("200");
        assertThat(Tools.run("curl", "-s", "--noproxy", "*", node.httpUrl.replace("https", "http"))
                        .exitCode())
                .isNotZero();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            ada:wrong        | GET    | api/studies                  | 401
            nobody:pass:wörd | GET    | api/studies                  | 401
            prom:prom's own  | GET    | q/metrics                    | 200
            prom:prom's own  | GET    | api/studies                  | 403
            vic:vic's own    | GET    | api/studies                  | 200
            vic:vic's own    | POST   | api/studies/1/analysis       | 403
            vic:vic's own    | PUT    | api/studies/1/choice         | 403
            vic:vic's own    | POST   | api/studies/1/findings       | 403
            vic:vic's own    | PUT    | api/studies/1/review         | 403
            vic:vic's own    | POST   | dicom-web/studies            | 403
            ed:ed's own      | POST   | api/studies/1/analysis       | 404
            ed:ed's own      | DELETE | api/studies/1                | 403
            ed:ed's own      | POST   | api/research/runs            | 403
            ed:ed's own      | POST   | api/studies/../research/runs | 403
            ada:pass:wörd    | DELETE | api/studies/1                | 404
            """)
    void eachRoleMayDoItsPartAndNoMore(String credentials, String method, String path, String status) throws Exception {
        assertThat(curl(
                        path,
                        "-X",
                        method,
                        "-H",
                        "Authorization: Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8))))
                .endsWith(status);
    }

    @ParameterizedTest
    @CsvSource({
        "biolattice-admin, biolattice, 300, 404",
        "biolattice-viewer, biolattice, 300, 403",
        "admin, biolattice, 300, 403",
        "biolattice-admin, another, 300, 401",
        "biolattice-admin, biolattice, -300, 401"
    })
    void aTokenNeedsItsRoleOurAudienceAndTimeLeft(String group, String audience, int secondsLeft, String status)
            throws Exception {
        String token = provider.token("tom", group, audience, secondsLeft);

        assertThat(curl("api/studies/1", "-X", "DELETE", "--oauth2-bearer", token))
                .endsWith(status);
        assertThat(curl("api/studies", "--oauth2-bearer", token.replaceFirst("\\.[^.]*$", "." + "A".repeat(342))))
                .endsWith("401");
    }

    @Test
    void aBrowserIsSentToTheProviderAndBackToItsPage() throws Exception {
        Path cookies = folder.resolve("cookies");

        assertThat(curl("research", "-L", "-H", "Accept: text/html", "-c", cookies, "-b", cookies))
                .contains("Signed in as vera", "Only an admin can start runs")
                .endsWith("200");
        assertThat(curl("api/studies", "-b", cookies)).endsWith("200");
        assertThat(curl("api/deliveries", "-X", "POST", "-b", cookies)).endsWith("403");
    }

    private static Tools.Outcome dcmtk(String program, String party, Object... words)
            throws IOException, InterruptedException {
        return Tools.run(
                program,
                Stream.of(
                                certificates.dcmtkAs(party),
                                Stream.of(node.peer.host(), node.peer.port()),
                                Arrays.stream(words))
                        .flatMap(part -> part)
                        .toArray());
    }

    /** The body, and then the status. */
    private static String curl(String path, Object... words) throws IOException, InterruptedException {
        return Tools.run(
                        "curl",
                        Stream.concat(
                                        Stream.of(
                                                "-sS",
                                                "--noproxy",
                                                "*",
                                                "--path-as-is",
                                                "--cacert",
                                                certificates.certificate("authority"),
                                                "-w",
                                                "%{http_code}",
                                                node.httpUrl + path),
                                        Arrays.stream(words))
                                .toArray())
                .succeeded()
                .out();
    }
}
