package org.biolattice.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.biolattice.archive.FileStore;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Uids;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.files.Folders;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Damage to one study at a time, under a node that runs, and with {@code verify} beside one that is stopped. */
class KeepingIT {
    @TempDir
    static Path folder;

    private static FakePacs pacs;
    private static RunningNode node;

    @BeforeAll
    static void start() throws IOException {
        pacs = new FakePacs(Timeouts.DEFAULT);
        node = new RunningNode(folder, pacs.peer());
    }

    @AfterAll
    static void stop() throws IOException {
        node.close();
        pacs.close();
    }

    @Test
    void aLostNoteIsWrittenAgainAndARevisionThatLostAFileIsReplaced() throws Exception {
        String uid = analysed(new SmallStudy().ofNewPatient());
        Path revision = node.dataDir.resolve("results/" + uid + "/1");
        Files.write(revision.resolve(".revision.json"), new byte[0]);

        assertThat(verify().out()).contains("damaged-revision: " + uid);
        verify("--repair").succeeded();
        assertThat(node.settled(uid, "analysed").get("revision").asInt()).isEqualTo(1);

        Files.delete(revision.resolve("lesion-1.npy"));
        assertThat(verify("--repair").succeeded().out())
                .contains("repaired: " + uid + ": revision 1: lesion-1.npy is missing");
        assertThat(node.result(uid, 2).get("lesions")).isNotEmpty();
        assertThat(node.settled(uid, "analysed").get("revisions")).hasSize(1);

        Files.write(
                node.dataDir.resolve(
                        "archive/" + FileStore.keyOf(pacs.reportsOf(uid).get(0)) + ".dcm"),
                new byte[0]);
        assertThat(verify("--repair").succeeded().out())
                .as("what is left of revision 1 is no image")
                .contains("repaired: " + uid);
        assertThat(node.status("DELETE", "api/studies/" + uid)).isEqualTo(200);
    }

    @Test
    void aQuerySurvivesAMissingFileAndWhatIsLeftOfItsStudyGoes() throws Exception {
        String uid = analysed(new SmallStudy().ofNewPatient());
        Folders.delete(node.dataDir.resolve("archive/" + uid));

        assertThat(verify().out()).contains("orphaned-results: " + uid);
        assertThat(node.json("dicom-web/studies?includefield=PatientAge&StudyInstanceUID=" + uid))
                .hasSize(1);
        RunningNode.eventually(() -> !Files.exists(node.dataDir.resolve("results/" + uid)));
        assertThat(node.status("GET", "api/studies/" + uid)).isEqualTo(404);
        assertThat(node.audit()).contains("(node) delete " + uid + " its images are gone");
    }

    @Test
    void aDamagedImageIsReportedAndKeptUntilItIsSentAgain() throws Exception {
        var study = new SmallStudy().ofNewPatient();
        analysed(study);
        Path image = node.dataDir.resolve(
                "archive/" + FileStore.keyOf(study.phases.get(1).get(0)) + ".dcm");
        Files.write(image, Arrays.copyOf(Files.readAllBytes(image), 2000));

        Tools.Outcome repair = verify("--repair");
        assertThat(repair.exitCode()).isEqualTo(1);
        assertThat(repair.out()).contains("unreadable: " + study.studyUid(), "truncated");
        assertThat(image).hasSize(2000);
        assertThat(node.metric("biolattice_damaged_studies")).isEqualTo(1);

        analysed(study);
        verify().succeeded();
    }

    @Test
    void resultsThatNameTheOldPatientAreWithheld() throws Exception {
        var study = new SmallStudy().asNewStudy().editAll(image -> image.text(Tag.PATIENT_ID, "Mistaken"));
        String uid = analysed(study);
        node.send(
                study.editAll(image -> image.text(Tag.PATIENT_ID, "Corrected")).write(folder));

        assertThat(node.result(uid, 2).get("patientId").asText()).isEqualTo("Corrected");
        assertThat(node.settled(uid, "analysed").get("revisions")).hasSize(1);
        assertThat(node.get("dicom-web/studies/" + uid + "/metadata"))
                .contains("Corrected")
                .doesNotContain("Mistaken");
        assertThat(node.get("studies/" + uid))
                .contains("The PACS still has", pacs.peer().toString());
    }

