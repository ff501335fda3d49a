package org.biolattice.workflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.biolattice.analysis.lesions.Mend;
import org.biolattice.checks.Refusal;
import org.biolattice.workflow.reading.Edits;
import org.biolattice.workflow.reading.FindingEdits;
import org.biolattice.workflow.reading.StudyChoices;
import org.biolattice.workflow.state.Choice;
import org.biolattice.workflow.state.Review;
import org.biolattice.workflow.state.StudyProgress;
import org.junit.jupiter.api.Test;

class EditsTest extends WorkflowCase {
    @Test
    void quickEditsMakeOneRevisionAndUndoingThemAllMakesNone() throws Exception {
        node.take(study);
        FindingEdits findings = node.get(FindingEdits.class);
        Edits edits = node.get(Edits.class);

        findings.reject(node.progress(uid), Set.of(1));
        assertThat(edits.undo(node.progress(uid))).isEqualTo("rejecting finding 1");
        node.after(LocalNode.QUIET);

        assertThat(node.progress(uid).revision()).isOne();
        assertThat(node.progress(uid).choice().findings())
                .as("the finder has its say again")
                .isEmpty();
        assertThatThrownBy(() -> edits.undo(node.progress(uid))).hasMessage("there is nothing to undo");

        findings.mend(node.progress(uid), 1, new Mend.Threshold(false));
        node.clock.advance(Duration.ofSeconds(10));
        findings.reject(node.progress(uid), Set.of(1));
        node.after(Duration.ofSeconds(10));
        assertThat(node.progress(uid).revision()).isOne();
        node.after(Duration.ofSeconds(6));

        assertThat(node.progress(uid).revision()).isEqualTo(2);
        assertThat(pacs.reportsOf(uid)).hasSize(2);
    }

    @Test
    void eachReaderKeepsHerOwnReviewAndAChoiceThatCannotWorkReplacesNothing() throws Exception {
        node.take(study);
        node.get(Edits.class).review(node.progress(uid), true, "Ann");
        node.get(FindingEdits.class).reject(node.progress(uid), Set.of(1));
        node.get(Edits.class).review(node.progress(uid), true, "Bea");
        node.get(Edits.class).review(node.progress(uid), true, "Cy");
        node.get(Edits.class).review(node.progress(uid), false, "Dee");

        assertThatThrownBy(() ->
                        node.get(StudyChoices.class).chooseAnew(node.progress(uid), new Choice(List.of(2), null, null)))
                .isInstanceOf(Refusal.class);
        restartWithoutIndex();
        assertThat(reviewers()).containsExactly("Bea", "Cy");

        node.get(Edits.class).undo(node.progress(uid));
        assertThat(reviewers()).containsExactly("Ann");
        assertThat(node.progress(uid).review().orElseThrow().by()).isEqualTo("Ann");
    }

    private List<String> reviewers() {
        StudyProgress progress = node.progress(uid);
        return progress.reviews().holdingFor(progress.findingsKey()).stream()
                .map(Review::by)
                .toList();
    }
}
