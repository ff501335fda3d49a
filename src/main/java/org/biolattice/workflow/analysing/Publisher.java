package org.biolattice.workflow.analysing;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.biolattice.archive.FileStore;
import org.biolattice.workflow.state.Claims;
import org.biolattice.workflow.state.Queues;
import org.biolattice.workflow.state.StudyProgress;

/** Makes a draft the study's latest revision, and sets off what follows from that. */
@Singleton
record Publisher(
        FileStore store, Claims claims, JobProgress rows, Revisions revisions, PatientResults patients, Queues queues) {

    /**
     * False if images have come meanwhile, whose results would replace these at once. The claim keeps a deletion out, and has the study
     * indexed again if this fails halfway.
     */
    boolean publish(StudyProgress progress, Draft draft, Path folder) throws IOException {
        String studyKey = progress.studyId();
        return !store.claims().isOn(studyKey)
                && claims.whileWriting(studyKey, () -> {
                    if (!store.holds(studyKey) || rows.isOvertaken(progress)) {
                        return false;
                    }
                    revisions.publish(progress, draft, folder);
                    if (rows.isOvertaken(progress)) {
                        // Images came while the results were moved, and may be of a corrected patient.
                        store.claims().askForRebuild(List.of(studyKey));
                    }
                    if (!draft.confirms()) {
                        queues.delivery().wake();
                        patients.revisitLater(progress, draft.outcome());
                    }
                    return true;
                });
    }
}
