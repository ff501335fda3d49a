package org.biolattice.cohort;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;

/** One column of a table, by patient ID. Patients whose cell is empty are left out. */
public final class LabelTable {
    private static final String PATIENT_ID = "Patient ID";
    private static final String DUKE_COLUMN = "Mol Subtype";
    private static final String PLAIN_COLUMN = "Label";

    private final Columns table;
    private final String column;

    private LabelTable(Path file, String column) throws IOException {
        this.table = Columns.read(file, List.of(PATIENT_ID, column));
        this.column = column;
    }

    /** Reads xlsx or CSV. With no column named, it is Mol Subtype, or else Label. */
    public static LabelTable read(Path file, @Nullable String column) throws IOException {
        try {
            return new LabelTable(file, column == null ? DUKE_COLUMN : column);
        } catch (TableException e) {
            if (column != null
                    || !Causes.describe(e).endsWith(DUKE_COLUMN)
                    || Causes.describe(e).contains("two columns")) {
                throw e;
            }
            try {
                return new LabelTable(file, PLAIN_COLUMN);
            } catch (TableException other) {
                throw new TableException(
                        file,
                        "no header row has " + PATIENT_ID + " and one " + DUKE_COLUMN + " or " + PLAIN_COLUMN
                                + " column; name another with --label-column");
            }
        }
    }

    public String column() {
        return column;
    }

    /** With no text, 0 against the rest for Mol Subtype, and a class for each value of any other column. */
    LabelRule rule(@Nullable String text, Predicate<String> hasCube) throws TableException {
        if (filledRows().noneMatch(row -> hasCube.test(Columns.patientId(row.cell(0))))) {
            throw new TableException(
                    table.file(),
                    "no patient with a value in " + column + " has a cube"
                            + filledRows()
                                    .findFirst()
                                    .map(row ->
                                            "; its IDs look like \"" + row.cell(0) + "\", and must be the cubes' names")
                                    .orElse(""));
        }
        if (text == null && isDukes()) {
            return LabelRule.parse(LabelRule.DUKE_DEFAULT);
        }
        if (text != null && !text.strip().equalsIgnoreCase(LabelRule.EACH)) {
            return LabelRule.parse(text);
        }
        try {
            return LabelRule.each(values(hasCube));
        } catch (IllegalArgumentException e) {
            throw new TableException(table.file(), column + ", among the patients with a cube: " + Causes.describe(e));
        }
    }

    /**
     * Each patient's class, whatever the letter case of the ID. A fault in the row of a patient with a cube stops the
     * work; one in another row, such as a legend's, is only a warning.
     */
    Map<String, Integer> labels(LabelRule rule, Predicate<String> hasCube, Consumer<String> warnings)
            throws TableException {
        Map<String, Sheets.Row> firstRows = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        Map<String, Integer> labels = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        List<TableException> harmless = new ArrayList<>();
        Set<String> blanks = new TreeSet<>();
        for (Sheets.Row row : filledRows().toList()) {
            if (Columns.isBlank(row.cell(1)) && !rule.lists(row.cell(1))) {
                blanks.add(row.cell(1));
                continue;
            }
            String id = Columns.patientId(row.cell(0));
            OptionalInt label = rule.classOf(row.cell(1));
            Sheets.Row first = firstRows.computeIfAbsent(id, key -> row);
            if (label.isPresent() && label.equals(rule.classOf(first.cell(1)))) {
                labels.put(id, label.getAsInt());
                continue;
            }
            TableException fault = table.fault(
                    row,
                    column + " is \"" + row.cell(1) + "\", "
                            + (label.isEmpty()
                                    ? "which is in none of the classes " + String.join(", ", rule.classNames())
                                            + "; correct it, or give a --label-rule"
                                    : "but row " + first.number() + " has \"" + first.cell(1)
                                            + "\" for the same patient"));
            if (hasCube.test(id)) {
                throw fault;
            }
            harmless.add(fault);
        }
        harmless.stream()
                .limit(1)
                .forEach(first -> warnings.accept(harmless.size()
                        + " rows of patients without a cube were passed over; the first: " + Causes.describe(first)));
        if (!blanks.isEmpty()) {
            warnings.accept("cells that say " + String.join(" or ", blanks)
                    + " were taken as empty; name one in --label-rule if it is a class");
        }
        labels.values().removeIf(label -> label < 0);
        return labels;
    }

    boolean isDukes() {
        return Columns.plain(column).equals(Columns.plain(DUKE_COLUMN));
    }

    /** Those of the patients with a cube. "None" among words is an answer, and so is "-" beside "+". */
    List<String> values(Predicate<String> hasCube) {
        List<String> cells = filledRows()
                .filter(row -> hasCube.test(Columns.patientId(row.cell(0))))
                .map(row -> row.cell(1))
                .toList();
        boolean words = cells.stream().noneMatch(LabelRule::isNumber);
        boolean signs = cells.contains("+");
        return cells.stream()
                .filter(cell -> !Columns.isBlank(cell)
                        || (words && cell.equalsIgnoreCase("none"))
                        || (signs && cell.equals("-")))
                .toList();
    }

    /** A legend under the header has no patient ID. */
    private Stream<Sheets.Row> filledRows() {
        return table.rows().stream()
                .filter(row -> !row.cell(0).isEmpty() && !row.cell(1).isEmpty());
    }
}
