package org.biolattice.web;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.biolattice.files.JsonFiles;
import org.jspecify.annotations.Nullable;

/** The research page's forms, from {@code research-forms.json}. A field's name is its command's option. */
public record ResearchFields(List<Field> fields, List<Form> forms) {
    static final ResearchFields BUNDLED = read();

    /** What one step writes is what the next reads. */
    private static final Map<String, String> OUTPUTS =
            Map.of("weave", "cubes", "train", "model", "train-segmenter", "segmenter");

    private static final Set<String> CARRIED =
            Set.of("cohort", "boxes", "truth", "cubes", "labels", "label-column", "label-rule", "model", "segmenter");

    /**
     * One field.
     *
     * @param list the suggestions that it offers: folders, tables, cubes or models
     * @param choices by value, for a field that is a menu
     */
    public record Field(
            String name,
            String label,
            @Nullable String hint,
            @Nullable String list,
            @Nullable Map<String, String> choices,
            boolean required,
            @Nullable String value) {}

    /** Its fields by name, and the output folder that it suggests. */
    public record Form(String command, String title, String purpose, String action, List<String> fields, String out) {}

    public Field field(String name) {
        return fields.stream()
                .filter(field -> field.name.equals(name))
                .findFirst()
                .orElse(new Field(name, name, null, null, null, false, null));
    }

    /** As the latest run with that field had it, even if empty, unless the run failed. The output folder is one that no run has used. */
    public String valueOf(Form form, Field field, List<ResearchApi.RunView> runs) {
        if (field.name.equals("out")) {
            List<String> used = runs.stream()
                    .map(run -> run.options().getOrDefault("out", ""))
                    .toList();
            return IntStream.iterate(1, count -> count + 1)
                    .mapToObj(count -> count == 1 ? form.out : form.out + "-" + count)
                    .filter(name -> !used.contains(name))
                    .findFirst()
                    .orElseThrow();
        }
        if (field.name.equals("key") && form.command.equals("deidentify")) {
            return "deidentification-key.csv";
        }
        for (ResearchApi.RunView run : CARRIED.contains(field.name) ? runs : List.<ResearchApi.RunView>of()) {
            if (run.state().equals("failed")) {
                continue;
            }
            if (field.name.equals(OUTPUTS.get(run.command()))) {
                return run.options().getOrDefault("out", "");
            }
            if (forms.stream().anyMatch(its -> its.command.equals(run.command()) && its.fields.contains(field.name))) {
                return run.options().getOrDefault(field.name, "");
            }
        }
        return Objects.toString(field.value, "");
    }

    private static ResearchFields read() {
        try (InputStream in = requireNonNull(ResearchFields.class.getResourceAsStream("research-forms.json"))) {
            return JsonFiles.parse(in.readAllBytes(), ResearchFields.class, "the research forms are damaged");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
