package org.biolattice.workflow;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.followup.FtvChoices;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.phantom.Phantom;
import org.biolattice.result.Course;
import org.biolattice.result.Provenance;
import org.biolattice.result.StoredResult;
import org.biolattice.result.StudyName;
import org.biolattice.result.Visit;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Visits;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.biolattice.workflow.reading.Edits;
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

    @Test
    void aBoxIsCarriedWhereNothingIsFoundAndAReaderDecidesWhatCountsInIt() throws Exception {
        String first = node.take(new SmallStudy().asNewStudy());
        String later = node.take(Visits.later("20000301", 0.04));
        assertThat(node.result(later).lesions()).as("too small for the finder").isEmpty();
        Course carried = courseAt(later);
        assertThat(carried.ftvChangePercent()).isBetween(-99.5, -92.0);
        assertThat(carried.diameterChangePercent()).isNull();

        Vector3 centre = carried.carried().boxLps().box().centre();
        choose(later, new FtvChoices(Map.of(), List.of(new PatientBox(centre, centre).widened(20)), null));
        assertThat(courseAt(later).ftvMl()).isZero();
        choose(later, new FtvChoices(Map.of(1, centre.plus(new Vector3(0, 0, 500))), List.of(), null));
        assertThat(courseAt(later).ftvChangePercent()).isNull();
        assertThat(node.result(later).warningNames()).contains("carried-box-outside-scan");

        choose(later, FtvChoices.NONE.withThresholds(new FtvChoices.Thresholds(40.0, null, null, 1)));
        restartWithoutIndex();
        assertThat(List.of(first, later))
                .allSatisfy(visit ->
                        assertThat(node.result(visit).provenance().settings()).containsEntry("ftv-enhancement", 40.0));
        assertThat(courseAt(later).ftvMl()).isGreaterThan(carried.ftvMl());
        node.get(Edits.class).undo(node.progress(later));
        node.after(LocalNode.QUIET);
        assertThat(node.result(first).provenance().settings()).containsEntry("ftv-enhancement", 70.0);
    }

    @Test
    void anotherWomansBreastGivesNoChange() throws Exception {
        node.take(new SmallStudy());
        String patient = study.images().get(0).text(Tag.PATIENT_ID);
        String later = node.take(
                new SmallStudy(new Phantom(8, SmallStudy.PHANTOM.protocol().withPhases(3), 0))
                        .editAll(image -> image.text(Tag.PATIENT_ID, patient).text(Tag.STUDY_DATE, "20000301")));

        assertThat(reportOf(later))
                .contains("does not match that visit's", "no change is given")
                .doesNotContain("100%");
    }

    private void choose(String studyUid, FtvChoices choices) throws IOException {
        node.get(Edits.class).chooseFtv(node.progress(studyUid), choices);
        node.after(LocalNode.QUIET);
    }

    private Course courseAt(String studyUid) {
        return node.get(Studies.class)
                .course(node.study(studyUid))
                .own()
                .flatMap(Visit::indexCourse)
                .orElseThrow();
    }
}
