package org.biolattice.workflow.analysing;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.PatientIdentity;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.report.Results;
import org.biolattice.result.StoredResult;
import org.biolattice.workflow.monitoring.AuditLog;
import org.biolattice.workflow.monitoring.Caller;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.RevisionFolders;
import org.biolattice.workflow.state.RevisionNote;
import org.biolattice.workflow.state.StudyProgress;
import org.jboss.logging.Logger;

/** Takes out of service the results that name another patient than their study's images do, as after a correction in the PACS. */
@Singleton
public record Withholding(FileStore store, Database database, PatientResults visits, AuditLog audit) {
    private static final Logger LOG = Logger.getLogger(Withholding.class);

    /** Whom the MR images among these headers are of. */
    public static Set<PatientIdentity> patientsOf(Stream<DataSet> headers) {
        return headers.filter(
                        header -> SopClass.isMrImage(header.text(Tag.SOP_CLASS_UID)) && !OwnResults.isOurs(header))
                .map(PatientIdentity::of)
                .collect(Collectors.toSet());
    }

    public static boolean isResultOfAnother(DataSet header, Set<PatientIdentity> patients) {
        return !patients.isEmpty() && OwnResults.isOurs(header) && !patients.contains(PatientIdentity.of(header));
    }

    /** The numbers of the revisions that name none of the patients. */
    public List<Integer> contradicting(RevisionFolders folders, Set<PatientIdentity> patients) throws IOException {
        List<Integer> numbers = new ArrayList<>();
        for (int number : patients.isEmpty() ? List.<Integer>of() : folders.numbers()) {
            if (namesAnother(folders.of(number), patients)) {
                numbers.add(number);
            }
        }
        return numbers;
    }

    /** Returns whether any revision was withheld. The files go before the rows, so that a crash leaves nothing that can be served. */
    public boolean withhold(String studyKey, Set<PatientIdentity> patients) throws IOException {
        var folders = new RevisionFolders(store, studyKey);
        if (contradicting(folders, patients).isEmpty()
                && folders.withheldObjects().stream().map(store::path).noneMatch(Files::exists)) {
            return false;
        }
        List<Integer> numbers = database.change(entities -> {
            List<Integer> found = contradicting(folders, patients);
            for (int number : found) {
                StoredResult result = PatientResults.resultIn(folders.of(number));
                folders.withhold(number);
                if (result.isAnalysed()) {
                    visits.revisitAfter(entities, result.study());
                }
            }
            List<String> objects = List.copyOf(folders.withheldObjects());
            for (String key : objects) {
                if (Files.exists(store.path(key))) {
                    folders.setAside(store.path(key));
                }
            }
            StudyProgress progress = entities.find(StudyProgress.class, studyKey);
            if (progress != null && !found.isEmpty()) {
                Revision.of(entities, studyKey).stream()
                        .filter(row -> found.contains(row.number()))
                        .forEach(row -> row.removeFrom(entities));
                var index = new StudyIndex(entities);
                index.removeInstances(objects.stream().filter(index::holds).toList());
                progress.keepRevisions(Revision.of(entities, studyKey));
                progress.describe(PatientResults.latestOf(progress, store), true);
            }
            return found;
        });
        for (int number : numbers) {
            String what = "revision " + number + " is withheld: it names another patient than the images do now";
            LOG.warnf("Study %s: %s", studyKey, what);
            audit.record(Caller.NODE, AuditLog.Action.CHANGE, studyKey, what);
        }
        return !numbers.isEmpty();
    }

    /** The text report has the patient's name and birth date too. Without it, the ID in {@code result.json} has to do. */
    private boolean namesAnother(Path revision, Set<PatientIdentity> patients) throws IOException {
        Optional<Path> report = RevisionNote.read(revision)
                .map(note -> note.objects().get(Results.REPORT))
                .map(store::path);
        try {
            if (report.isPresent()) {
                return !patients.contains(
                        PatientIdentity.of(DicomFile.open(report.get()).header()));
            }
        } catch (DicomException | NoSuchFileException damaged) {
            LOG.debug("A report cannot be read", damaged);
        }
        String id = PatientResults.resultIn(revision).study().patientId();
        return id != null && patients.stream().noneMatch(patient -> patient.id().equals(id));
    }
}
