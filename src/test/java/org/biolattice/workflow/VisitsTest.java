package org.biolattice.workflow;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;
import java.util.function.Function;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.result.Provenance;
import org.biolattice.result.StoredResult;
import org.biolattice.result.StudyName;
import org.biolattice.result.Visit;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.workflow.setup.Operations;
import org.junit.jupiter.api.Test;

class VisitsTest extends WorkflowCase {
    @Test
    void visitsThatWereMeasuredOtherwiseAreNotComparedAndTheReportSaysWhy() throws Exception {
        node.take(study);

        restart(AnalysisSettings.DEFAULT, Operations.DEFAULT);
        String later = node.take(on("20000301"));
        assertThat(reportOf(later))
                .contains("The two differ in motion-correction, so nothing is compared")
                .doesNotContain("FTV +");

        runAgain(uid);
        assertThat(reportOf(later)).contains("FTV +0%");
    }

    @Test
    void aSegmenterOrAnotherVersionOfTheMethodIsADifferenceAndAnotherScorerIsNone() throws Exception {
        Analysis first = study.analyse(folder);
        Provenance usual = Provenance.of(TestData.STILL, "one");
        Function<Provenance, String> against = provenance -> String.join(
                " ",
                Visit.of(
                                TestData.stored(first).named(new StudyName("P", "2", "20000301", "", "")),
                                List.of(StoredResult.of(first, provenance, List.of())
                                        .named(new StudyName("P", "1", "20000101", "", ""))))
                        .orElseThrow()
                        .sentences());

        assertThat(against.apply(usual)).contains("FTV +0%");
        assertThat(against.apply(new Provenance("3", usual.settings(), usual.models(), usual.inputs())))
                .contains("differ in the method's version");
        assertThat(against.apply(new Provenance(
                        usual.methodVersion(),
                        usual.settings(),
                        new Provenance.Models("one", List.of("a network")),
                        usual.inputs())))
                .contains("differ in segmenter");
    }

    @Test
    void visitsOfOneDateAreNotCompared() throws Exception {
        node.take(study);

        assertThat(reportOf(node.take(on("20000101").editAll(image -> image.text(Tag.STUDY_TIME, "235900")))))
                .contains("their order is unknown")
                .doesNotContain("FTV +");
    }

    @Test
    void aLaterVisitIsRevisedWhenItsFirstVisitIsDeleted() throws Exception {
        node.take(study);
        String later = node.take(on("20000301"));
        assertThat(reportOf(later)).contains("The first visit was on 2000-01-01");

        node.get(Studies.class).delete(node.study(uid), LocalNode.SENDER);
        node.work();

        assertThat(node.progress(later).revision()).isEqualTo(2);
        assertThat(reportOf(later)).doesNotContain("first visit");
    }

    @Test
    void aLaterVisitIsRevisedWhenItsFirstVisitTurnsOutToBeAnotherWomans() throws Exception {
        node.take(study);
        String later = node.take(on("20000301"));

        node.take(study.editAll(image -> image.text(Tag.PATIENT_ID, "another")));

        assertThat(reportOf(later)).doesNotContain("first visit");
    }

    private static SmallStudy on(String date) throws IOException {
        return new SmallStudy(SmallStudy.TINY).asNewStudy().editAll(image -> image.text(Tag.STUDY_DATE, date));
    }

    /** The text of the latest report that the PACS has. */
    private String reportOf(String studyUid) throws IOException {
        List<DataSet> reports = pacs.reportsOf(studyUid);
        return Files.readString(archived(reports.get(reports.size() - 1)), StandardCharsets.ISO_8859_1);
    }
}
