package org.biolattice.node;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.net.RawPeer;
import org.biolattice.dicom.net.Status;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.files.Folders;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a node meets over months: crowds, full disks, outages and studies that kill it. */
class OperationsIT {
    @TempDir
    Path folder;

    private final SmallStudy study = new SmallStudy(SmallStudy.TINY).ofNewPatient();
    private final String uid = study.studyUid();

    OperationsIT() throws IOException {}

    @Test
    void aCrowdAStalledSenderGarbageAndAFullDiskEachEndInNormalService() throws Exception {
        // Memory's file system has a steady amount of free space, where a disk has other users.
        TestData.skipUnless(new File("/dev/shm").getUsableSpace() > 60 << 20, "/dev/shm has no room");
        Path memory = Files.createTempDirectory(Path.of("/dev/shm"), "biolattice");
        long reserve = memory.toFile().getUsableSpace() - (50 << 20);
        try (var pacs = new FakePacs(Timeouts.DEFAULT);
                var node = RunningNode.quick(
                        memory,
                        pacs.peer(),
                        "--min-free-space",
                        reserve + "B",
                        "--idle-timeout",
                        "4s",
                        "--max-associations",
                        34)) {
            List<Path> files = Tools.filesIn(study.write(folder));
            Files.write(memory.resolve("ballast"), new byte[55 << 20]);
            assertThat(Commands.run("send", files.get(0), node.peer).err()).contains("status A700", "nearly full");
            assertThat(node.request(
                                    "POST",
                                    "api/uploads",
                                    Files.readAllBytes(files.get(0)),
                                    "Content-Type",
                                    "application/dicom")
                            .statusCode())
                    .isEqualTo(507);
            Files.delete(memory.resolve("ballast"));
            try (var socket =
                    new Socket(node.peer.host(), URI.create(node.httpUrl).getPort())) {
                socket.getOutputStream()
                        .write(
                                ("POST /api/uploads HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/zip\r\nContent-Length: "
                                                + (8L << 30) + "\r\n\r\nPK")
                                        .getBytes(US_ASCII));
                assertThat(new String(socket.getInputStream().readNBytes(12), US_ASCII))
                        .as("refused before it is read")
                        .endsWith("507");
            }

            try (Socket stalled = RawPeer.associated(node.peer.port(), 0);
                    var garbage = new Socket(node.peer.host(), node.peer.port())) {
                stalled.getOutputStream()
                        .write(RawPeer.store(study.phases.get(0).get(0), 16_000), 0, 5000);
                garbage.getOutputStream().write("GET / HTTP/1.1\r\n\r\n".getBytes(US_ASCII));
                List<Process> senders = new ArrayList<>();
                for (int sender = 0; sender < 32; sender++) {
                    List<String> command = new ArrayList<>(
                            List.of(Tools.find("storescu"), "-R", node.peer.host(), "" + node.peer.port()));
                    IntStream.iterate(sender, i -> i < files.size(), i -> i + 32)
                            .forEach(i -> command.add(files.get(i).toString()));
                    senders.add(new ProcessBuilder(command).inheritIO().start());
                }
                for (Process sender : senders) {
                    assertThat(sender.waitFor()).isZero();
                }
                assertThat(RawPeer.readPdu(stalled))
                        .as("an abort, once the idle timeout is over")
                        .startsWith(7);
            }
            JsonNode settled = node.settled(uid, "analysed");
            assertThat(settled.get("instances").asInt())
                    .isEqualTo(files.size() + pacs.stored().size());

            List<Socket> crowd = new ArrayList<>();
            for (int i = 0; i < 34; i++) {
                crowd.add(RawPeer.associated(node.peer.port(), 0));
            }
            assertThat(Commands.run("echo", node.peer).err()).contains("too many associations");
            for (Socket socket : crowd) {
                socket.close();
            }
            RunningNode.eventually(() -> Commands.run("echo", node.peer).exitCode() == 0);
            assertThat(node.dataDir.resolve("partial")).isEmptyDirectory();
            assertMetricsSuitPrometheus(node.get("q/metrics"));
            assertThat(node.get("q/metrics")).contains("\nsystem_cpu_count ");
            for (String format :
                    List.of("application/openmetrics-text; version=1.0.0; charset=utf-8", "text/plain;version=0.0.4")) {
                assertThat(node.request("GET", "q/metrics", new byte[0], "Accept", format)
                                .body())
                        .asString()
                        .contains("\nsystem_cpu_count ", "\nprocess_cpu_time_ns_total ");
            }
        } finally {
            Folders.delete(memory);
        }
    }

