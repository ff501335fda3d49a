package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.awaitility.Awaitility;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.files.Folders;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.Postgres;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RestoreIT {
    @TempDir
    Path folder;

    @Test
    void aDatabaseThatGoesBackWhileResultsAreWrittenCostsNoImage() throws Exception {
        var study = new SmallStudy(SmallStudy.TINY).ofNewPatient();
        try (var postgres = new Postgres(folder);
                var pacs = new FakePacs(Timeouts.DEFAULT);
                var node = RunningNode.quick(folder, pacs.peer(), postgres.options())) {
            node.send(study.write(folder));
            Path archived = node.dataDir.resolve("archive").resolve(study.studyUid());
            List<Path> images = Tools.filesIn(archived);

            // The results' series appear before their revision is entered in the database.
            Awaitility.await()
                    .atMost(Duration.ofMinutes(3))
                    .pollInterval(Duration.ofMillis(2))
                    .until(() -> Folders.list(archived).size() > study.phases.size());
            postgres.execute(
                    "truncate study, study_progress, revision, delivery cascade; update archive_identity set beat = 0");

            RunningNode.eventually(() -> !Files.exists(archived)
                    || node.study(study.studyUid()).path("state").asText().equals("analysed"));
            assertThat(images).allMatch(Files::exists);
            assertThat(node.settled(study.studyUid(), "analysed")
                            .get("revision")
                            .asInt())
                    .isEqualTo(1);
        }
    }
}
