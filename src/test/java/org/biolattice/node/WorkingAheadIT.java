package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorkingAheadIT {

    private static final String EARLY = "biolattice_early_analyses_total{outcome=\"";
    private static final String DRAFTED = "biolattice_stage_seconds_count{stage=\"results";

    @TempDir
    Path folder;

    @Test
    void resultsWaitForTheQuietPeriodAndALaterImageDiscardsThem() throws Exception {
        var early = new SmallStudy();
        var late = new SmallStudy();
        late.phases.subList(0, 3).clear();
        early.phases.remove(3);
        String uid = early.studyUid();
        try (var pacs = new FakePacs(Timeouts.DEFAULT);
                var node = new RunningNode(folder, pacs.peer(), "--quiet-period", "1h")) {
            node.send(early.write(folder));
            RunningNode.eventually(() -> Tools.filesIn(node.dataDir.resolve("partial")).stream()
                    .anyMatch(file -> file.endsWith("draft.json")));
            assertThat(node.study(uid).get("revision").asInt()).isZero();
            assertThat(node.study(uid).get("instances").asInt())
                    .isEqualTo(3 * early.phases.get(0).size());

            for (Path image : Tools.filesIn(late.write(folder))) {
                node.send(image);
            }
            RunningNode.eventually(() -> node.metric(DRAFTED) == 2);
            assertThat(node.metric("biolattice_stage_seconds_count{stage=\"headers"))
                    .as("an association for each image starts few analyses")
                    .isLessThan(5);
            assertThat(pacs.stored()).isEmpty();

            assertThat(node.status("POST", "api/studies/" + uid + "/analysis")).isEqualTo(200);
            assertThat(node.result(uid, 1).get("phases")).hasSize(4);
            assertThat(node.metric(EARLY + "used")).isZero();
        }
    }

    @Test
    void anotherWorkerPublishesTheDraft() throws Exception {
        var study = new SmallStudy();
        try (var postgres = new Postgres(folder);
                var pacs = new FakePacs(Timeouts.DEFAULT);
                var receiver = new RunningNode(
                        folder, pacs.peer(), postgres.options("--role", "receiver", "--quiet-period", "1h"))) {
            receiver.send(study.write(folder));
            try (var first = new RunningNode(folder, pacs.peer(), postgres.options("--role", "worker"))) {
                RunningNode.eventually(() -> first.metric(DRAFTED) == 1);
            }
            assertThat(pacs.stored()).isEmpty();
            postgres.execute(
                    "update study_progress set due_at_millis = 1; update analysis_job set execution_time = now()");
            try (var second = new RunningNode(folder, pacs.peer(), postgres.options("--role", "worker"))) {
                assertThat(receiver.settled(study.studyUid(), "analysed").get("deliveries"))
                        .hasSize(8);
                RunningNode.eventually(() -> second.metric(EARLY + "used") == 1);
                assertThat(second.metric(DRAFTED)).isZero();
            }
            assertThat(Tools.filesIn(receiver.dataDir.resolve("partial"))).isEmpty();
        }
    }
}
