package org.biolattice.model.training;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.biolattice.dicom.Uids;
import org.biolattice.files.Digests;
import org.biolattice.files.JsonFiles;

/**
 * How a model was trained, and on whom. It lies beside the card and not in it, since the card goes into every result.
 *
 * @param data a digest of the cubes and their labels
 * @param split patient IDs, under {@code training}, {@code validation} and {@code test}
 * @param folds the patient IDs that each fold of a cross-validation was judged on
 */
public record TrainingRecord(
        Experiment experiment,
        String labelColumn,
        String labelRule,
        String data,
        Map<String, List<String>> split,
        List<List<String>> folds) {
    public static final String FILE_NAME = "training.json";
    public static final String TRAINING = "training";
    public static final String VALIDATION = "validation";
    public static final String TEST = "test";

    /** Takes the final model's split, then each fold's. */
    public static TrainingRecord of(Experiment experiment, String labelColumn, String labelRule, List<Split> splits)
            throws IOException {
        Split split = splits.get(0);
        List<Patient> all = Stream.of(split.training(), split.validation(), split.test())
                .flatMap(List::stream)
                .toList();
        Map<String, List<String>> parts = new LinkedHashMap<>();
        parts.put(TRAINING, ids(split.training()));
        parts.put(VALIDATION, ids(split.validation()));
        parts.put(TEST, ids(split.test()));
        String cubes = Digests.sha256(all.stream().map(Patient::file).toList());
        String digest =
                Uids.derive(cubes, all.stream().map(Patient::label).toList().toString());
        var folds = splits.stream().skip(1).map(fold -> ids(fold.test())).toList();
        return new TrainingRecord(experiment, labelColumn, labelRule, digest, parts, folds);
    }

    /** Empty for a model that {@code train} did not make. */
    public static Optional<TrainingRecord> read(Path model) throws IOException {
        Path file = model.resolve(FILE_NAME);
        return Files.exists(file)
                ? Optional.of(JsonFiles.read(file, TrainingRecord.class, "a record of training"))
                : Optional.empty();
    }

    /** The part that each patient was in, whatever the letter case of the ID. */
    public Map<String, String> partsByPatient() {
        Map<String, String> parts = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        split.forEach((part, ids) -> ids.forEach(id -> parts.put(id, part)));
        return parts;
    }

    private static List<String> ids(List<Patient> patients) {
        return patients.stream().map(Patient::id).toList();
    }
}
