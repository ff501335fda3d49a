package org.biolattice.workflow;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.archive.FileStore;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.workflow.keeping.Keeper;
import org.biolattice.workflow.setup.Operations;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A node on H2 that delivers to a PACS on loopback, and a study for it. */
abstract class WorkflowCase {
    @TempDir
    Path folder;

    FakePacs pacs;
    LocalNode node;
    SmallStudy study;
    String uid;

    @BeforeEach
    void start() throws IOException {
        pacs = new FakePacs(Timeouts.DEFAULT);
        node = new LocalNode(folder, pacs.peer());
        study = new SmallStudy(SmallStudy.TINY);
        uid = study.studyUid();
    }

    @AfterEach
    void stop() throws Exception {
        node.close();
        pacs.close();
    }

    /** The clock goes on from where it stood. */
    void restart(AnalysisSettings analysis, Operations operations) throws Exception {
        Instant now = node.clock.instant();
        node.close();
        node = new LocalNode(folder, null, analysis, operations, pacs.peer());
        node.clock.advance(Duration.between(node.clock.instant(), now));
    }

    void restart() throws Exception {
        restart(TestData.STILL, Operations.DEFAULT);
    }

    void restartWithoutIndex() throws Exception {
        node.close();
        Files.delete(node.dataDir.resolve("index.mv.db"));
        restart();
        node.get(Keeper.class).compareIfDue(() -> false);
        node.work();
    }

    void runAgain(String studyUid) throws IOException {
        node.get(Studies.class).analyseNow(node.study(studyUid));
        node.work();
    }

    Path archived(DataSet object) {
        return node.store.path(FileStore.keyOf(object));
    }
}
