package org.biolattice.workflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.biolattice.analysis.lesions.MaskFile;
import org.biolattice.export.ReviewedExport;
import org.biolattice.files.Folders;
import org.biolattice.volume.Mask;
import org.biolattice.workflow.reading.Edits;
import org.biolattice.workflow.reading.FindingEdits;
import org.junit.jupiter.api.Test;

class ExportTest extends WorkflowCase {
    @Test
    void aCorrectionThatIsStillToBeAnalysedIsExportedAsThePageShowsIt() throws Exception {
        node.take(study);
        FindingEdits edits = node.get(FindingEdits.class);

        node.get(Edits.class).review(node.progress(uid), true, "reader");
        edits.reject(node.progress(uid), Set.of(1));
        assertThat(node.progress(uid).review()).isEmpty();
        assertThatThrownBy(() -> exportedMasks("unreviewed")).hasMessage("no study is marked as reviewed");

        node.get(Edits.class).review(node.progress(uid), true, "reader");
        assertThat(exportedMasks("rejected")).isEmpty();

        node.work();
        edits.reject(node.progress(uid), Set.of());
        node.get(Edits.class).review(node.progress(uid), true, "reader");
        assertThat(exportedMasks("restored")).hasSize(1);
    }

    private List<Mask> exportedMasks(String name) throws IOException {
        new ReviewedExport(node.dataDir, node.clock)
                .write(
                        folder.resolve(name),
                        folder.resolve("key.csv"),
                        LocalNode.SENDER,
                        (key, cause, done, total) -> {});
        return MaskFile.labels(
                Folders.list(folder.resolve(name).resolve("masks")).get(0));
    }
}
