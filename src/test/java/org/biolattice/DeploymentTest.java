package org.biolattice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.cli.Commands;
import org.biolattice.testing.Certificates;
import org.biolattice.testing.Chart;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The chart, the alerts, Compose and the example settings, each before its own judge and the program. */
class DeploymentTest {

    private static final YAMLMapper YAML = new YAMLMapper();

    @TempDir
    static Path folder;

    @BeforeAll
    static void makeWhatTheSettingsName() throws Exception {
        var certificates = new Certificates(folder);
        Stream.of("password", "secret", "oidc-secret", "database-password")
                .forEach(name -> assertDoesNotThrow(() -> Files.writeString(folder.resolve(name), "secret")));
        Files.writeString(folder.resolve("users"), "ada:admin:secret");
        Files.copy(certificates.certificate("node"), folder.resolve("tls.crt"));
        Files.copy(certificates.key("node"), folder.resolve("tls.key"));
        Files.copy(certificates.certificate("authority"), folder.resolve("ca.crt"));
        Files.writeString(
                folder.resolve("boxes.csv"),
                "Patient ID,Start Row,End Row,Start Column,End Column,Start Slice,End Slice\nA,1,2,1,2,1,2");
        Files.createDirectory(folder.resolve("research"));
        Path model = Files.createDirectory(folder.resolve("site-model"));
        for (Path file : Tools.filesIn(Path.of("src/main/resources/org/biolattice/model/bundled"))) {
            Files.copy(file, model.resolve(file.getFileName()));
        }
    }

    @Test
    void theChartLints() throws Exception {
        Tools.run("helm", "lint", "--strict", Chart.FOLDER).succeeded();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {}                                                                                | 1 | PersistentVolumeClaim NetworkPolicy PodDisruptionBudget
            {workers: {gpu: {enabled: false}}, storage: {existingClaim: nfs}, settings: {retention-age: 90d, max-queued-studies: 5000000, pre-series: '\\bmask'}} | 0 | Service
            {workers: {autoscaling: {enabled: true}}, monitoring: {serviceMonitor: true, alerts: true}, http: {https: true}, tls: {secret: t}} | 1 | ScaledObject ServiceMonitor PrometheusRule
            {dicom: {tls: true, clientCertificates: true, allowedCallers: [], pacs: ['dicoms://p:1/P?commit=true'], service: {type: LoadBalancer}}, tls: {secret: t}, networkPolicy: {egress: [{ports: [{port: 5432}]}]}} | 1 | NetworkPolicy
            {signIn: {usersSecret: '', oidc: {url: 'https://id.example.org'}}, http: {ingress: {enabled: true, tlsSecret: web}}} | 1 | Ingress
            """)
    void eachConfigurationRendersPodsWhoseSettingsTheProgramTakes(String values, int gpus, String kinds)
            throws Exception {
        List<JsonNode> objects = Chart.render(folder, values);
        String settings = objects.stream()
                .filter(object -> object.get("kind").asText().equals("ConfigMap"))
                .findFirst()
                .orElseThrow()
                .at("/data/biolattice.properties")
                .asText();
        List<JsonNode> pods = objects.stream()
                .filter(object -> object.get("kind").asText().equals("Deployment"))
                .map(object -> object.at("/spec/template/spec"))
                .toList();

        assertThat(objects.stream().map(object -> object.get("kind").asText())).contains(kinds.split(" ", -1));
        assertThat(pods)
                .extracting(pod -> pod.at("/containers/0/resources/limits")
                        .path("nvidia.com/gpu")
                        .asInt())
                .containsExactly(0, gpus);
        for (JsonNode pod : pods) {
            assertThat(pod.at("/securityContext/runAsNonRoot").asBoolean()).isTrue();
            assertThat(pod.at("/containers/0/volumeMounts").findValuesAsText("mountPath"))
                    .containsAll(Pattern.compile("/secrets/\\w+")
                            .matcher(settings)
                            .results()
                            .map(MatchResult::group)
                            .toList());
            check(
                            settings,
                            pod.at("/containers/0/args/2").asText(),
                            pod.at("/containers/0/args/3").asText())
                    .succeeded();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {worker: {replicas: 1}}     | worker
            {receivers: {replicas: x}}  | replicas
            {dicom: {tls: true}}        | tls.secret
            {signIn: {usersSecret: ''}} | signIn
            """)
    void wrongValuesAreNamed(String values, String cause) {
        Tools.find("helm");
        assertThatThrownBy(() -> Chart.render(folder, values)).hasMessageContaining(cause);
    }

