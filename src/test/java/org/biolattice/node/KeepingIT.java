package org.biolattice.node;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.biolattice.archive.FileStore;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Uids;
import org.biolattice.dicom.net.RawPeer;
import org.biolattice.dicom.net.Status;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.files.Folders;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** What only a process can show of keeping studies: its commands, its port, its heap and its data folder. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class KeepingIT {
    @TempDir
    static Path folder;

    private static FakePacs pacs;
    private static RunningNode node;

    @BeforeAll
    static void start() throws IOException {
        pacs = new FakePacs(Timeouts.DEFAULT);
        node = RunningNode.quick(folder, pacs.peer());
    }

    @AfterAll
    static void stop() throws IOException {
        node.close();
        pacs.close();
    }

    @Test
    void anUnparsableObjectAloneFailsAndAnOddUidStaysInTheArchive() throws Exception {
        var study = new SmallStudy(SmallStudy.TINY).ofNewPatient();
        String uid = study.studyUid();
        DataSet image = study.phases.get(0).get(0);
        try (Socket socket = RawPeer.associated(node.peer.port(), 0)) {
            socket.getOutputStream().write(RawPeer.store("1.2.3", "this is not a data set".getBytes(US_ASCII), 100));
            assertThat(RawPeer.readStatus(socket, Integer.MAX_VALUE)).isEqualTo(Status.CANNOT_UNDERSTAND);
            assertThat(store(
                            socket,
                            image.toBuilder().remove(Tag.STUDY_INSTANCE_UID).build()))
                    .isEqualTo(Status.DOES_NOT_MATCH_SOP_CLASS);
            assertThat(store(socket, image)).isZero();
            assertThat(store(
                            socket,
                            image.toBuilder()
                                    .text(Tag.SERIES_INSTANCE_UID, "../../../escape")
                                    .text(Tag.PATIENT_NAME, "<script>x</script>")
                                    .build()))
                    .isZero();
        }

        assertThat(node.settled(uid, "skipped").get("instances").asInt())
                .as("one SOP Instance UID in two series")
                .isEqualTo(2);
        assertThat(Tools.filesIn(node.dataDir.resolve("archive").resolve(uid))).hasSize(2);
        assertThat(node.dataDir.resolve("partial")).isEmptyDirectory();
        assertThat(node.get("?q=" + uid))
                .contains("&lt;script&gt;x", "not a dynamic study")
                .doesNotContain("<script>");
        assertThat(pacs.reportsOf(uid)).isEmpty();
    }

    @Test
    void aSecondNodeCannotUseTheSameFolder() throws Exception {
        Tools.Outcome second = Tools.run(
                RunningNode.LAUNCHER, "serve", "--data-dir", node.dataDir, "--dicom-port", 0, "--http-port", 0);

        assertThat(second.err().lines()).singleElement().asString().contains("another node is using");
    }

    @Test
    void aDamagedImageIsReportedAndKeptUntilItIsSentAgain() throws Exception {
        var study = new SmallStudy(SmallStudy.TINY).ofNewPatient();
        analysed(study);
        Path image = node.dataDir.resolve(
                "archive/" + FileStore.keyOf(study.phases.get(1).get(0)) + ".dcm");
        Files.write(image, Arrays.copyOf(Files.readAllBytes(image), 2000));

        Tools.Outcome repair = verify("--repair");
        assertThat(repair.exitCode()).isEqualTo(1);
        assertThat(repair.out()).contains("unreadable: " + study.studyUid(), "truncated");
        assertThat(image).hasSize(2000);
        assertThat(node.metric("biolattice_damaged_studies")).isEqualTo(1);

        analysed(study.editAll(each -> each.text(Tag.PATIENT_ID, "Corrected")));
        verify().succeeded();
        assertThat(node.get("studies/" + study.studyUid()))
                .contains("The PACS still has", pacs.peer().toString());

        Files.delete(node.dataDir.resolve("results/" + study.studyUid() + "/2/summary.png"));
        assertThat(verify("--repair").succeeded().out())
                .contains("repaired: " + study.studyUid() + ": revision 2: summary.png is missing");
        node.result(study.studyUid(), 3);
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
    @Order(Integer.MAX_VALUE)
    void anUnmountedFolderIsNamedAndAStoppedNodeIsRepaired() throws Exception {
        var study = new SmallStudy(SmallStudy.TINY).ofNewPatient();
        study.phases.subList(1, 3).clear();
        node.send(study.write(folder));
        node.settled(study.studyUid(), "skipped");

        Files.delete(node.dataDir.resolve("archive-id"));
        assertThat(node.status("GET", "q/health/group/reception")).isEqualTo(503);
        assertThat(node.status("DELETE", "api/studies/" + study.studyUid())).isEqualTo(500);
        assertThat(Commands.run("send", study.write(folder), node.peer).exitCode())
                .isEqualTo(1);
        assertThat(node.log())
                .contains("/api/studies/" + study.studyUid() + " failed: ", "is the data folder still mounted?");
        node.close();

        Files.delete(node.dataDir.resolve("index.mv.db"));
        assertThat(Tools.run(
                                "env",
                                "JAVA_TOOL_OPTIONS=" + RunningNode.QUICK_START,
                                RunningNode.LAUNCHER,
                                "verify",
                                "--repair",
                                "--data-dir",
                                node.dataDir)
                        .succeeded()
                        .out())
                .contains("repaired: " + study.studyUid());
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

    private static int store(Socket socket, DataSet image) throws IOException {
        socket.getOutputStream().write(RawPeer.store(image, 16_000));
        return RawPeer.readStatus(socket, Integer.MAX_VALUE);
    }
}