    @Test
    void aDeadDestinationDelaysNoOtherFailsInTheEndAndHoldsRetentionBackUntilItIsSentAgain() throws Exception {
        int nodePort = Tools.freePort();
        try (var orthanc = new Orthanc(folder);
                var full = new FakePacs(Timeouts.DEFAULT);
                var node = RunningNode.quick(
                        folder,
                        orthanc.peer + "?commit=true," + full.peer(),
                        "--dicom-port",
                        nodePort,
                        "--delivery-patience",
                        "6s",
                        "--retention-size",
                        "1kB",
                        "--max-queued-studies",
                        1,
                        "--quiet-period",
                        "3s")) {
            orthanc.introduce(node);
            var outage = new CompletableFuture<Void>();
            full.answerWith(object -> {
                outage.join();
                return new Status(Status.OUT_OF_RESOURCES, "full");
            });
            node.send(study.write(folder));
            RunningNode.eventually(() -> node.metric("biolattice_queue_depth{queue=\"analysis\"") == 1);
            assertThat(Commands.run(
                                    "send",
                                    Tools.filesIn(new SmallStudy()
                                                    .ofNewPatient()
                                                    .write(folder))
                                            .get(0),
                                    node.peer)
                            .err())
                    .contains("status A700", "too many studies");

            RunningNode.eventually(() -> Collections.frequency(node.deliveryStates(uid), "committed") == 8);
            assertThat(node.deliveryStates(uid)).containsOnly("committed", "pending");
            outage.complete(null);
            RunningNode.eventually(() ->
                    node.metric("biolattice_failed_deliveries") == 8 && node.metric("biolattice_archive_bytes") > 1000);
            assertThat(node.get("")).contains("Results not delivered: 1 study");
            assertThat(node.deliveryStates(uid)).containsOnly("committed", "failed");

            full.answerWith(object -> Status.SUCCESS);
            assertThat(node.status("POST", "api/deliveries")).isEqualTo(200);
            RunningNode.eventually(() -> node.audit().contains("(node) delete " + uid + " retention-size"));
            assertThat(full.stored()).hasSize(8);
            assertThat(orthanc.get("/instances").size()).isEqualTo(8);
            assertNothingIsLeft(node);
            assertThat(node.audit()).contains("BIOLATTICE send " + uid, "read " + uid + " HTTP");
        }
    }

    @Test
    void aStudyThatKillsItsWorkerIsSetAsideAndAShutdownLetsASenderFinish() throws Exception {
        try (var node = RunningNode.quick(folder, "", "--analysis-attempts", 1, "--quiet-period", "400ms")) {
            node.send(study.write(folder));
            Awaitility.await()
                    .atMost(Duration.ofMinutes(1))
                    .pollInterval(Duration.ofMillis(20))
                    .until(() -> node.metric("biolattice_stage_seconds_count{stage=\"headers\"") > 0);
            node.kill();
        }
        try (var node = RunningNode.quick(folder, "", "--analysis-attempts", 1);
                Socket socket = RawPeer.associated(node.peer.port(), 0)) {
            assertThat(node.settled(uid, "failed").get("reason").asText())
                    .contains("broke down", "the process was stopped");

            ProcessHandle.of(node.pid()).orElseThrow().destroy();
            RunningNode.eventually(() -> Commands.run("echo", node.peer).exitCode() == 1);
            socket.getOutputStream().write(RawPeer.store(study.phases.get(0).get(0), 16_000));
            assertThat(RawPeer.readStatus(socket, Integer.MAX_VALUE)).isZero();
        }
    }

    /** The node has a small file system of its own, which the test reaches through its process. */
    @Test
    void aDiskThatIsFullToTheLastByteIsNamedAndEndsReadiness() throws Exception {
        Path data = Files.createDirectory(folder.resolve("data"));
        List<String> mounting = List.of(
                "unshare",
                "--map-root-user",
                "--mount",
                "sh",
                "-c",
                "mount -t tmpfs -o size=40m tmpfs \"$0\" && exec \"$@\"",
                data.toString());
        TestData.skipUnless(
                Tools.run(
                                        "unshare",
                                        Stream.concat(mounting.stream().skip(1), Stream.of("true"))
                                                .toArray())
                                .exitCode()
                        == 0,
                "no file system can be mounted here");
        try (var node = new RunningNode(mounting, folder, "", "--min-free-space", "1MB", "--quiet-period", "1h")) {
            node.send(Tools.filesIn(study.write(folder)).get(0));
            Path ballast = Path.of("/proc/" + node.pid() + "/root" + data, "ballast");
            assertThatThrownBy(() -> Files.write(ballast, new byte[41 << 20])).hasMessageContaining("No space");

            assertThat(node.request("PUT", "api/studies/" + uid + "/choice", "{}".getBytes(US_ASCII))
                            .body())
                    .asString()
                    .contains("the disk of the data folder is full");
            assertThat(node.get("q/health/ready")).containsPattern("\"Disk space\",\\s*\"status\": \"DOWN\"");

            Files.delete(ballast);
            RunningNode.eventually(() ->
                    node.status("GET", "q/health/ready") == 200 && node.status("GET", "api/studies/" + uid) == 200);
        }
    }

    private void assertNothingIsLeft(RunningNode node) throws Exception {
        assertThat(node.status("GET", "api/studies/" + uid)).isEqualTo(404);
        assertThat(node.status("GET", "dicom-web/instances")).isEqualTo(204);
        try (Stream<Path> paths = Files.walk(node.dataDir)) {
            assertThat(paths).noneMatch(path -> path.toString().contains(uid));
        }
    }

    private void assertMetricsSuitPrometheus(String metrics) throws Exception {
        Tools.run(
                        "sh",
                        "-c",
                        "\"$0\" check metrics < \"$1\"",
                        Tools.find("promtool"),
                        Files.writeString(folder.resolve("metrics"), metrics))
                .succeeded();
        Set<String> named = new TreeSet<>();
        for (String file : List.of(
                "deploy/prometheus/alerts.yml",
                "deploy/grafana/dashboard.json",
                "helm/biolattice/templates/autoscaling.yaml",
                "docs/operations.md")) {
            Pattern.compile("\\b(biolattice|jvm|process)_[a-z_]+")
                    .matcher(Files.readString(Path.of(file)))
                    .results()
                    .forEach(name -> named.add(name.group()));
        }
        // Only a node with a certificate has it.
        named.remove("biolattice_certificate_expiry_timestamp_seconds");
        assertThat(named)
                .hasSizeGreaterThan(15)
                .allSatisfy(name -> assertThat(metrics).containsPattern("(?m)^(# TYPE )?" + name + "[ {]"));
    }
}