    @Test
    void eachAlertFiresWhenItShouldAndEachPanelsQueryParses() throws Exception {
        Tools.run("promtool", "test", "rules", "deploy/prometheus/alerts-test.yml")
                .succeeded();
        assertThat(YAML.readTree(new File("deploy/prometheus/alerts-test.yml")).findValuesAsText("alertname"))
                .containsAll(
                        YAML.readTree(new File("deploy/prometheus/alerts.yml")).findValuesAsText("alert"));
        assertThat(Path.of("helm/biolattice/alerts.yml"))
                .as("a copy, since Git on Windows keeps no links")
                .hasSameTextualContentAs(Path.of("deploy/prometheus/alerts.yml"));
        Tools.run("promtool", "check", "config", "--syntax-only", "deploy/prometheus/prometheus.yml")
                .succeeded();

        List<String> queries =
                TestData.json(Path.of("deploy/grafana/dashboard.json")).findValuesAsText("expr");
        Path rules = folder.resolve("panels.yml");
        YAML.writeValue(
                rules.toFile(),
                Map.of(
                        "groups",
                        List.of(Map.of(
                                "name",
                                "panels",
                                "rules",
                                IntStream.range(0, queries.size())
                                        .mapToObj(i -> Map.of("record", "panel" + i, "expr", queries.get(i)))
                                        .toList()))));
        assertThat(Tools.run("promtool", "check", "rules", rules).succeeded().out())
                .contains(queries.size() + " rules found");
    }

