package org.biolattice.workflow.analysing;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.biolattice.analysis.Analyser;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.followup.FtvChoices;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.checks.Check;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.biolattice.files.Digests;
import org.biolattice.model.Scorer;
import org.biolattice.report.objects.Conclusion;
import org.biolattice.result.Provenance;
import org.biolattice.text.Phrases;
import org.biolattice.workflow.monitoring.NodeMetrics;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.setup.ServingModel;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.LostInUpload;
import org.biolattice.workflow.state.RevisionFolders;
import org.biolattice.workflow.state.RevisionNote;
import org.biolattice.workflow.state.StudyProgress;

/** Analyses a study as the archive holds it, and drafts its results. It changes nothing that anybody can see. */
@Singleton
record StudyAnalyst(
        FileStore store,
        Database database,
        Revisions revisions,
        PatientResults patients,
        ServingModel model,
        NodeSettings settings,
        NodeMetrics metrics) {

    /** Asked between an analysis's steps, and throws to give it up. The text says how far a long step has come. */
    interface Checkpoint {
        void pass(String progress) throws IOException;
    }

    /** Empty if slices are missing, and are still worth waiting for. */
    Optional<Draft> draft(StudyProgress progress, boolean mayWait, Path folder, Checkpoint checkpoint)
            throws IOException {
        Provenance provenance = provenanceOf(progress);
        Scorer scorer = model.scorer();
        Consumer<NodeMetrics.Stage> ended = metrics.stopwatch();
        try (FileScan study = store.scan(progress.studyId())) {
            if (study.files().isEmpty()) {
                throw new IOException("none of the study's files can be read");
            }
            ended.accept(NodeMetrics.Stage.HEADERS);
            checkpoint.pass("");
            List<Check> faults = new ArrayList<>(Analyser.faultsOf(study));
            LostInUpload.read(store, progress.studyId())
                    .flatMap(loss -> loss.checkOn(study.files()))
                    .ifPresent(faults::add);
            AnalysisSettings own = settingsFor(progress, Analyser.patientOf(study.files()), faults)
                    .following(patients.firstVisitBefore(progress.studyId()));
            List<DicomFile> drawings = progress.choice().drawingsIn(study.files());
            Analysis analysis = new Analyser(
                            scorer,
                            drawings.isEmpty() ? own : own.withEarlier(revisions.findingsOf(progress.studyId())),
                            watcherOf(checkpoint, ended))
                    .analyse(study.files(), drawings, faults);
            ended.accept(analysis.runs().isEmpty() ? NodeMetrics.Stage.ALIGNMENT : NodeMetrics.Stage.LESIONS);
            if (mayWait && analysis.seemsIncomplete()) {
                return Optional.empty();
            }
            checkpoint.pass("");
            Draft draft = revisions.draft(
                    progress.studyId(),
                    Conclusion.of(analysis, provenance, patients.besides(progress.studyId())),
                    RevisionNote.countInstances(study.files()),
                    folder);
            ended.accept(NodeMetrics.Stage.RESULTS);
            return Optional.of(draft);
        }
    }

    /** Of a draft that began now. A draft with another no longer holds. */
    Provenance provenanceOf(StudyProgress progress) throws IOException {
        String studyKey = progress.studyId();
        List<Check> faults = new ArrayList<>();
        Optional<String> leading = settings.boxes().isEmpty()
                ? Optional.empty()
                : database.read(entities -> new StudyIndex(entities).leadingInstanceOf(studyKey));
        AnalysisSettings own = settingsFor(
                progress,
                leading.isEmpty()
                        ? DataSet.EMPTY
                        : DicomFile.open(store.path(leading.get())).header(),
                faults);
        List<GivenRegion> boxes = own.regions().stream()
                .filter(GivenRegion.Boxed.class::isInstance)
                .toList();
        Stream<Path> images = store.instanceKeys(studyKey).stream().map(store::path);
        String destinations = Phrases.joined(
                settings.destinations(), " ", each -> each.name() + new TreeSet<>(each.kinds()) + each.withdraws());
        return Provenance.of(own, model.scorer().digest())
                .withInput("images", Digests.stateOf(images), LostInUpload.read(store, studyKey))
                .withInput(
                        "regions",
                        boxes,
                        own.ftvChoices(),
                        faults,
                        progress.choice().encode())
                .withVisits(patients.besides(studyKey))
                .withInput("revisions", new RevisionFolders(store, studyKey).numbers())
                .withInput("destinations", destinations);
    }

    private static Analyser.Watcher watcherOf(Checkpoint checkpoint, Consumer<NodeMetrics.Stage> ended) {
        return new Analyser.Watcher() {
            @Override
            public void aligned() throws IOException {
                ended.accept(NodeMetrics.Stage.ALIGNMENT);
                checkpoint.pass("");
            }

            @Override
            public void update(int done, int total) throws IOException {
                checkpoint.pass("segmenting patch " + (done + 1) + " of " + total);
            }
        };
    }

    /** What a reader chose wins over the table of boxes. */
    private AnalysisSettings settingsFor(StudyProgress progress, DataSet header, List<Check> faults) {
        FtvChoices chosen = patients.ftvChoicesOf(progress);
        FtvChoices listed = settings.boxes()
                .map(table -> table.ftvChoicesFor(header.text(Tag.PATIENT_ID), header, List.of()))
                .orElse(FtvChoices.NONE);
        var ftv = new FtvChoices(
                chosen.centres(),
                chosen.omitted().isEmpty() ? listed.omitted() : chosen.omitted(),
                chosen.thresholds() == null ? listed.thresholds() : chosen.thresholds());
        return progress.choice()
                .applyTo(settings.analysis().withFtv(ftv).withRegions(tableBoxes(progress.studyId(), header, faults)));
    }

    private List<GivenRegion.Boxed> tableBoxes(String studyKey, DataSet header, List<Check> faults) {
        if (settings.boxes().isEmpty()) {
            return List.of();
        }
        boolean otherVisits = database.read(entities -> new StudyIndex(entities).hasOtherMrStudy(header, studyKey));
        try {
            return settings.boxes().get().boxesFor(header, otherVisits);
        } catch (Refusal refusal) {
            faults.add(refusal.check().fixedBy("the box was not used"));
            return List.of();
        }
    }
}
