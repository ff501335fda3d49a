package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.RawPeer;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.Postgres;
import org.biolattice.testing.SmallStudy;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** Two receivers and two workers, as processes on one PostgreSQL and one folder. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ScaleOutIT {
    @TempDir
    static Path folder;

    private static Postgres postgres;
    private static FakePacs pacs;
    private static List<RunningNode> receivers;
    private static List<RunningNode> workers;

    @BeforeAll
    static void start() throws IOException {
        postgres = new Postgres(folder);
        pacs = new FakePacs(Timeouts.DEFAULT);
        // All at once on an empty database, as pods start.
        List<RunningNode> nodes = Stream.of("receiver", "receiver", "worker", "worker")
                .map(role -> CompletableFuture.supplyAsync(
                        () -> {
                            try {
                                return RunningNode.quick(
                                        folder, pacs.peer(), postgres.options("--role", role, "--quiet-period", "2s"));
                            } catch (IOException e) {
                                throw new UncheckedIOException(e);
                            }
                        },
                        task -> new Thread(task).start()))
                .toList()
                .stream()
                .map(CompletableFuture::join)
                .toList();
        receivers = nodes.subList(0, 2);
        workers = nodes.subList(2, 4);
    }

    @AfterAll
    static void stop() throws IOException {
        Stream.concat(receivers.stream(), workers.stream()).forEach(RunningNode::kill);
        pacs.close();
        postgres.close();
    }

    @Test
    @Order(1)
    void oneStudyThroughBothReceiversIsAnalysedOnce() throws Exception {
        var study = new SmallStudy(SmallStudy.TINY)
                .asNewStudy()
                .editAll(image -> image.text(Tag.STUDY_DESCRIPTION, "breast\0with a null"));
        List<DataSet> images = study.phases.stream().flatMap(List::stream).toList();
        try (Socket first = RawPeer.associated(receivers.get(0).peer.port(), 0);
                Socket second = RawPeer.associated(receivers.get(1).peer.port(), 0)) {
            for (int i = 0; i < images.size(); i++) {
                Socket socket = i % 2 == 0 ? first : second;
                socket.getOutputStream().write(RawPeer.store(images.get(i), 16_000));
                assertThat(RawPeer.readStatus(socket, Integer.MAX_VALUE)).isZero();
            }
        }

        assertDeliveredOnce(study.studyUid());
        assertThat(workers.get(0).metric("biolattice_studies_total")
                        + workers.get(1).metric("biolattice_studies_total"))
                .isEqualTo(1);
        assertThat(receivers
                        .get(1)
                        .json("api/studies?q=PHANTOM&state=analysed")
                        .get("total")
                        .asInt())
                .isEqualTo(1);
        assertThat(receivers
                        .get(1)
                        .json("dicom-web/studies?PatientName=synth*&StudyDate=19990101-&includefield=Manufacturer")
                        .toString())
                .contains(study.studyUid(), "Bio-Lattice");
        assertThat(receivers.get(0).get("studies/" + study.studyUid())).contains("Finding 1");
        assertThat(workers.get(0).status("GET", "api/studies")).isEqualTo(404);
        assertThat(workers.get(0).status("GET", "q/health/ready")).isEqualTo(200);
        assertThat(Files.readString(Path.of("/proc/" + workers.get(0).pid() + "/maps")))
                .contains("libtensorflow");
        assertThat(Files.readString(Path.of("/proc/" + receivers.get(0).pid() + "/maps")))
                .doesNotContain("libtensorflow");
    }

    @Test
    @Order(2)
    void aStudyThatArrivesWhileTheDatabaseIsDownIsNotLost() throws Exception {
        var study = new SmallStudy(SmallStudy.TINY).ofNewPatient();
        Path files = study.write(folder);
        postgres.close();
        try {
            receivers.get(0).send(files);
            try (var restarted = RunningNode.quick(
                    folder,
                    pacs.peer(),
                    postgres.options("--role", "receiver", "--segmenter", folder.resolve("not-yet-copied")))) {
                assertThat(restarted.status("GET", "q/health/group/reception")).isEqualTo(200);
                var other = new SmallStudy(SmallStudy.TINY).ofNewPatient();
                restarted.send(other.write(folder));
                postgres.start();
                assertDeliveredOnce(other.studyUid());
                assertThat(restarted.status("DELETE", "api/studies/" + other.studyUid()))
                        .isEqualTo(200);
            }
        } finally {
            postgres.close();
            postgres.start();
        }

        assertDeliveredOnce(study.studyUid());
        assertThat(receivers.get(1).status("DELETE", "api/studies/" + study.studyUid()))
                .isEqualTo(200);
        assertThat(receivers.get(0).status("GET", "api/studies/" + study.studyUid()))
                .isEqualTo(404);
    }

    @Test
    @Order(3)
    void aKilledWorkersStudyIsTakenOver() throws Exception {
        var study = new SmallStudy(SmallStudy.TINY).ofNewPatient();
        receivers.get(1).send(study.write(folder));
        // Only the worker that has the job is in the midst of an analysis.
        double[] headersRead = {headersRead(0), headersRead(1)};
        Awaitility.await()
                .atMost(Duration.ofMinutes(1))
                .pollInterval(Duration.ofMillis(20))
                .until(() -> headersRead(0) > headersRead[0] || headersRead(1) > headersRead[1]);
        int busy = headersRead(0) > headersRead[0] ? 0 : 1;
        workers.get(busy).kill();

        assertDeliveredOnce(study.studyUid());
        assertThat(workers.get(1 - busy).log()).contains(study.studyUid() + " analysed");
    }

    private static double headersRead(int worker) throws Exception {
        return workers.get(worker).metric("biolattice_stage_seconds_count{stage=\"headers\"");
    }

    private static void assertDeliveredOnce(String uid) throws Exception {
        RunningNode.eventually(() -> receivers.get(1).status("GET", "api/studies/" + uid) == 200);
        JsonNode study = receivers.get(1).settled(uid, "analysed");
        assertThat(study.get("revision").asInt()).isEqualTo(1);
        assertThat(study.get("instances").asInt())
                .isEqualTo(3 * SmallStudy.TINY.grid().nz()
                        + study.get("deliveries").size());
        assertThat(pacs.reportsOf(uid)).hasSize(1);
    }
}
