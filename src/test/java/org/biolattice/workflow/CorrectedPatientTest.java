package org.biolattice.workflow;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Status;
import org.biolattice.testing.Postgres;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.workflow.keeping.Difference;
import org.biolattice.workflow.keeping.Keeper;
import org.biolattice.workflow.receiving.Intake;
import org.biolattice.workflow.setup.Operations;
import org.biolattice.workflow.state.RevisionFolders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A study that is sent again under another patient. {@code -Dtrials=50} is the long run, on each database. */
class CorrectedPatientTest extends WorkflowCase {
    private static final int TRIALS = Integer.getInteger("trials", 2);

    /** Repairs and analyses go on in another thread, as in the service. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void noResultOfTheOldPatientIsServedOnceACorrectedImageIsStored(boolean onPostgres) throws Exception {
        var random = new Random(onPostgres ? 1 : 2);
        try (var postgres = onPostgres ? new Postgres(folder) : null;
                var own = new LocalNode(
                        folder.resolve("own"),
                        postgres,
                        TestData.STILL,
                        Operations.defaults(onPostgres),
                        pacs.peer())) {
            own.take(as("patient 0"));
            for (int trial = 1; trial <= TRIALS; trial++) {
                String patient = "patient " + trial;
                as(patient);
                var sent = new AtomicBoolean();
                var background = new FutureTask<>(() -> {
                    while (!sent.get()) {
                        own.work();
                        Thread.sleep(5);
                    }
                    return true;
                });
                new Thread(background).start();
                try {
                    for (List<DataSet> series : study.phases) {
                        sendWithPauses(own, series, patient, random);
                    }
                } finally {
                    sent.set(true);
                }
                background.get();
                own.after(LocalNode.QUIET.multipliedBy(4));

                assertThat(own.served(uid))
                        .hasSize(study.images().size() + 8)
                        .allMatch(object -> object.text(Tag.PATIENT_ID).equals(patient));
                assertThat(own.result(uid).study().patientId()).isEqualTo(patient);
                assertThat(own.verify(false).differences()).isEmpty();
            }
        }
    }

    @Test
    void resultsThatThePacsRoutesBackStayWithheld() throws Exception {
        node.take(as("mistaken"));
        List<DataSet> mistaken = pacs.reportsOf(uid);
        node.take(as("corrected"));

        node.send(mistaken);

        assertThat(node.served(uid))
                .noneMatch(object -> object.text(Tag.PATIENT_ID).equals("mistaken"));
        assertThat(pacs.reportsOf(uid))
                .extracting(report -> report.text(Tag.PATIENT_ID))
                .containsExactly("mistaken", "corrected");
        assertThat(node.get(Studies.class).withheld(node.study(uid)))
                .containsExactly(
                        new RevisionFolders.Withheld(1, List.of(pacs.peer().toString())));
    }

    @Test
    void whatWasUndeliveredIsNeverSentAndACorrectedNameIsEnough() throws Exception {
        pacs.answerWith(object -> new Status(Status.OUT_OF_RESOURCES, "full"));
        node.take(study);

        node.send(study.editAll(image -> image.text(Tag.PATIENT_NAME, "Another^Woman"))
                .images()
                .subList(0, 1));
        pacs.answerWith(object -> Status.SUCCESS);
        node.take(study);

        assertThat(pacs.stored())
                .hasSize(8)
                .allMatch(object -> object.text(Tag.PATIENT_NAME).equals("Another^Woman"));
    }

    /** An earlier release could leave a data folder so. */
    @Test
    void verifyFindsResultsOfAnotherPatientAndAStartWithholdsThem() throws Exception {
        node.take(as("mistaken"));
        for (DataSet image : as("corrected").images()) {
            DicomFile.write(image, archived(image));
        }

        assertThat(node.verify(false).differences())
                .extracting(Difference::kind)
                .containsExactly(Difference.Kind.WRONG_PATIENT);
        node.get(Keeper.class).compareIfDue(() -> false);
        node.work();

        assertThat(node.served(uid))
                .allMatch(object -> object.text(Tag.PATIENT_ID).equals("corrected"));
        assertThat(node.progress(uid).revision()).isEqualTo(2);
    }

    /** In an association of its own, which is followed by no pause, by enough for a draft, or by a whole quiet period. */
    private void sendWithPauses(LocalNode own, List<DataSet> series, String patient, Random random) throws Exception {
        try (Intake association = own.associate()) {
            for (DataSet image : series) {
                assertThat(LocalNode.store(association, image)).isEqualTo(Status.SUCCESS);
                if (image.equals(series.get(0)) || random.nextInt(8) == 0) {
                    assertThat(own.served(uid))
                            .filteredOn(OwnResults::isOurs)
                            .allMatch(result -> result.text(Tag.PATIENT_ID).equals(patient));
                    assertThat(own.progress(uid).headline().indexLesion()).isEmpty();
                }
            }
        }
        own.clock.advance(
                List.of(Duration.ZERO, Duration.ofSeconds(1), LocalNode.QUIET).get(random.nextInt(3)));
        Thread.sleep(random.nextInt(random.nextBoolean() ? 20 : 300));
    }

    private SmallStudy as(String patientId) {
        return study.editAll(image -> image.text(Tag.PATIENT_ID, patientId));
    }
}
