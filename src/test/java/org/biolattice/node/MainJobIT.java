package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.biolattice.archive.FileStore;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.DicomFile;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The main job, with other people's programs on both sides of the node. */
class MainJobIT {
    @TempDir
    Path folder;

    @Test
    void storescuSendsARealStudyAndOrthancReceivesTheResults() throws Exception {
        Path study = TestData.study(TestData.DUKE);
        String uid = TestData.files(study).get(0).studyInstanceUid();
        try (var orthanc = new Orthanc(folder);
                var node = RunningNode.quick(folder, orthanc.peer)) {
            assertThat(RunningNode.fetch(node.httpUrl + "q/health/ready").statusCode())
                    .isEqualTo(200);
            Tools.run("echoscu", node.peer.host(), node.peer.port()).succeeded();
            Commands.run("echo", orthanc.peer).succeeded();

            Tools.run(
                            "storescu",
                            "-R",
                            "+sd",
                            "+r",
                            "-aec",
                            node.peer.aeTitle(),
                            node.peer.host(),
                            node.peer.port(),
                            study)
                    .succeeded();

            int results = node.settled(uid, "analysed").get("deliveries").size();
            assertThat(node.study(uid).get("instances").asInt()).isEqualTo(841 + results);
            assertThat(orthanc.get("/instances").size()).isEqualTo(results);
            assertThat(orthanc.get("/series?expand").findValuesAsText("Modality"))
                    .containsExactlyInAnyOrder("SR", "SR", "SEG", "OT");
            assertThat(orthanc.get("/studies?expand").findValuesAsText("StudyInstanceUID"))
                    .containsExactly(uid);
            assertThat(orthanc.get("/patients?expand").findValuesAsText("PatientID"))
                    .containsExactly(TestData.DUKE);
            JsonNode lesion = TestData.JSON
                    .readTree(node.get("api/studies/" + uid + "/revisions/latest/result.json"))
                    .at("/lesions/0");
            assertThat(lesion.get("side").asText()).isEqualTo("right");
            assertThat(TestData.publishedBox(TestData.DUKE).contains(TestData.vector(lesion.get("centroidLps"))))
                    .isTrue();
            String metrics = node.get("q/metrics");
            assertThat(metrics)
                    .contains(
                            "biolattice_instances_total{outcome=\"stored\"} 841.0",
                            "biolattice_studies_total{outcome=\"analysed\"} 1.0");
            assertThat(metrics + node.log()).doesNotContain(TestData.DUKE, uid + "/summary");
        }
    }

    @Test
    void everyEncodingIsStoredUnchangedAndPassedOnToOrthanc() throws Exception {
        List<DicomFile> corpus = TestData.files(TestData.path("corpus/files")).stream()
                .filter(file -> Stream.of(
                                file.studyInstanceUid(),
                                file.seriesInstanceUid(),
                                file.sopInstanceUid(),
                                file.sopClassUid())
                        .noneMatch(String::isEmpty))
                .toList();
        try (var orthanc = new Orthanc(folder);
                var node = new RunningNode(folder, orthanc.peer, "--quiet-period", "1h")) {
            for (DicomFile file : corpus) {
                node.send(file.path());

                DicomFile stored = DicomFile.open(
                        node.dataDir.resolve("archive").resolve(FileStore.keyOf(file.header()) + ".dcm"));
                assertThat(stored.syntax()).isEqualTo(file.syntax());
                try (InputStream sent = file.openStored();
                        InputStream kept = stored.openStored()) {
                    assertThat(kept.readAllBytes()).as(file.path().toString()).startsWith(sent.readAllBytes());
                }
            }
            assertThat(corpus.stream().map(DicomFile::syntax).distinct()).hasSize(13);

            Path compressed = TestData.path("corpus/series/compressed_jpegls");
            Tools.run(
                            "storescu",
                            "-xt",
                            "-pdu",
                            4096,
                            "--max-send-pdu",
                            4096,
                            "+sd",
                            node.peer.host(),
                            node.peer.port(),
                            compressed)
                    .succeeded();
            Commands.run("send", compressed, orthanc.peer).succeeded();
            assertThat(orthanc.get("/instances").size())
                    .isEqualTo(Tools.filesIn(compressed).size());
        }
    }

    @Test
    void aPortInUseOrAMissingModelGivesOneClearLine() throws Exception {
        try (var taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertOneLine("DICOM port " + taken.getLocalPort(), "--dicom-port", taken.getLocalPort(), "--http-port", 0);
            assertOneLine("HTTP port " + taken.getLocalPort(), "--dicom-port", 0, "--http-port", taken.getLocalPort());
            assertOneLine("no model at", "--dicom-port", 0, "--http-port", 0, "--model", folder.resolve("nowhere"));
        }
    }

    private void assertOneLine(String cause, Object... options) throws Exception {
        Tools.Outcome outcome = Tools.run(
                RunningNode.LAUNCHER,
                Stream.concat(Stream.of("serve", "--data-dir", folder), Arrays.stream(options))
                        .toArray());

        assertThat(outcome.exitCode()).isEqualTo(1);
        assertThat(outcome.err().lines()).singleElement().asString().contains(cause);
    }
}
