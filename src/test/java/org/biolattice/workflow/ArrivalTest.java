package org.biolattice.workflow;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.measures.KineticRules;
import org.biolattice.analysis.phases.SiteRules;
import org.biolattice.checks.CheckKind;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.result.StoredLesion;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.biolattice.workflow.receiving.Intake;
import org.biolattice.workflow.receiving.Reception;
import org.biolattice.workflow.setup.Operations;
import org.biolattice.workflow.state.StudyState;
import org.junit.jupiter.api.Test;

/** When a study is analysed, and when it is left to wait. */
class ArrivalTest extends WorkflowCase {
    @Test
    void anUploadWhoseLastPhaseIsDamagedLeavesACheckOnItsStudy() throws Exception {
        var zip = new ByteArrayOutputStream();
        try (var out = new ZipOutputStream(zip)) {
            for (Path file : Tools.filesIn(study.write(folder))) {
                boolean last = Integer.parseInt(file.getFileName().toString())
                        >= 2 * study.phases.get(0).size();
                out.putNextEntry(new ZipEntry(file.getFileName().toString()));
                out.write(Files.readAllBytes(file), 0, last ? 700 : (int) Files.size(file));
            }
        }

        node.get(Reception.class).upload(LocalNode.SENDER, new ByteArrayInputStream(zip.toByteArray()), zip.size());
        node.work();

        assertThat(node.result(uid).warningNames()).contains("unreadable-files");
    }

    @Test
    void sendingAgainOrRoutingResultsBackMakesNothingNew() throws Exception {
        node.take(study);
        Instant received = node.progress(uid).receivedAt();
        int delivered = pacs.stored().size();

        node.send(pacs.reportsOf(uid));
        assertThat(node.progress(uid).receivedAt()).isEqualTo(received);
        node.take(study);

        assertThat(node.progress(uid).revision()).isEqualTo(1);
        assertThat(pacs.stored()).hasSize(delivered);
    }

    @Test
    void aLatePhaseMakesARevisionThatNamesTheOneItReplaces() throws Exception {
        List<DataSet> last = study.phases.remove(2);
        node.take(study);

        node.send(last);
        node.after(LocalNode.QUIET);

        List<DataSet> reports = pacs.reportsOf(uid);
        assertThat(node.progress(uid).revision()).isEqualTo(2);
        assertThat(reports.get(1)
                        .item(Tag.PREDECESSOR_DOCUMENTS_SEQUENCE)
                        .item(Tag.REFERENCED_SERIES_SEQUENCE)
                        .item(Tag.REFERENCED_SOP_SEQUENCE)
                        .text(Tag.REFERENCED_SOP_INSTANCE_UID))
                .isEqualTo(reports.get(0).text(Tag.SOP_INSTANCE_UID));
        Tools.assertValid(archived(reports.get(1)));
    }

    @Test
    void aLatePhaseThatIsSentAgainWithOtherPixelsGivesWhatThoseFilesGiveAsANewStudy() throws Exception {
        node.take(study);
        StoredLesion before = node.result(uid).lesions().get(0);

        node.take(study.edit(2, image -> image.numbers(Tag.RESCALE_SLOPE, 0.95).numbers(Tag.RESCALE_INTERCEPT, 0)));

        assertThat(node.progress(uid).revision()).isEqualTo(2);
        assertThat(node.result(uid).lesions().get(0).amount(LesionMeasures.SER))
                .isGreaterThan(before.amount(LesionMeasures.SER));
        assertThat(node.result(uid).lesions())
                .isEqualTo(TestData.stored(study.analyse(folder)).lesions());
    }

    @Test
    void anOpenAssociationHoldsItsStudyBackUntilItHasLainIdle() throws Exception {
        try (Intake association = node.associate()) {
            LocalNode.store(association, study.images().get(0));
            node.send(study.images());

            node.after(Timeouts.DEFAULT.idle().minusSeconds(1));
            assertThat(node.progress(uid).state()).isEqualTo(StudyState.RECEIVING);
            assertThat(node.passed("headers")).isZero();

            node.after(Duration.ofSeconds(2));
            node.after(LocalNode.QUIET);
            assertThat(node.progress(uid).state()).isEqualTo(StudyState.ANALYSED);
        }
    }