    @Test
    void hugeHeadersStopNeitherTheirSenderNorARebuild() throws Exception {
        String uid = Uids.random();
        Path files = Files.createTempDirectory(folder, "huge");
        String text = "x".repeat(50 << 20);
        for (int i = 0; i < 24; i++) {
            DicomFile.write(
                    new SmallStudy()
                            .phases.get(0).get(i).toBuilder()
                                    .text(Tag.STUDY_INSTANCE_UID, uid)
                                    .text(Tag.TEXT_VALUE, text)
                                    .build(),
                    files.resolve(i + ".dcm"));
        }
        node.send(files);
        Folders.delete(files);
        node.settled(uid, "skipped");
        Commands.run("reindex", "--data-dir", node.dataDir).succeeded();

        RunningNode.eventually(
                () -> Folders.list(node.dataDir.resolve("receiving")).isEmpty());
        assertThat(node.study(uid).get("instances").asInt()).isEqualTo(24);
        assertThat(node.log()).doesNotContain("heap space");
        assertThat(node.status("DELETE", "api/studies/" + uid)).isEqualTo(200);
    }

    @Test
    void anUploadLargerThanTheDiskIsRefusedBeforeItIsRead() throws Exception {
        URI url = URI.create(node.httpUrl);
        long free = node.dataDir.toFile().getUsableSpace();
        Path own = Files.createTempDirectory(folder, "small");
        try (var tight = new RunningNode(own, "", "--min-free-space", (free - (200 << 20)) + "B");
                var socket = new Socket(url.getHost(), URI.create(tight.httpUrl).getPort())) {
            socket.getOutputStream()
                    .write(
                            ("POST /api/uploads HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/zip\r\nContent-Length: "
                                            + (8L << 30) + "\r\n\r\nPK")
                                    .getBytes(UTF_8));

            assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8))
                    .endsWith("507");
        }
    }

    @Test
    void aCopyKeepsItsTimesAndAnotherFolderIsRefused() throws Exception {
        Path first = Files.createTempDirectory(folder, "first");
        var study = new SmallStudy().ofNewPatient();
        JsonNode before;
        try (var original = new RunningNode(first, "")) {
            original.send(study.write(folder));
            before = original.settled(study.studyUid(), "analysed");
        }
        Path copy = Files.createTempDirectory(folder, "copy");
        Tools.run("cp", "-r", first.resolve("data"), copy).succeeded();
        Path unmounted = Files.createTempDirectory(folder, "unmounted");
        Files.move(copy.resolve("data/index.mv.db"), unmounted.resolve("index.mv.db"));

        Tools.Outcome refusal =
                Tools.run(RunningNode.LAUNCHER, "serve", "--data-dir", unmounted, "--dicom-port", 0, "--http-port", 0);
        assertThat(refusal.exitCode()).isEqualTo(1);
        assertThat(refusal.err()).contains("indexes 1 studies of another archive");

        assertThat(Tools.run(RunningNode.LAUNCHER, "verify", "--repair", "--data-dir", copy.resolve("data"))
                        .succeeded()
                        .out())
                .contains("repaired: " + study.studyUid());
        try (var restored = new RunningNode(copy, "")) {
            assertThat(restored.study(study.studyUid())).isEqualTo(before);

            Files.delete(restored.dataDir.resolve("archive-id"));
            assertThat(restored.status("GET", "q/health/group/reception")).isEqualTo(503);
            assertThat(restored.status("DELETE", "api/studies/" + study.studyUid()))
                    .isEqualTo(500);
            assertThat(Commands.run("send", study.write(folder), restored.peer).exitCode())
                    .isEqualTo(1);
            assertThat(restored.log())
                    .contains("/api/studies/" + study.studyUid() + " failed: ", "is the data folder still mounted?");
        }
    }

    private static String analysed(SmallStudy study) throws Exception {
        node.send(study.write(folder));
        node.settled(study.studyUid(), "analysed");
        return study.studyUid();
    }

    private static Tools.Outcome verify(Object... options) {
        return Commands.run(Stream.concat(Stream.of("verify", "--data-dir", node.dataDir), Arrays.stream(options))
                .toArray());
    }
}
