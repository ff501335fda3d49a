package org.biolattice.model.training;

import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.biolattice.cube.Recipe;
import org.biolattice.model.ModelException;
import org.jspecify.annotations.Nullable;

/**
 * Everything that decides what {@code train} makes, besides the cubes and their labels.
 *
 * @param validationShare of the patients that the test part leaves
 * @param threshold absent to choose it on the validation part
 * @param folds 0 for no cross-validation
 */
public record Experiment(
        TrainingPlan plan,
        Recipe recipe,
        List<String> classNames,
        double testShare,
        double validationShare,
        @Nullable Double threshold,
        boolean calibrate,
        int folds) {

    public Experiment {
        if (!(testShare > 0
                && testShare < 1
                && validationShare > 0
                && validationShare < 1
                && (threshold == null || (threshold > 0 && threshold < 1)))) {
            throw new IllegalArgumentException(
                    "the test share, the validation share and the threshold must lie between 0 and 1");
        }
        if (folds < 0 || folds == 1) {
            throw new IllegalArgumentException("cross-validation needs at least 2 folds");
        }
        classNames = List.copyOf(classNames);
    }

    /** The final model's split, then each fold's. If some patients are kept aside, they are the test part. */
    public List<Split> splits(List<Patient> patients, List<Patient> keptAside) throws ModelException {
        if (recipe.size() % 8 != 0) {
            throw new ModelException("the network needs cubes whose size is a multiple of 8, not " + recipe.size());
        }
        requireOfEachClass(patients, 3, "training");
        if (!keptAside.isEmpty()) {
            requireOfEachClass(keptAside, 1, "the site that is kept aside");
            requireOfEachClass(
                    patients.stream()
                            .filter(patient -> !keptAside.contains(patient))
                            .toList(),
                    2,
                    "beside that site, training");
        }
        Split split = keptAside.isEmpty()
                ? Split.of(patients, testShare, validationShare, plan.seed())
                : Split.around(keptAside, patients, validationShare, plan.seed());
        if (folds > 0) {
            requireOfEachClass(
                    Stream.concat(split.training().stream(), split.validation().stream())
                            .toList(),
                    Math.max(4, folds),
                    "outside the test part, cross-validation");
        }
        return Stream.concat(Stream.of(split), split.folds(folds, validationShare, plan.seed()).stream())
                .toList();
    }

    private void requireOfEachClass(List<Patient> patients, int least, String purpose) throws ModelException {
        List<Integer> labels = patients.stream().map(Patient::label).toList();
        for (int label = 0; label < classNames.size(); label++) {
            int count = Collections.frequency(labels, label);
            if (count < least) {
                throw new ModelException("%s needs at least %d patients of each class with a cube, and \"%s\" has %d"
                        .formatted(purpose, least, classNames.get(label), count));
            }
        }
    }
}