    @Test
    void aPhaseThatStaysShortIsWaitedForAndThenLeftOut() throws Exception {
        study.phases.get(2).subList(10, study.phases.get(2).size()).clear();

        node.take(study);
        assertThat(node.progress(uid).reason()).contains("may still arrive");
        node.after(LocalNode.QUIET.multipliedBy(3));

        assertThat(node.result(uid).warnings())
                .anyMatch(check ->
                        check.kind() == CheckKind.SHORT_PHASE && check.fix().equals("the phase was left out"));
    }

    @Test
    void theSameStudyFromTwoSendersAtOnceIsKeptOnce() throws Exception {
        ParallelTasks.map(List.of(study, study), same -> {
            node.send(same.images());
            return same;
        });
        node.after(LocalNode.QUIET);

        assertThat(node.study(uid).instances())
                .isEqualTo(study.images().size() + pacs.stored().size());
        assertThat(pacs.reportsOf(uid)).hasSize(1);
    }

    @Test
    void aFailedWriteIsAFailureStatusAndTheNextAttemptRunsNormally() throws Exception {
        Path obstacle = Files.createFile(node.dataDir.resolve("archive").resolve(uid));
        try (Intake association = node.associate()) {
            assertThat(LocalNode.store(association, study.images().get(0)).isOutOfResources())
                    .isTrue();
        }
        Files.delete(obstacle);
        node.work();

        assertThat(node.result(node.take(study)).isAnalysed()).isTrue();
    }

    @Test
    void aDraftWaitsForTheQuietPeriodAndAnyWorkerPublishesIt() throws Exception {
        node.send(study.images());
        node.after(Duration.ofSeconds(1));
        assertThat(node.passed("results")).isEqualTo(1);
        assertThat(node.served(uid)).hasSameSizeAs(study.images());
        assertThat(pacs.stored()).isEmpty();

        restart();
        node.after(LocalNode.QUIET);

        assertThat(node.earlyAnalyses("used")).isEqualTo(1);
        assertThat(node.passed("headers")).isZero();
        assertThat(node.deliveryStates(uid)).hasSize(8).containsOnly("sent");
        assertThat(node.dataDir.resolve("partial")).isEmptyDirectory();
    }

    @Test
    void aDraftIsDiscardedIfTheSettingsHaveChanged() throws Exception {
        node.send(study.images());
        node.after(Duration.ofSeconds(1));

        restart(
                new AnalysisSettings(SiteRules.NONE, true, new KineticRules(150, 450, 50, 60, 4), List.of()),
                Operations.DEFAULT);
        node.after(LocalNode.QUIET);

        assertThat(node.earlyAnalyses("discarded")).isEqualTo(1);
        assertThat(node.result(uid).provenance().settings()).containsEntry("ftv-enhancement", 50.0);
    }

    @Test
    void anAssociationForEachImageStartsFewAnalyses() throws Exception {
        for (DataSet image : study.images()) {
            node.send(List.of(image));
            node.after(Duration.ofSeconds(1));
        }
        assertThat(node.passed("headers")).isEqualTo(1);

        node.after(LocalNode.QUIET);

        assertThat(node.progress(uid).revision()).isEqualTo(1);
        assertThat(node.result(uid).phases()).hasSize(3);
    }

    @Test
    void aNodeThatStartsAfterAKillAnswersWithEveryStoredImage() throws Exception {
        Intake neverClosed = node.associate();
        for (DataSet image : study.images()) {
            LocalNode.store(neverClosed, image);
        }
        assertThat(node.served(uid)).hasSizeLessThan(study.images().size());

        restart();

        assertThat(node.served(uid)).hasSameSizeAs(study.images());
    }
}
