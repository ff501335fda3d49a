package org.biolattice.workflow;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.biolattice.workflow.setup.Operations;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** New analyses beside the results that earlier releases stored. */
class ReleasedVisitsTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"released", "released-2"})
    void aVisitThatAnEarlierMethodMeasuredIsNeitherComparedNorConfirmed(String sample) throws Exception {
        Tools.run("cp", "-r", TestData.path(sample + "/data"), folder).succeeded();
        try (var node = new LocalNode(folder, null, AnalysisSettings.DEFAULT, Operations.DEFAULT)) {
            Studies studies = node.get(Studies.class);
            List<Studies.Overview> stored = studies.list(
                            new StudySearch("Phantom_001", null, null, null, null, StudySearch.Sorting.PATIENT), 0, 9)
                    .studies();
            List<DataSet> later = new ArrayList<>();
            for (DicomFile file : node.store.scan(stored.get(0).study().id()).files()) {
                if (!OwnResults.isOurs(file.header())) {
                    later.add(file.load().toBuilder()
                            .text(Tag.STUDY_INSTANCE_UID, "1.2.3")
                            .text(Tag.STUDY_DATE, "20010101")
                            .build());
                }
            }

            node.send(later);
            node.after(LocalNode.QUIET);
            assertThat(node.passed("results")).isEqualTo(1);
            assertThat(studies.course(node.study("1.2.3"))
                            .visits()
                            .get(stored.size())
                            .sentences())
                    .anyMatch(sentence -> sentence.contains("differ in the method's version"));

            Studies.Overview last = stored.get(stored.size() - 1);
            studies.analyseNow(last);
            node.work();
            assertThat(node.progress(last.study().id()).revision()
                            - last.progress().revision())
                    .isEqualTo(1);
        }
    }
}
