package org.biolattice.node;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.biolattice.archive.FileStore;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.RawPeer;
import org.biolattice.dicom.net.Status;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Faults from the field, against one running node. */
class FaultsIT {
    @TempDir
    static Path folder;

    private static FakePacs pacs;
    private static RunningNode node;

    private SmallStudy study;
    private String uid;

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

    @BeforeEach
    void newStudy() throws IOException {
        study = new SmallStudy().ofNewPatient();
        uid = study.studyUid();
        pacs.answerWith(object -> Status.SUCCESS);
    }

    @Test
    void sendingAgainOrRoutingResultsBackMakesNothingNew() throws Exception {
        Path files = study.write(folder);
        node.send(files);
        String receivedAt = node.settled(uid, "analysed").get("receivedAt").asText();
        int delivered = pacs.stored().size();

        node.send(node.dataDir
                .resolve("archive")
                .resolve(FileStore.keyOf(pacs.reportsOf(uid).get(0)) + ".dcm"));
        assertThat(node.study(uid).get("receivedAt").asText()).isEqualTo(receivedAt);
        node.send(files);

        assertThat(node.settled(uid, "analysed").get("revision").asInt()).isEqualTo(1);
        assertThat(pacs.stored()).hasSize(delivered);
    }

    @Test
    void aLatePhaseMakesARevisionThatNamesTheOneItReplaces() throws Exception {
        List<DataSet> last = study.phases.remove(3);
        node.send(study.write(folder));
        node.settled(uid, "analysed");
        study.phases.clear();
        study.phases.add(last);

        node.send(study.write(folder));

        assertThat(node.settled(uid, "analysed").get("revision").asInt()).isEqualTo(2);
        List<DataSet> reports = pacs.reportsOf(uid);
        assertThat(reports.get(1)
                        .item(Tag.PREDECESSOR_DOCUMENTS_SEQUENCE)
                        .item(Tag.REFERENCED_SERIES_SEQUENCE)
                        .item(Tag.REFERENCED_SOP_SEQUENCE)
                        .text(Tag.REFERENCED_SOP_INSTANCE_UID))
                .isEqualTo(reports.get(0).text(Tag.SOP_INSTANCE_UID));
        Tools.assertValid(node.dataDir.resolve("archive").resolve(FileStore.keyOf(reports.get(1)) + ".dcm"));
    }

    @Test
    void nothingIsAnalysedWhileAnOpenAssociationCarriesTheStudy() throws Exception {
        List<DataSet> slow = study.phases.remove(3);
        try (Socket socket = RawPeer.associated(node.peer.port(), 0)) {
            assertThat(store(socket, slow.get(0))).isZero();
            node.send(study.write(folder));
            Thread.sleep(6000);
            assertThat(node.study(uid).get("state").asText()).isEqualTo("receiving");
            for (DataSet image : slow) {
                assertThat(store(socket, image)).isZero();
            }
        }

        assertThat(node.settled(uid, "analysed").get("revision").asInt()).isEqualTo(1);
    }

    @Test
    void aPhaseThatStaysShortIsWaitedForAndThenLeftOut() throws Exception {
        study.phases.get(3).subList(10, study.phases.get(3).size()).clear();

        node.send(study.write(folder));

        assertThat(node.settled(uid, "analysed").get("revision").asInt()).isEqualTo(1);
        assertThat(node.get("api/studies/" + uid + "/revisions/latest/result.json"))
                .contains("short-phase", "the phase was left out");
    }

    @Test
    void anUnparsableObjectAloneFailsAndAnOddUidStaysInTheArchive() throws Exception {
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
    void theSameStudyFromTwoSendersAtOnceIsKeptOnce() throws Exception {
        Path files = study.write(folder);

        Stream.of(files, files)
                .map(path -> CompletableFuture.runAsync(() -> node.send(path)))
                .toList()
                .forEach(CompletableFuture::join);

        JsonNode settled = node.settled(uid, "analysed");
        assertThat(settled.get("instances").asInt())
                .isEqualTo(
                        Tools.filesIn(files).size() + settled.get("deliveries").size());
        assertThat(pacs.reportsOf(uid)).hasSize(1);
    }

    @Test
    void aFailedWriteIsAFailureStatusAndTheNextAttemptRunsNormally() throws Exception {
        Path obstacle = Files.createFile(node.dataDir.resolve("archive").resolve(uid));
        Path files = study.write(folder);

        assertThat(Commands.run("send", Tools.filesIn(files).get(0), node.peer).err())
                .contains("status A700");
        Files.delete(obstacle);
        node.send(files);

        assertThat(node.settled(uid, "analysed").get("revision").asInt()).isEqualTo(1);
    }

    @Test
    void aFullPacsIsTriedAgainAndOneRefusedKindDoesNotStopTheOthers() throws Exception {
        pacs.answerWith(object -> new Status(Status.OUT_OF_RESOURCES, "full"));
        node.send(study.write(folder));
        RunningNode.eventually(() -> node.study(uid).toString().contains("A700"));
        assertThat(node.study(uid).get("deliveries").findValuesAsText("state")).containsOnly("pending");

        pacs.answerWith(object -> object.text(Tag.MODALITY).equals("SEG")
                ? new Status(Status.SOP_CLASS_NOT_SUPPORTED, "")
                : Status.SUCCESS);

        assertThat(node.settled(uid, "analysed").get("deliveries").findValuesAsText("state"))
                .containsOnlyOnce("refused")
                .containsOnly("sent", "refused");
        assertThat(pacs.reportsOf(uid)).hasSize(1);
    }

    @Test
    void aPacsThatAbortsOnOneKindStillGetsTheOthers() throws Exception {
        pacs.answerWith(object -> {
            if (object.text(Tag.SOP_CLASS_UID).equals(SopClass.COMPREHENSIVE_SR)) {
                throw new IllegalStateException("this aborts the association");
            }
            return Status.SUCCESS;
        });

        node.send(study.write(folder));

        RunningNode.eventually(
                () -> Collections.frequency(node.study(uid).path("deliveries").findValuesAsText("state"), "sent") == 7);
        pacs.answerWith(object -> Status.SUCCESS);
        assertThat(node.settled(uid, "analysed").get("deliveries").findValuesAsText("state"))
                .containsOnly("sent");
    }

    @Test
    void aCorrectedPatientIdGivesResultsUnderTheNewOne() throws Exception {
        node.send(study.editAll(image -> image.text(Tag.PATIENT_ID, "mistaken")).write(folder));
        node.settled(uid, "analysed");

        node.send(
                study.editAll(image -> image.text(Tag.PATIENT_ID, "corrected")).write(folder));

        assertThat(node.settled(uid, "analysed").get("patientId").asText()).isEqualTo("corrected");
        assertThat(pacs.reportsOf(uid))
                .extracting(report -> report.text(Tag.PATIENT_ID))
                .containsExactly("mistaken", "corrected");
    }

    @Test
    void aSecondNodeCannotUseTheSameFolder() throws Exception {
        Tools.Outcome second = Tools.run(
                RunningNode.LAUNCHER, "serve", "--data-dir", node.dataDir, "--dicom-port", 0, "--http-port", 0);

        assertThat(second.err().lines()).singleElement().asString().contains("another node is using");
    }

    private static int store(Socket socket, DataSet image) throws IOException {
        socket.getOutputStream().write(RawPeer.store(image, 16_000));
        return RawPeer.readStatus(socket, Integer.MAX_VALUE);
    }
}
