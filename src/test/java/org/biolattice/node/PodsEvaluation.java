package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.testing.Chart;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.Postgres;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs each rendered pod's own command in bubblewrap, as its user, with its mounts and a read-only root. It needs the packaged program. */
class PodsEvaluation {

    @TempDir
    Path folder;

    @Test
    void aStudyGoesThroughThePods() throws Exception {
        List<Process> pods = new ArrayList<>();
        try (var postgres = new Postgres(folder);
                var pacs = new FakePacs(Timeouts.DEFAULT)) {
            String values =
                    "{database: {url: '%s', user: postgres}, dicom: {pacs: ['%s']}, workers: {gpu: {enabled: false}}, podSecurityContext: {runAsUser: 4321}, settings: {research-root: /data/research, quiet-period: 1s}}"
                            .formatted(postgres.urlOf("postgres"), pacs.peer());
            Map<String, Integer> dicomPorts = new HashMap<>();
            Files.writeString(volume("database").resolve("password"), "none");
            Files.writeString(volume("users").resolve("users"), "ada:monitor:secret");
            List<JsonNode> objects = Chart.render(folder, values);
            for (JsonNode object : objects) {
                if (object.has("data")) {
                    Files.writeString(
                            volume("settings").resolve("biolattice.properties"),
                            object.at("/data/biolattice.properties").asText());
                }
            }
            for (JsonNode pod : objects.stream()
                    .filter(object -> object.path("kind").asText().equals("Deployment"))
                    .map(object -> object.at("/spec/template/spec"))
                    .toList()) {
                String role = pod.at("/containers/0/name").asText();
                int http = Tools.freePort();
                dicomPorts.put(role, Tools.freePort());
                pods.add(start(pod, role, http, dicomPorts.get(role)));
                String probe = "http://127.0.0.1:" + http
                        + pod.at("/containers/0/readinessProbe/httpGet/path").asText();
                RunningNode.eventually(() -> !pods.get(pods.size() - 1).isAlive()
                        || Tools.run("curl", "-sf", probe).exitCode() == 0);
                assertThat(Tools.run("curl", "-sf", "-u", "ada:secret", "http://127.0.0.1:" + http + "/q/metrics")
                                .out())
                        .as(Files.readString(folder.resolve(role + ".log")))
                        .contains("biolattice_process_info{role=\"" + role + "\"}");
            }
            var study = new SmallStudy();
            Commands.run(
                            "send",
                            study.write(folder),
                            "dicom://127.0.0.1:" + dicomPorts.get("receiver") + "/BIOLATTICE",
                            "--aet",
                            "PACS")
                    .succeeded();
            RunningNode.eventually(() -> pacs.stored().stream()
                    .anyMatch(object -> object.text(Tag.MODALITY).equals("SEG")));
            assertThat(pods).hasSize(3).allMatch(Process::isAlive);
        } finally {
            pods.forEach(pod -> pod.destroyForcibly().onExit().join());
        }
    }

    /** Pods have an address each, and these share loopback, so only their hosts and ports are not their own. */
    private Process start(JsonNode pod, String role, int httpPort, int dicomPort) throws IOException {
        JsonNode container = pod.at("/containers/0");
        List<Object> words = new ArrayList<>(List.of(
                Tools.find("bwrap"),
                "--unshare-user",
                "--die-with-parent",
                "--clearenv",
                "--setenv",
                "PATH",
                "/usr/bin",
                "--uid",
                pod.at("/securityContext/runAsUser"),
                "--dev",
                "/dev"));
        Stream.of("/usr", "/etc", "/lib", "/lib64", "/bin", "/proc", "/sys")
                .forEach(system -> words.addAll(List.of("--ro-bind-try", system, system)));
        words.addAll(List.of(
                "--ro-bind",
                RunningNode.LAUNCHER,
                "/opt/biolattice/biolattice",
                "--ro-bind",
                Path.of("target/quarkus-app").toAbsolutePath(),
                "/opt/biolattice/lib"));
        for (JsonNode mount : container.get("volumeMounts")) {
            String name = mount.get("name").asText()
                    + (mount.has("subPath")
                            ? "-" + role + "-" + mount.get("subPath").asText()
                            : "");
            words.addAll(List.of(
                    mount.path("readOnly").asBoolean() ? "--ro-bind" : "--bind",
                    volume(name),
                    mount.get("mountPath").asText()));
        }
        container
                .get("env")
                .forEach(variable -> words.addAll(List.of(
                        "--setenv",
                        variable.get("name").asText(),
                        variable.get("value").asText())));
        words.addAll(List.of("--remount-ro", "/", "--chdir", "/", "/opt/biolattice/biolattice"));
        container.get("args").forEach(argument -> words.add(argument.asText()));
        words.addAll(List.of(
                "--host=127.0.0.1", "--http-host=127.0.0.1", "--http-port=" + httpPort, "--dicom-port=" + dicomPort));
        return new ProcessBuilder(words.stream().map(String::valueOf).toList())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve(role + ".log").toFile())
                .start();
    }

    private Path volume(String name) throws IOException {
        return Files.createDirectories(folder.resolve("volumes").resolve(name));
    }
}