    @Test
    void theExampleSettingsAndComposesAreTaken() throws Exception {
        check(Files.readString(Path.of("config/hospital.properties"))).succeeded();
        check(Files.readString(Path.of("config/example.properties")).replace("#biolattice.", "biolattice."))
                .succeeded();
        var settings = new StringBuilder("biolattice.host=0.0.0.0\nbiolattice.http-host=0.0.0.0\n");
        YAML.readTree(new File("deploy/compose.yaml"))
                .at("/x-node/environment")
                .forEachEntry((name, value) -> settings.append(
                        name.startsWith("BIOLATTICE_")
                                ? name.toLowerCase(Locale.ROOT)
                                                .replaceFirst("_", ".")
                                                .replace('_', '-') + "=" + value.asText() + "\n"
                                : ""));
        check(settings.toString(), "--role=receiver").succeeded();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            quiet-perod=1s                               | quiet-perod
            host=0.0.0.0                                 | allowed-callers
            http-host=0.0.0.0                            | users-file
            role=worker                                  | database-url
            retention-age=30                             | retention-age
            retention-size=500                           | retention-size
            dicom-port=70000                             | dicom-port
            allowed-callers=PACS@pacs.example.org        | allowed-callers
            https=true                                   | tls-certificate
            tls-trust=/etc/biolattice/users              | tls-trust
            pacs=https://pacs.example.org?commit=true    | pacs: commit
            database-url=postgres://me:hunter2@db/x      | database-url
            device=tpu                                   | device
            """)
    void aWrongSettingIsNamed(String setting, String named) throws Exception {
        Tools.Outcome outcome = check("biolattice." + setting);

        assertThat(outcome.exitCode()).isEqualTo(2);
        assertThat(outcome.err()).contains(named).doesNotContain("hunter2");
    }

    @Test
    void checkNamesWhatWouldStopTheStart() throws Exception {
        assertThat(check("", "--tls-certificate", folder.resolve("tls.crt"), "--tls-key", folder.resolve("peer.key"))
                        .err())
                .contains("tls-key is not the key of tls-certificate");
        assertThat(check(
                                "",
                                "--database-url",
                                "jdbc:postgresql://db/x",
                                "--database-password-file",
                                folder.resolve("absent"))
                        .err())
                .contains("absent: no such file");
        assertThat(check("", "--data-dir", folder.resolve("users/data")).err()).contains("users is a file");
    }

    @Test
    void receptionOutlivesTheDatabaseAndResearch() throws Exception {
        Map<String, JsonNode> objects =
                Chart.render(folder, "{settings: {research-root: /data/r}, http: {ingress: {enabled: true}}}").stream()
                        .collect(Collectors.toMap(
                                object -> object.get("kind").asText()
                                        + object.at("/metadata/name").asText().replace("site-biolattice", ""),
                                object -> object));

        assertThat(objects.get("Deployment-receiver").toString() + objects.get("ConfigMap"))
                .contains("/q/health/group/reception", "Recreate")
                .doesNotContain("research-root");
        assertThat(objects.get("Deployment-research").toString())
                .contains("--role=research", "--research-root=/data/r");
        assertThat(objects.get("Ingress").toString())
                .contains(objects.get("Service-research").at("/metadata/name").asText());
    }

    @Test
    void podsTakeAnotherUserAnnotationsAndSecretsByName() throws Exception {
        String objects = Chart.render(
                        folder,
                        "{podSecurityContext: {runAsUser: 1234, fsGroup: null}, podAnnotations: {a: b}, image: {pullSecrets: [one, {name: two}]}, tls: {secret: t}, http: {https: true, ingress: {enabled: true}}}")
                .toString();

        assertThat(objects)
                .contains(
                        "\"runAsUser\":1234",
                        "\"a\":\"b\"",
                        "[{\"name\":\"one\"},{\"name\":\"two\"}]",
                        "backend-protocol\":\"HTTPS\"",
                        "ReadWriteOnce",
                        "podAffinity")
                .doesNotContain("\"fsGroup\"");
        assertThat(Chart.render(folder, "{storage: {storageClass: nfs}}").toString())
                .contains("ReadWriteMany")
                .doesNotContain("podAffinity");
    }

    @Test
    void openAccessCanBeAskedForAndAMisspeltPropertyIsNamed() throws Exception {
        check("biolattice.host=0.0.0.0\nbiolattice.http-host=0.0.0.0", "--allow-open-access")
                .succeeded();
        System.setProperty("biolattice.retention-agee", "1d");
        try {
            assertThat(check("").err()).contains("biolattice.retention-agee; is it biolattice.retention-age?");
        } finally {
            System.clearProperty("biolattice.retention-agee");
        }
    }

    /** With every file that the settings name taken from our folder. */
    private static Tools.Outcome check(String settings, Object... options) throws Exception {
        Path file = Files.writeString(
                folder.resolve("settings"),
                settings.replaceAll("(?m)=/.*/", Matcher.quoteReplacement("=" + folder + "/")));
        return Commands.run(Stream.concat(Stream.of("serve", "--check", "--config", file), Arrays.stream(options))
                .toArray());
    }

    @Test
    void eachCompilerDirectiveOfOursNamesCodeThatExists() throws Exception {
        List<String> methods = new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests()).importPackages("org.biolattice").stream()
                        .flatMap(type -> type.getCodeUnits().stream()
                                .map(unit -> type.getName().replace('.', '/') + "." + unit.getName()))
                        .toList();

        assertThat(Pattern.compile("org/biolattice/[^\"]+")
                        .matcher(Files.readString(Path.of("src/main/jvm/short-run.json")))
                        .results()
                        .map(MatchResult::group))
                .isNotEmpty()
                .allSatisfy(directive -> assertThat(methods.stream()
                                .anyMatch(Pattern.compile(
                                                directive.replace(".", "\\.").replace("*", ".*"))
                                        .asMatchPredicate()))
                        .as(directive)
                        .isTrue());
    }
}
