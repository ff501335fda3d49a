package org.biolattice.cohort.bundled;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.biolattice.cohort.BoxTable;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.cube.Recipe;
import org.biolattice.text.Causes;

/**
 * The patients whom a model learns from.
 *
 * @param source their collections in a few words, which every result repeats
 * @param credit whom the images and boxes are owed to, and under which licences
 */
public record TrainingPatients(Path cohort, BoxTable boxes, String source, String credit) {
    /** The cubes of each patient who has a box, in the order of their IDs. */
    List<List<Specimen>> weave(Recipe recipe, Path out) throws IOException {
        Cohort patients = Cohort.survey(cohort, out);
        List<List<Specimen>> woven = new ArrayList<>();
        for (String id : patients.patientIds()) {
            if (!boxes.boxesOf(id).isEmpty()) {
                try {
                    woven.add(PatientCubes.weave(patients, id, boxes, recipe));
                } catch (IOException e) {
                    throw new IOException(id + ": " + Causes.describe(e), e);
                }
            }
        }
        if (woven.isEmpty()) {
            throw new IOException("no patient of " + cohort + " has a box in the table");
        }
        return woven;
    }
}
