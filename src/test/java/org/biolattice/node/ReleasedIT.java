package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What each released format stored, as the released program left it. */
class ReleasedIT {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"released", "released-2"})
    void aDataFolderOpensWholeAndOnlyWhatWasUndeliveredGoesOut(String sample) throws Exception {
        Path released = TestData.path(sample);
        Tools.run("cp", "-r", released.resolve("data"), folder).succeeded();
        JsonNode studies = TestData.json(released.resolve("studies.json")).get("studies");
        Peer destination = Peer.parse(studies.at("/0/deliveries/0/destination").asText());
        // Its patience would otherwise run out as the sample ages, which also holds its retries back.
        try (var pacs = new FakePacs(Timeouts.DEFAULT, destination.port());
                var node = new RunningNode(folder, destination, "--delivery-patience", "36500d")) {
            List<String> undelivered = new ArrayList<>();
            for (JsonNode before : studies) {
                String uid = before.get("studyInstanceUid").asText();
                JsonNode now = node.settled(uid, "analysed");
                before.get("deliveries")
                        .valueStream()
                        .filter(delivery -> delivery.get("state").asText().equals("pending"))
                        .forEach(delivery -> undelivered.add(uid));
                before.forEachEntry((key, value) -> assertThat(key.equals("deliveries") ? value : now.get(key))
                        .as(key)
                        .isEqualTo(value));
                assertThat(now.get("deliveries").findValuesAsText("state"))
                        .containsOnly("sent")
                        .hasSize(before.get("deliveries").size());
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
                    for (String made : List.of("report.pdf", "runs/1/slices", "runs/1/slices/colour/9")) {
                        assertThat(node.status(
                                        "GET",
                                        "api/studies/" + uid + "/revisions/" + revision.get("number") + "/" + made))
                                .as(made)
                                .isEqualTo(200);
                    }
                }
            }
            Commands.run("verify", "--data-dir", node.dataDir).succeeded();
            assertThat(node.json("dicom-web/studies?PatientName=synthetic%5Ephantom_002"))
                    .hasSize(1);
            assertThat(pacs.stored())
                    .extracting(result -> result.text(Tag.STUDY_INSTANCE_UID))
                    .containsAll(undelivered)
                    .allMatch(undelivered::contains);
            assertThat(pacs.stored())
                    .extracting(result -> result.text(Tag.SOP_INSTANCE_UID))
                    .doesNotHaveDuplicates();
            if (sample.equals("released")) {
                assertThat(node.study(studies.at("/1/studyInstanceUid").asText())
                                .at("/choice/boxLps"))
                        .hasSize(6);
            } else {
                for (String table : List.of("findings.csv", "studies.csv")) {
                    // Later releases add columns at the end.
                    assertThat(node.get("api/" + table).lines())
                            .zipSatisfy(
                                    Files.readAllLines(released.resolve(table)),
                                    (now, then) -> assertThat(now).startsWith(then + ","));
                }
            }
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
    void everyReleasedFlagIsStillThere() throws IOException {
        TestData.json(TestData.path("released-2/flags.json"))
                .forEachEntry((command, flags) -> assertThat(Commands.run(
                                        Stream.concat(Arrays.stream(command.split(" ", -1)), Stream.of("--help"))
                                                .toArray())
                                .succeeded()
                                .out())
                        .contains(flags.valueStream().map(JsonNode::asText).toList()));
    }

    @Test
    void aReleasedSegmenterStillSegments() {
        Commands.run(
                        "segment",
                        "--segmenter",
                        TestData.path("released-2/segmenter"),
                        "--out",
                        folder.resolve("mask.nii.gz"),
                        TestData.path("nnunet/inputs/small_0001.nii.gz"))
                .succeeded();
        assertThat(folder.resolve("mask.nii.gz")).isNotEmptyFile();
    }

    @Test
    void aReleasedModelGivesTheSameScores() throws Exception {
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
