package org.biolattice.cohort;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.biolattice.cube.CubeFile;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Normalisation;
import org.biolattice.cube.Recipe;
import org.biolattice.files.Folders;
import org.biolattice.model.training.Patient;
import org.jspecify.annotations.Nullable;

/** The patients who have both a cube and a label. Every cube has been read once, and all have one size. */
public record LabelledCohort(CubeFolder folder, String column, LabelRule rule, List<Patient> patients, int cubeSize) {

    /** Told what the table holds, and what was left out. */
    public interface Remarks {
        void note(String text);

        void warn(String text);
    }

    /** With no rule, the column's usual one holds. */
    public static LabelledCohort join(CubeFolder folder, LabelTable table, @Nullable String ruleText, Remarks remarks)
            throws IOException {
        return join(folder, table, table.rule(ruleText, folder.files()::containsKey), remarks);
    }

    static LabelledCohort join(CubeFolder folder, LabelTable table, LabelRule rule, Remarks remarks)
            throws IOException {
        Map<String, Integer> labels = table.labels(rule, folder.files()::containsKey, remarks::warn);
        remarks.note(table.column() + " in the table: " + census(rule, labels.values()));
        List<Patient> patients = new ArrayList<>();
        List<String> unlabelled = new ArrayList<>();
        folder.files().forEach((id, file) -> {
            Integer label = labels.get(id);
            if (label == null) {
                unlabelled.add(id);
            } else {
                patients.add(new Patient(id, file, label));
            }
        });
        if (patients.isEmpty()) {
            throw new IOException("no cube in " + folder.path()
                    + " has a label; the table's Patient IDs must be those in the cubes' names, such as "
                    + unlabelled.get(0));
        }
        if (!unlabelled.isEmpty()) {
            remarks.warn(unlabelled.size() + " cubes have no label and are left out: " + some(unlabelled));
        }
        remarks.note("With a cube: "
                + census(rule, patients.stream().map(Patient::label).toList()));
        var cohort = new LabelledCohort(folder, table.column(), rule, patients, commonSize(patients, remarks));
        if (!cohort.isAllInManifest()) {
            remarks.warn("no " + Manifest.FILE_NAME + " says how all these cubes were woven, so their recipe is assumed"
                    + (patients.stream()
                                    .anyMatch(patient ->
                                            Folders.nameOf(patient.file()).endsWith(".pt"))
                            ? "; and the prototype's .pt crops can miss the tumour"
                            : ""));
        }
        return cohort;
    }

    boolean isAllInManifest() {
        return folder.woven()
                .containsAll(patients.stream()
                        .map(patient -> Folders.nameOf(patient.file()))
                        .toList());
    }

    /** The manifest's, or else the prototype's at these cubes' size. */
    public Recipe recipe(Normalisation normalisation) throws IOException {
        Recipe recipe =
                folder.recipe().orElseGet(() -> new Recipe(cubeSize, Recipe.DEFAULT.halo(), false, normalisation));
        if (recipe.size() != cubeSize) {
            throw new IOException(
                    folder.path() + " has cubes of size " + cubeSize + ", but its manifest says " + recipe.size());
        }
        return recipe.with(normalisation);
    }

    static String some(List<String> ids) {
        return String.join(", ", ids.subList(0, Math.min(5, ids.size())))
                + (ids.size() > 5 ? " and " + (ids.size() - 5) + " more" : "");
    }

    static String census(LabelRule rule, Collection<Integer> labels) {
        return IntStream.range(0, rule.classNames().size())
                .mapToObj(label -> Collections.frequency(labels, label) + " \""
                        + rule.classNames().get(label) + "\"")
                .collect(Collectors.joining(", "));
    }

    private static int commonSize(List<Patient> patients, Remarks remarks) throws IOException {
        int size = CubeFile.read(patients.get(0).file()).size();
        Map<Integer, Patient> byContent = new HashMap<>();
        List<String> copies = new ArrayList<>();
        for (Patient patient : patients) {
            MicroCube cube = CubeFile.read(patient.file());
            if (cube.size() != size) {
                throw new IOException(patient.file() + " has size " + cube.size() + ", but "
                        + patients.get(0).file() + " has " + size);
            }
            Patient twin = byContent.putIfAbsent(Arrays.hashCode(cube.values()), patient);
            if (twin != null && Arrays.equals(twin.cube().values(), cube.values())) {
                copies.add(twin.id() + " = " + patient.id());
            }
        }
        if (!copies.isEmpty()) {
            remarks.warn(
                    "some patients have the very same cube, which flatters the figures if they fall in different splits: "
                            + some(copies));
        }
        return size;
    }
}
