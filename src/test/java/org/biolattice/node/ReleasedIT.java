package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Peer;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.biolattice.workflow.state.RevisionNote;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What format version 1 stored, as the released program left it. */
class ReleasedIT {
    @TempDir
    Path folder;

    @Test
    void itsDataFolderOpensWholeAndOnlyWhatWasUndeliveredGoesOut() throws Exception {
        Path released = TestData.path("released");
        Tools.run("cp", "-r", released.resolve("data"), folder).succeeded();
        JsonNode studies = TestData.json(released.resolve("studies.json")).get("studies");
        Peer destination = Peer.parse(studies.at("/0/deliveries/0/destination").asText());
        // Its patience would otherwise run out as the sample ages, which also holds its retries back.
        try (var pacs = new FakePacs(Timeouts.DEFAULT, destination.port());
                var node = new RunningNode(folder, destination, "--delivery-patience", "36500d")) {
            String undelivered = studies.at("/0/studyInstanceUid").asText();
            node.settled(undelivered, "analysed");
            for (JsonNode before : studies) {
                String uid = before.get("studyInstanceUid").asText();
                JsonNode now = node.study(uid);
                before.forEachEntry((key, value) -> assertThat(key.equals("deliveries") ? value : now.get(key))
                        .as(key)
                        .isEqualTo(value));
                assertThat(now.get("deliveries").findValuesAsText("state"))
                        .containsOnly("sent")
                        .hasSize(8);
                assertThat(now.get("revisions")).hasSize(before.get("revision").asInt());
                for (JsonNode revision : now.get("revisions")) {
                    Path stored = released.resolve("data/results/" + uid + "/" + revision.get("number"));
                    for (String name : RevisionNote.filesIn(stored)) {
                        assertThat(stored.resolve(name))
                                .hasBinaryContent(node.request(
                                                "GET",
                                                "api/studies/" + uid + "/revisions/" + revision.get("number") + "/"
                                                        + name,
                                                new byte[0])
                                        .body());
                    }
                    assertThat(node.status("GET", "studies/" + uid + "?revision=" + revision.get("number")))
                            .isEqualTo(200);
                }
            }
            Commands.run("verify", "--data-dir", node.dataDir).succeeded();
            assertThat(node.json("dicom-web/studies?PatientName=synthetic%5Ephantom_001"))
                    .hasSize(1);
            assertThat(node.study(studies.at("/1/studyInstanceUid").asText()).at("/choice/boxLps"))
                    .hasSize(6);
            assertThat(pacs.stored())
                    .hasSize(8)
                    .allMatch(result -> result.text(Tag.STUDY_INSTANCE_UID).equals(undelivered));
            assertThat(node.metric("biolattice_analysis_seconds_count")).isZero();
            assertThat(node.get("q/metrics"))
                    .contains(Files.readAllLines(released.resolve("metrics.txt")).stream()
                            .filter(line -> line.startsWith("biolattice_"))
                            .map(line -> line.split("[{ ]", -1)[0])
                            .distinct()
                            .toList());
            assertThat(node.json("q/openapi?format=json")
                            .get("paths")
                            .propertyStream()
                            .map(Map.Entry::getKey))
                    .containsAll(TestData.json(released.resolve("openapi.json"))
                            .get("paths")
                            .propertyStream()
                            .map(Map.Entry::getKey)
                            .toList());
        }
    }

    @Test
    void itsModelGivesTheSameScores() throws Exception {
        Path released = TestData.path("released");
        for (String line : Files.readAllLines(released.resolve("predict.json"))) {
            JsonNode before = TestData.JSON.readTree(line);
            JsonNode now = TestData.JSON.readTree(Commands.run(
                            "predict",
                            "--json",
                            "--model",
                            released.resolve("model"),
                            released.resolve(before.get("file").asText()))
                    .succeeded()
                    .out());

            assertThat(now.get("logit").asDouble())
                    .isCloseTo(before.get("logit").asDouble(), withinPercentage(1));
        }
    }
}
