package org.biolattice.workflow;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Status;
import org.biolattice.dicom.net.Tls;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.biolattice.workflow.delivering.Deliveries;
import org.biolattice.workflow.keeping.Retention;
import org.biolattice.workflow.reading.FindingEdits;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.setup.Operations;
import org.junit.jupiter.api.Test;

class DeliveryTest extends WorkflowCase {
    @Test
    void aFullPacsIsTriedAgainAndOneRefusedKindDoesNotStopTheOthers() throws Exception {
        pacs.answerWith(object -> new Status(Status.OUT_OF_RESOURCES, "full"));
        node.take(study);
        assertThat(node.deliveryStates(uid)).containsOnly("pending");
        assertThat(node.study(uid).deliveries().get(0).detail()).contains("A700");
        assertThat(node.get(Studies.class).count(StudySearch.Attention.UNDELIVERED))
                .as("from the first try on")
                .isOne();

        pacs.answerWith(object -> object.text(Tag.MODALITY).equals("SEG")
                ? new Status(Status.SOP_CLASS_NOT_SUPPORTED, "")
                : Status.SUCCESS);
        node.after(Duration.ofSeconds(2));

        assertThat(node.deliveryStates(uid)).containsOnlyOnce("refused").containsOnly("sent", "refused");
        assertThat(pacs.reportsOf(uid)).hasSize(1);
        assertThat(node.get(Studies.class).count(StudySearch.Attention.UNDELIVERED))
                .isOne();

        pacs.answerWith(object -> Status.SUCCESS);
        node.get(Deliveries.class)
                .sendMissing(node.get(Deliveries.class).undelivered().get(0));
        node.work();

        assertThat(pacs.stored()).as("each result once").hasSize(8);
        assertThat(node.get(Studies.class).count(StudySearch.Attention.UNDELIVERED))
                .isZero();
    }

    @Test
    void aPacsThatAbortsOnOneKindStillGetsTheOthers() throws Exception {
        pacs.answerWith(object -> {
            if (object.text(Tag.SOP_CLASS_UID).equals(SopClass.COMPREHENSIVE_SR)) {
                throw new IllegalStateException("this aborts the association");
            }
            return Status.SUCCESS;
        });
        node.take(study);
        node.after(Duration.ofSeconds(2));
        assertThat(node.deliveryStates(uid)).containsOnlyOnce("pending").containsOnly("sent", "pending");

        pacs.answerWith(object -> Status.SUCCESS);
        node.after(Duration.ofSeconds(2));

        assertThat(node.deliveryStates(uid)).containsOnly("sent");
    }

    @Test
    void aDeliveryFailsWhenPatienceEndsAndHoldsRetentionBackUntilItIsSentAgain() throws Exception {
        restart(
                TestData.STILL,
                new Operations(
                        Operations.Role.ALL,
                        false,
                        Tls.DEFAULT,
                        0,
                        1000,
                        5,
                        Duration.ofDays(3),
                        Duration.ofDays(1),
                        null));
        pacs.answerWith(object -> new Status(Status.OUT_OF_RESOURCES, "full"));
        node.take(study);

        node.after(Duration.ofDays(3).plusSeconds(1));
        node.get(Retention.class).enforce();
        assertThat(node.deliveryStates(uid)).containsOnly("failed");

        pacs.answerWith(object -> Status.SUCCESS);
        node.get(Deliveries.class)
                .sendMissing(node.get(Deliveries.class).undelivered().get(0));
        node.work();
        node.get(Retention.class).enforce();

        assertThat(pacs.stored()).hasSize(8);
        assertThat(node.store.holds(uid)).isFalse();
    }

    @Test
    void aDestinationThatAsksForItGetsImagesAndResultsWithoutTheIdentity() throws Exception {
        node.close();
        node = new LocalNode(folder, pacs.peer() + "?deidentify=true");
        node.take(study);
        node.get(FindingEdits.class).reject(node.progress(uid), Set.of(1));
        node.after(LocalNode.QUIET);

        assertThat(node.deliveryStates(uid)).containsOnly("sent");
        assertThat(pacs.stored())
                .extracting(object -> object.text(Tag.MODALITY))
                .containsOnly("MR", "SR", "SEG")
                .filteredOn("MR"::equals)
                .hasSameSizeAs(study.images());
        assertThat(pacs.stored().stream()
                        .map(object -> object.text(Tag.STUDY_INSTANCE_UID))
                        .distinct())
                .hasSize(1);
        for (DataSet object : pacs.stored()) {
            Path file = folder.resolve("sent.dcm");
            DicomFile.write(object.toBuilder().remove(Tag.PIXEL_DATA).build(), file);
            assertThat(Files.readString(file, StandardCharsets.ISO_8859_1))
                    .doesNotContain("Phantom_003", uid, "20000101", "2000-01-01");
            if (object.text(Tag.MODALITY).equals("SR")) {
                Tools.assertValid(file);
            }
        }
        assertThat(node.get(NodeSettings.class).moveDestination(pacs.peer().aeTitle()))
                .isEmpty();
    }
}
