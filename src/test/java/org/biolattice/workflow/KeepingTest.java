package org.biolattice.workflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.biolattice.archive.Claim;
import org.biolattice.archive.ClaimFiles;
import org.biolattice.archive.query.Level;
import org.biolattice.archive.query.Query;
import org.biolattice.dicom.Tag;
import org.biolattice.files.Folders;
import org.biolattice.testing.Tools;
import org.biolattice.workflow.keeping.Difference;
import org.biolattice.workflow.keeping.Keeper;
import org.biolattice.workflow.reading.StudyChoices;
import org.biolattice.workflow.state.Choice;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.StudyProgress;
import org.junit.jupiter.api.Test;

/** Damage to files or to the index, and its repair. */
class KeepingTest extends WorkflowCase {
    @Test
    void aLostNoteIsWrittenAgainAndARevisionThatLostAFileIsReplaced() throws Exception {
        Path revision = node.store.resultFolder(node.take(study), 1);

        Files.write(revision.resolve(".revision.json"), new byte[0]);
        assertThat(node.verify(false).differences())
                .extracting(Difference::kind)
                .containsExactly(Difference.Kind.DAMAGED_REVISION);
        assertThat(node.verify(true).differences()).isEmpty();
        node.work();
        assertThat(node.progress(uid).revision()).isEqualTo(1);

        Files.delete(revision.resolve("lesion-1.npy"));
        assertThat(node.verify(true).repaired())
                .extracting(Difference::detail)
                .containsExactly("revision 1: lesion-1.npy is missing or empty");
        node.work();
        assertThat(node.get(Studies.class).revisions(node.study(uid)))
                .extracting(Revision::number)
                .containsExactly(2);

        Files.write(archived(pacs.reportsOf(uid).get(0)), new byte[0]);
        assertThat(node.verify(true).differences())
                .as("what is left of revision 1 is no image")
                .isEmpty();
    }

    @Test
    void aQuerySurvivesAMissingFileAndWhatIsLeftOfItsStudyGoes() throws Exception {
        node.take(study);
        Folders.delete(node.dataDir.resolve("archive/" + uid));
        assertThat(node.verify(false).differences())
                .extracting(Difference::kind)
                .containsExactly(Difference.Kind.ORPHANED_RESULTS);

        assertThat(node.get(Catalogue.class)
                        .find(new Query(Level.STUDY, Map.of(), Set.of(Tag.MANUFACTURER), Set.of()), 0, 9))
                .hasSize(1);
        node.work();

        assertThat(node.store.resultsOf(uid)).doesNotExist();
        assertThat(node.get(Studies.class).find(uid)).isEmpty();
    }

    @Test
    void aStudySurvivesAnUpgradeAndTheLossOfItsIndexUntilItIsDeleted() throws Exception {
        node.take(study);
        node.get(StudyChoices.class).chooseAnew(node.progress(uid), new Choice(List.of(1, 2), null, null));
        node.work();
        List<Object> before = shown();
        int delivered = pacs.stored().size();

        node.close();
        leaveAsTheFirstSchemaDid();
        restart();
        assertThat(shown()).isEqualTo(before);

        restartWithoutIndex();
        assertThat(shown()).isEqualTo(before);
        assertThat(node.passed("headers")).isZero();
        assertThat(pacs.stored()).hasSize(delivered);

        assertThat(node.get(Studies.class).delete(node.study(uid), LocalNode.SENDER))
                .isTrue();
        assertThat(Tools.filesIn(node.dataDir))
                .noneMatch(path -> path.toString().contains(uid));
        assertThat(node.progress(node.take(study)).revision()).isEqualTo(1);
    }

    @Test
    void anIndexBesideAnotherFolderIsRefused() throws Exception {
        node.send(study.images());
        node.close();
        Path other = Files.createDirectories(folder.resolve("unmounted/data"));
        Files.copy(node.dataDir.resolve("index.mv.db"), other.resolve("index.mv.db"));

        assertThatThrownBy(() -> new LocalNode(other.getParent()))
                .hasMessageContaining("indexes 1 studies of another archive");
    }

    @Test
    void aRebuildThatIsAskedForDuringAnotherIsNotLost() throws Exception {
        ClaimFiles claims = node.store.claims();
        claims.askForRebuild(List.of(uid));

        Claim underWay = claims.takeUp(claims.all().get(0));
        claims.askForRebuild(List.of(uid));
        underWay.release();

        assertThat(claims.all()).extracting(Claim::purpose).containsExactly(Claim.Purpose.REBUILD);
    }

    @Test
    void aKilledReceptionIsRecoveredBeforeAnyRebuild() throws Exception {
        node.send(study.images().subList(0, 1));
        node.store.claims().askForRebuild(List.of("1.1", "1.2"));
        node.store.claims().stake(node.store.claims().newClaim(uid, Claim.Purpose.RECEIVING));
        var swept = new AtomicInteger();

        node.get(Keeper.class).recover(() -> swept.getAndIncrement() > 0);

        assertThat(node.store.claims().studyKeys()).containsExactlyInAnyOrder("1.1", "1.2");
    }

    private List<Object> shown() {
        StudyProgress progress = node.progress(uid);
        return List.of(
                progress.state(),
                progress.reason(),
                progress.receivedAt(),
                progress.choice(),
                progress.headline(),
                node.study(uid).instances(),
                node.deliveryStates(uid),
                node.get(Studies.class).revisions(node.study(uid)).stream()
                        .map(revision -> revision.createdAt() + " " + revision.objects())
                        .toList());
    }

    /** Undoes every migration but the first, and removes the notes and receipts beside the results. */
    private void leaveAsTheFirstSchemaDid() throws Exception {
        Path dataDir = node.dataDir;
        try (Connection database = DriverManager.getConnection("jdbc:h2:" + dataDir.resolve("index"), "sa", "");
                Statement sql = database.createStatement()) {
            sql.execute("""
                    drop index study_progress_by_state; drop index study_progress_by_size; drop index delivery_by_state;
                    drop index delivery_by_commitment; drop index delivery_of_instance; drop index revision_object_of_instance;
                    drop table archive_identity; alter table study drop column issuer_of_patient_id, patient_name_key, referring_physician_key, search_text;
                    alter table study_progress drop column stored_bytes, findings_key, index_lesion, index_volume_ml, index_score, warnings,
                        reviewed_findings, reviewed_by, reviewed_at_millis, due_at_millis, early_starts, reviews;
                    alter table delivery drop column created_at, commitment_uid;
                    delete from "flyway_schema_history" where "version" > '1';
                    shutdown
                    """);
        }
        for (Path file : Tools.filesIn(dataDir)) {
            if (file.getFileName().toString().startsWith(".")) {
                Files.delete(file);
            }
        }
    }
}
