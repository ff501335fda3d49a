package org.biolattice.workflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.util.List;
import java.util.Set;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.measures.KineticRules;
import org.biolattice.analysis.phases.SiteRules;
import org.biolattice.testing.SmallStudy;
import org.biolattice.workflow.reading.FindingEdits;
import org.biolattice.workflow.setup.Operations;
import org.junit.jupiter.api.Test;

class ReanalysisTest extends WorkflowCase {

    private static final StudySearch ALL = new StudySearch("", null, null, null, null, StudySearch.Sorting.RECEIVED);

    @Test
    void itKeepsCorrectionsGivesWayOutlastsARestartAndSaysWhatChanged() throws Exception {
        node.take(study);
        node.get(FindingEdits.class).reject(node.progress(uid), Set.of(1));
        node.after(LocalNode.QUIET);
        String other = node.take(new SmallStudy(SmallStudy.TINY).ofNewPatient());
        assertThat(reanalysis().propose(ALL).estimate().outdated()).isZero();
        var stricter = new AnalysisSettings(SiteRules.NONE, false, new KineticRules(150, 450, 110, 60, 4), List.of());
        restart(stricter, Operations.DEFAULT);
        int sent = pacs.stored().size();

        ReanalysisPlan.Estimate estimate = reanalysis().start(ALL).estimate();
        SmallStudy fresh = new SmallStudy(SmallStudy.TINY).ofNewPatient();
        node.send(fresh.images());
        node.clock.advance(LocalNode.QUIET);
        reanalysis().advance();
        assertThat(reanalysis().latest().orElseThrow().queued())
                .as("a new study is due")
                .isZero();
        node.work();
        sent += node.study(fresh.studyUid()).deliveries().size();
        reanalysis().advance();
        restart(stricter, Operations.DEFAULT);
        while (reanalysis().latest().orElseThrow().runs()) {
            node.work();
            reanalysis().advance();
        }

        assertThat(estimate.outdated()).isEqualTo(2);
        assertThat(pacs.stored()).hasSize(sent + estimate.results());
        assertThat(node.result(uid).rejectedLesions()).hasSize(1);
        assertThat(Files.readAllLines(reanalysis().changes()))
                .hasSize(3)
                .anyMatch(row -> row.contains(other) && row.contains(",TRUE,1,2,"));
    }

    @Test
    void itCanBeStopped() throws Exception {
        node.take(study);
        reanalysis().start(ALL);
        assertThatThrownBy(() -> reanalysis().start(ALL)).hasMessageContaining("is running");

        reanalysis().stop();
        reanalysis().advance();
        node.work();

        assertThat(node.passed("results")).isOne();
        assertThat(Files.readAllLines(reanalysis().changes())).hasSize(1);
    }

    private Reanalysis reanalysis() {
        return node.get(Reanalysis.class);
    }
}
