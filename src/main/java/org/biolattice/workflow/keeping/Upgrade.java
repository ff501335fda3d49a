package org.biolattice.workflow.keeping;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyEntry;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.workflow.analysing.Revisions;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.StudyNotes;
import org.biolattice.workflow.state.StudyProgress;

/** Adds what earlier formats lack. It analyses and sends nothing. */
@Singleton
record Upgrade(FileStore store, Database database, Revisions revisions, StudyNotes notes, NodeSettings settings) {

    void requireItsDatabase() throws IOException {
        if (!Files.exists(described())
                && settings.operations().shared()
                && Files.exists(settings.dataDir().resolve("index.mv.db"))) {
            throw new IOException(
                    "this data folder's results are known only to its H2 index; start it once without database-url, and then move to PostgreSQL");
        }
    }

    void run() throws IOException {
        if (!Files.exists(described())) {
            for (String studyKey : database.read(entities -> new StudyIndex(entities).studyKeys())) {
                revisions.restoreNotes(studyKey);
            }
            Files.write(described(), new byte[0]);
        }
        for (String studyKey : database.read(entities -> new StudyIndex(entities).keysOfIncompleteEntries())) {
            DataSet header = database.read(entities -> new StudyIndex(entities).leadingInstanceOf(studyKey))
                    .map(this::headerOf)
                    .orElse(DataSet.EMPTY);
            database.change(entities -> {
                StudyProgress progress = entities.find(StudyProgress.class, studyKey);
                if (progress != null) {
                    entities.find(StudyEntry.class, studyKey).complete(header);
                    notes.reconcile(entities, progress);
                }
                return studyKey;
            });
        }
        database.write(entities -> entities.createQuery("from StudyEntry where searchText is null", StudyEntry.class)
                .getResultList()
                .forEach(StudyEntry::fillSearchText));
        for (String studyKey : database.read(entities -> entities.createQuery(
                        "select studyId from StudyProgress where findingsKey is null", String.class)
                .getResultList())) {
            revisions.describeLatest(studyKey);
        }
    }

    /** A file that cannot be read is reported when the study is compared. */
    private DataSet headerOf(String instanceKey) {
        try {
            return DicomFile.open(store.path(instanceKey)).header();
        } catch (IOException e) {
            return DataSet.EMPTY;
        }
    }

    /** It exists once every revision has its note, which the first format did not write. */
    private Path described() {
        return settings.dataDir().resolve(".revisions-described");
    }
}
