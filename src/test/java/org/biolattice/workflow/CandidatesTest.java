package org.biolattice.workflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.biolattice.result.StoredResult;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.volume.Vector3;
import org.biolattice.workflow.reading.FindingEdits;
import org.junit.jupiter.api.Test;

class CandidatesTest extends WorkflowCase {
    @Test
    void anAcceptedCandidateBecomesAFindingAndTheOthersKeepTheirConfidence() throws Exception {
        node.take(study);
        StoredResult before = node.result(uid);
        FindingEdits edits = node.get(FindingEdits.class);
        assertThatThrownBy(() ->
                        edits.accept(node.progress(uid), before.candidates().size() + 1))
                .hasMessageContaining("has no candidate");

        int number = edits.accept(node.progress(uid), 1);
        node.after(LocalNode.QUIET);

        StoredResult after = node.result(uid);
        assertThat(after.lesions().get(0).value(LesionMeasures.CONFIDENCE))
                .isEqualTo(before.lesions().get(0).amount(LesionMeasures.CONFIDENCE));
        assertThat(after.lesions().get(1).number()).isEqualTo(number);
        assertThat(Vector3.of(after.lesions().get(1).centroidLps())
                        .distanceTo(Vector3.of(before.candidates().get(0).centroidLps())))
                .isLessThan(15);
        assertThat(after.candidates()).hasSize(before.candidates().size() - 1);
    }
}
