package org.biolattice.workflow.analysing;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.biolattice.result.Provenance;
import org.biolattice.workflow.state.StudyState;

/**
 * A revision that is made but not published: nobody can see it, and nothing is lost if it is deleted.
 *
 * @param number the one that it is made for; or the latest's, if it only confirms that
 * @param objects the archive's key of each DICOM result, by its name
 */
record Draft(
        int number,
        boolean confirms,
        String fingerprint,
        Provenance provenance,
        StudyState outcome,
        String reason,
        Map<String, String> objects,
        List<String> destinations,
        long instances,
        List<Double> scores) {

    /** What becomes the revision's folder. */
    static Path filesIn(Path folder) {
        return folder.resolve("files");
    }

    static Path objectIn(Path folder, String name) {
        return folder.resolve(name + ".dcm");
    }
}
