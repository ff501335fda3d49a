package org.biolattice.web;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** The research page's forms in the words of the field. A field's name is its command's option. */
public final class ResearchFields {

    /**
     * One field.
     *
     * @param list the suggestions that it offers: folders, tables, cubes or models
     * @param choices by value, for a field that is a menu
     */
    public record Field(
            String name,
            String label,
            String hint,
            String list,
            Map<String, String> choices,
            boolean required,
            String value) {

        private Field needed() {
            return new Field(name, label, hint, list, choices, true, value);
        }

        private Field with(String newValue) {
            return new Field(name, label, hint, list, choices, required, newValue);
        }
    }

    public record Form(String command, String title, String purpose, String action, List<Field> fields) {}

    private static final Field COHORT = text("cohort", "Cohort folder", "DICOM or NIfTI, at any depth", "folders")
            .needed();
    private static final Field BOXES = text("boxes", "Table of boxes", "Empty: find the lesions", "tables");
    private static final Field OUT =
            text("out", "Output folder", "It is made if need be", "").needed();
    private static final Field CUBES =
            text("cubes", "Folder of cubes", "From step 1", "cubes").needed();
    private static final Field LABELS = text("labels", "Table of labels", "A row for each patient ID", "tables")
            .needed();
    private static final Field COLUMN =
            text("label-column", "Label column", "Empty: Mol Subtype, or the model's own", "");
    private static final Field RULE = text("label-rule", "Classes", "Such as low=0;high=*", "");
    private static final Field MODEL = text("model", "Model folder", "Empty: the one that serves", "models");
    private static final Field SEGMENTER = text("segmenter", "Segmenter folder", "Empty: as the node does", "models");

    private static final List<Form> FORMS = List.of(
            new Form(
                    "analyze",
                    "Analyse a cohort",
                    "Measures every study in a folder, and gives one table of findings and one of studies.",
                    "Analyse",
                    List.of(COHORT, BOXES, SEGMENTER, OUT.with("results"))),
            new Form(
                    "validate",
                    "Validate the finder",
                    "Compares what is found with boxes or masks that you trust, and shows the worst cases first.",
                    "Validate",
                    List.of(
                            COHORT,
                            text("truth", "Known lesions", "A table of boxes, or a folder of masks", "tables")
                                    .needed(),
                            SEGMENTER,
                            OUT.with("validation"))),
            new Form(
                    "export",
                    "Export the reviewed studies",
                    "Writes this node's reviewed studies and outlines as NIfTI under pseudonyms, ready for nnU-Net.",
                    "Export",
                    List.of(
                            OUT.with("reviewed"),
                            text("key", "Key file", "It undoes the pseudonyms; keep it apart", "")
                                    .needed()
                                    .with("reviewed-key.csv"))),
            new Form(
                    "weave",
                    "Step 1: weave cubes",
                    "A model learns from one small cube around each patient's lesion.",
                    "Weave",
                    List.of(
                            COHORT,
                            BOXES,
                            OUT.with("cubes"),
                            menu("size", "Cube size", "Voxels along each side", "32", "32", "48", "48", "64", "64"),
                            text("halo", "Margin", "Around the box, as a share of it; empty: 0.2", ""),
                            menu(
                                    "motion-correction",
                                    "Motion correction",
                                    "Align the phases first",
                                    "",
                                    "no",
                                    "true",
                                    "yes"))),
            new Form(
                    "train",
                    "Step 2: train a model",
                    "Some patients are kept aside, and the figures are measured on them.",
                    "Train",
                    List.of(
                            CUBES,
                            LABELS,
                            COLUMN,
                            RULE,
                            OUT.with("model"),
                            text("epochs", "Epochs", "Empty: 50", ""),
                            text("width", "Network width", "First layer's channels; empty: 32", ""),
                            text("folds", "Cross-validation folds", "Empty: none", ""),
                            menu(
                                    "overwrite",
                                    "If the folder has a model",
                                    "",
                                    "",
                                    "resume its training",
                                    "true",
                                    "overwrite it"))),
            new Form(
                    "evaluate",
                    "Step 3: evaluate a model",
                    "Gives AUC, calibration and the misclassified patients.",
                    "Evaluate",
                    List.of(
                            CUBES,
                            LABELS,
                            COLUMN,
                            RULE,
                            MODEL,
                            menu(
                                    "split",
                                    "Patients",
                                    "",
                                    "all",
                                    "all",
                                    "unseen",
                                    "those it never saw",
                                    "test",
                                    "its test split"))),
            new Form(
                    "predict",
                    "Score one patient",
                    "From a cube that was woven.",
                    "Score",
                    List.of(CUBES, text("patient", "Patient ID", "", "").needed(), MODEL)));

    /** What one step writes is what the next reads. */
    private static final Map<String, String> OUTPUTS = Map.of("weave", "cubes", "train", "model");

    private static final Set<String> CARRIED =
            Set.of("cohort", "boxes", "truth", "cubes", "labels", "label-column", "label-rule", "model");

    private ResearchFields() {}

    /** Filled from the runs, which come the latest first. Each suggests an output folder that no run has used. */
    static List<Form> forms(List<ResearchApi.RunView> runs) {
        Map<String, String> last = new HashMap<>();
        for (ResearchApi.RunView run : runs) {
            if (OUTPUTS.containsKey(run.command()) && !run.state().equals("failed")) {
                last.putIfAbsent(OUTPUTS.get(run.command()), run.options().getOrDefault("out", ""));
            }
            run.options().keySet().stream()
                    .filter(CARRIED::contains)
                    .forEach(name -> last.putIfAbsent(name, run.options().get(name)));
        }
        return FORMS.stream()
                .map(form -> new Form(
                        form.command,
                        form.title,
                        form.purpose,
                        form.action,
                        form.fields.stream()
                                .map(field -> field.with(
                                        field.name.equals(OUT.name)
                                                ? unused(field.value, runs)
                                                : last.getOrDefault(field.name, field.value)))
                                .toList()))
                .toList();
    }

    private static String unused(String folder, List<ResearchApi.RunView> runs) {
        return IntStream.iterate(1, count -> count + 1)
                .mapToObj(count -> count == 1 ? folder : folder + "-" + count)
                .filter(name ->
                        runs.stream().noneMatch(run -> name.equals(run.options().get(OUT.name))))
                .findFirst()
                .orElseThrow();
    }

    /** The name itself, for an option that no form has. */
    static String labelOf(String name) {
        return FORMS.stream()
                .flatMap(form -> form.fields.stream())
                .filter(field -> field.name.equals(name))
                .map(Field::label)
                .findFirst()
                .orElse(name);
    }

    private static Field text(String name, String label, String hint, String list) {
        return new Field(name, label, hint, list, Map.of(), false, "");
    }

    private static Field menu(String name, String label, String hint, String... valuesAndWords) {
        Map<String, String> choices = new LinkedHashMap<>();
        for (int i = 0; i < valuesAndWords.length; i += 2) {
            choices.put(valuesAndWords[i], valuesAndWords[i + 1]);
        }
        return new Field(name, label, hint, "", choices, false, "");
    }
}
