package org.biolattice.node;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Peer;
import org.biolattice.dicom.net.RawPeer;
import org.biolattice.dicom.net.Status;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DurabilityIT {
    @TempDir
    Path folder;

    @Test
    void whatWasAcknowledgedBeforeAKillIsAnalysedAndDeliveredOnce() throws Exception {
        var study = new SmallStudy().asNewStudy();
        String uid = study.studyUid();
        try (var pacs = new FakePacs(Timeouts.DEFAULT)) {
            pacs.answerWith(object -> new Status(Status.OUT_OF_RESOURCES, "down"));
            try (var node = new RunningNode(folder, pacs.peer());
                    Socket socket = RawPeer.associated(node.peer.port(), 0)) {
                for (DataSet image : study.phases.stream().flatMap(List::stream).toList()) {
                    socket.getOutputStream().write(RawPeer.store(image, 16_000));
                    assertThat(RawPeer.readStatus(socket, Integer.MAX_VALUE)).isZero();
                }
                node.kill();
            }
            try (var node = new RunningNode(folder, pacs.peer())) {
                RunningNode.eventually(() -> node.study(uid).toString().contains("A700"));
                node.kill();
            }
            pacs.answerWith(object -> Status.SUCCESS);
            try (var node = new RunningNode(folder, pacs.peer())) {
                JsonNode settled = node.settled(uid, "analysed");

                assertThat(settled.get("revision").asInt()).isEqualTo(1);
                assertThat(settled.get("instances").asInt())
                        .isEqualTo(
                                4 * study.phases.get(0).size() + pacs.stored().size());
                assertThat(pacs.stored())
                        .extracting(object -> object.text(Tag.SOP_INSTANCE_UID))
                        .hasSize(8)
                        .doesNotHaveDuplicates();
            }
        }
    }

    @Test
    void theFileAndItsFolderAreSyncedBeforeTheAnswerIsSent() throws Exception {
        Path trace = folder.resolve("trace");
        Path attached = folder.resolve("strace.log");
        DataSet image = new SmallStudy().phases.get(0).get(0);
        try (var node = new RunningNode(
                        folder, new Peer("127.0.0.1", Orthanc.freePort(), "NONE"), "--quiet-period", "1h");
                Socket socket = RawPeer.associated(node.peer.port(), 0)) {
            Process strace = new ProcessBuilder(
                            Tools.find("strace"),
                            "-f",
                            "-y",
                            "-e",
                            "trace=fsync,/^rename,write",
                            "-o",
                            trace.toString(),
                            "-p",
                            String.valueOf(node.pid()))
                    .redirectError(attached.toFile())
                    .start();
            RunningNode.eventually(
                    () -> !strace.isAlive() || Files.readString(attached).contains("attached"));
            TestData.skipUnless(strace.isAlive(), "strace may not attach to processes here");
            socket.getOutputStream().write(RawPeer.store(image, 16_000));
            assertThat(RawPeer.readStatus(socket, Integer.MAX_VALUE)).isZero();
            strace.destroy();
            strace.waitFor();
        }

        assertThat(Files.readString(trace, ISO_8859_1))
                .containsPattern(
                        "(?s)fsync\\(\\d+<[^>]*/receiving>.*fsync\\(\\d+<[^>]*/partial/.*rename.*fsync\\(\\d+<[^>]*/"
                                + image.text(Tag.SERIES_INSTANCE_UID)
                                + ">.*write\\(\\d+<(socket|TCP)[^\\n]*\"\\\\4\\\\0");
    }
}
