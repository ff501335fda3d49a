package org.biolattice.node;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.biolattice.archive.FileStore;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Peer;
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

class DurabilityIT {
    @TempDir
    Path folder;

    @Test
    void whatWasAcknowledgedBeforeAPowerCutIsAnalysedAndDeliveredOnce() throws Exception {
        var study = new SmallStudy().asNewStudy();
        String uid = study.studyUid();
        try (var pacs = new FakePacs(Timeouts.DEFAULT)) {
            pacs.answerWith(object -> new Status(Status.OUT_OF_RESOURCES, "down"));
            try (var node = RunningNode.quick(folder, pacs.peer());
                    Socket socket = RawPeer.associated(node.peer.port(), 0)) {
                for (DataSet image : study.phases.stream().flatMap(List::stream).toList()) {
                    socket.getOutputStream().write(RawPeer.store(image, 16_000));
                    assertThat(RawPeer.readStatus(socket, Integer.MAX_VALUE)).isZero();
                }
                node.kill();
            }
            loseWhatWasNotSynced(folder.resolve("data"));
            try (var node = RunningNode.quick(folder, pacs.peer())) {
                RunningNode.eventually(() -> node.study(uid).toString().contains("A700"));
                node.kill();
            }
            pacs.answerWith(object -> Status.SUCCESS);
            try (var node = RunningNode.quick(folder, pacs.peer())) {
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

    /** As a power cut may: every link from the inbox into the archive is gone, and the instance that was under way is torn. */
    private static void loseWhatWasNotSynced(Path data) throws IOException {
        List<Path> linked = Tools.filesIn(data.resolve("inbox")).stream()
                .filter(file -> file.toFile().length() > 0)
                .toList();
        assertThat(linked).hasSizeGreaterThan(200);
        for (Path file : linked) {
            Files.delete(data.resolve(
                    "archive/" + FileStore.keyOf(DicomFile.open(file).header()) + ".dcm"));
        }
        byte[] torn = Files.readAllBytes(linked.get(0));
        Arrays.fill(torn, torn.length / 2, torn.length, (byte) 0);
        String uid = DicomFile.open(linked.get(0)).sopInstanceUid();
        Files.writeString(
                linked.get(0).resolveSibling("torn"),
                new String(torn, ISO_8859_1).replace(uid, "9".repeat(uid.length())),
                ISO_8859_1);
    }

    @Test
    void eachFileAndANameForItAreSyncedBeforeItsAnswerIsSent() throws Exception {
        Path trace = folder.resolve("trace");
        Path attached = folder.resolve("strace.log");
        List<DataSet> images = new SmallStudy().phases.get(0).subList(0, 6);
        try (var node = RunningNode.quick(
                        folder, new Peer("127.0.0.1", Tools.freePort(), "NONE"), "--quiet-period", "1h");
                Socket socket = RawPeer.associated(node.peer.port(), 0)) {
            Process strace = new ProcessBuilder(
                            Tools.find("strace"),
                            "-f",
                            "-y",
                            "-e",
                            "trace=fsync,fdatasync,/^rename,/^link,/^unlink,write",
                            "-o",
                            trace.toString(),
                            "-p",
                            String.valueOf(node.pid()))
                    .redirectError(attached.toFile())
                    .start();
            RunningNode.eventually(
                    () -> !strace.isAlive() || Files.readString(attached).contains("attached"));
            TestData.skipUnless(strace.isAlive(), "strace may not attach to processes here");
            for (DataSet image : images) {
                socket.getOutputStream().write(RawPeer.store(image, 16_000));
                assertThat(RawPeer.readStatus(socket, Integer.MAX_VALUE)).isZero();
            }
            socket.close();
            RunningNode.eventually(
                    () -> Folders.list(node.dataDir.resolve("inbox")).isEmpty());
            strace.destroy();
            strace.waitFor();
        }

        Map<String, String> steps = Map.of(
                "claim",
                " fsync\\(\\d+<[^>]*/receiving>",
                "file",
                " f(data)?sync\\(\\d+<[^>]*/(partial/|inbox/[^/>]+/)",
                "names",
                " fsync\\(\\d+<[^>]*/inbox/[^/>]+>",
                "rename",
                " rename.*\\.dcm",
                "link",
                " link.*\\.dcm",
                "unlink",
                " unlink.*/inbox/.*/5-[01]\".* = 0",
                "folder",
                " fsync\\(\\d+<[^>]*/" + images.get(0).text(Tag.SERIES_INSTANCE_UID) + ">",
                "answer",
                " write\\(\\d+<(socket|TCP).*\"\\\\4\\\\0");
        assertThat(Files.readAllLines(trace, ISO_8859_1).stream()
                        .flatMap(line -> steps.keySet().stream()
                                .filter(step -> Pattern.compile(steps.get(step))
                                        .matcher(line)
                                        .find()))
                        .collect(Collectors.joining(" ")))
                .as("in the inbox, a file's name is synced before it is used, and stays until the archive's is")
                .startsWith("claim " + "file rename folder answer ".repeat(4) + "names " + "file link answer ".repeat(2)
                        + "folder unlink");
    }
}
