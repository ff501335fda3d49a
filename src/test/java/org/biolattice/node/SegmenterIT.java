package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.biolattice.cli.Commands;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An imported network inside the node. */
class SegmenterIT {
    @TempDir
    Path folder;

    @Test
    void aStudyComesBackWithTheNetworksOutlinesAndALongInferenceIsGivenUpCleanly() throws Exception {
        Path plain = folder.resolve("plain");
        Commands.run("model", "import", TestData.path("nnunet/plain"), "--out", plain)
                .succeeded();
        var study = new SmallStudy();
        try (var orthanc = new Orthanc(folder)) {
            try (var slow = RunningNode.quick(
                    folder,
                    orthanc.peer,
                    "--segmenter",
                    plain,
                    "--segmenter-folds",
                    "0,1",
                    "--segmenter-mirror",
                    "--analysis-attempts",
                    1)) {
                Tools.run("storescu", "+sd", slow.peer.host(), slow.peer.port(), study.write(folder))
                        .succeeded();
                RunningNode.eventually(() ->
                        slow.study(study.studyUid()).path("reason").asText().startsWith("segmenting patch"));
                Commands.run("echo", slow.peer).succeeded();
            }
            try (var node = RunningNode.quick(
                    folder,
                    orthanc.peer,
                    "--segmenter",
                    plain,
                    "--segmenter-mode",
                    "quick",
                    "--analysis-attempts",
                    1)) {
                assertThat(node.settled(study.studyUid(), "analysed")
                                .get("revision")
                                .asInt())
                        .isEqualTo(1);
                assertThat(node.result(study.studyUid(), 1)
                                .at("/segmenters/0/mode")
                                .asText())
                        .isEqualTo("quick");
                assertThat(TestData.vector(node.result(study.studyUid(), 1).at("/lesions/0/centroidLps"))
                                .distanceTo(SmallStudy.MASS))
                        .isLessThan(10);
            }
            String segmentation = orthanc.call(
                            "POST", "/tools/find", "{\"Level\": \"Instance\", \"Query\": {\"Modality\": \"SEG\"}}")
                    .get(0)
                    .asText();
            assertThat(orthanc.get("/instances/" + segmentation + "/simplified-tags")
                            .at("/SegmentSequence/0/SegmentAlgorithmName")
                            .asText())
                    .isEqualTo("plain");
        }
    }
}
