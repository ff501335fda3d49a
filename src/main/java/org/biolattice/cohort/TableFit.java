package org.biolattice.cohort;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.biolattice.files.Folders;
import org.biolattice.model.evaluation.Figures;
import org.biolattice.model.evaluation.Measured;
import org.biolattice.model.evaluation.RidgeModel;
import org.biolattice.report.evaluation.FitReport;
import org.biolattice.text.Phrases;
import org.jspecify.annotations.Nullable;

/**
 * A ridge logistic model of one column from others, in tables that are joined by patient.
 *
 * @param columns empty for all other columns of numbers
 * @param rule which of the outcome's values make which class; absent if it has just two
 */
public record TableFit(
        List<Path> tables,
        String outcome,
        List<String> columns,
        @Nullable String rule,
        int folds,
        long seed) {

    private static final int MIN_OF_EACH_CLASS = 5;
    private static final double TELLING_AUC = 0.98;

    /** Numbers in our own tables that measure nothing. */
    private static final Pattern BOOKKEEPING = Pattern.compile(
            "(studyDate|study|sound|number|visits?|pairedWith|methodVersion|version|studyInstanceUid|patient|issuerOfPatientId)(_\\d+)?");

    /** A table, and its row for each of the patients in turn. */
    private record Joined(PatientSheet sheet, List<Sheets.Row> rows) {

        List<String> cells(int column) {
            return rows.stream().map(row -> row.cell(column)).toList();
        }
    }

    public TableFit {
        if (folds < 2) {
            throw new IllegalArgumentException("cross-validation needs at least 2 folds");
        }
        Optional.ofNullable(rule).ifPresent(LabelRule::parse);
    }

    public FitReport run() throws IOException {
        List<String> warnings = new ArrayList<>();
        List<PatientSheet> sheets = new ArrayList<>();
        for (Path table : tables) {
            sheets.add(PatientSheet.read(table, warnings::add));
        }
        PatientSheet labelled = sheets.stream()
                .filter(sheet -> sheet.columnOf(outcome).isPresent())
                .findFirst()
                .orElseThrow(() -> new IOException("no table has a column " + outcome));
        List<Map<String, Sheets.Row>> matches = sheets.stream()
                .map(sheet -> sheet.rowsOf(labelled.ids(), warnings::add))
                .toList();
        List<String> shared = labelled.ids().stream()
                .filter(id -> matches.stream().allMatch(rows -> rows.containsKey(id)))
                .toList();
        if (shared.isEmpty()) {
            throw new IOException("no patient is in all of the tables; their IDs look like "
                    + Phrases.joined(
                            sheets,
                            " and ",
                            sheet -> sheet.ids().stream().findFirst().orElse("nothing")));
        }
        Map<String, List<String>> unmatched = new LinkedHashMap<>();
        for (int i = 0; i < sheets.size(); i++) {
            List<String> left = sheets.get(i).idsBesides(rowsOf(shared, matches.get(i)));
            if (!left.isEmpty()) {
                unmatched.put(sheets.get(i).file.toString(), left);
                warnings.add(left.size() + " patients of " + Folders.nameOf(sheets.get(i).file)
                        + " are not in every table, and are left out: " + LabelledCohort.some(left));
            }
        }
        List<String> cells = new Joined(labelled, rowsOf(shared, matches.get(sheets.indexOf(labelled))))
                .cells(labelled.columnOf(outcome).orElseThrow());
        LabelRule classes = ruleFor(cells);
        Map<String, Integer> labels = labelsOf(shared, cells, classes, warnings);
        List<String> ids = List.copyOf(labels.keySet());
        List<Joined> joined = IntStream.range(0, sheets.size())
                .mapToObj(i -> new Joined(sheets.get(i), rowsOf(ids, matches.get(i))))
                .toList();
        return report(labels, classes, predictorsIn(joined, warnings), unmatched, warnings);
    }

    private static List<Sheets.Row> rowsOf(List<String> ids, Map<String, Sheets.Row> rows) {
        return ids.stream().map(id -> requireNonNull(rows.get(id))).toList();
    }

    private LabelRule ruleFor(List<String> cells) throws IOException {
        String form = outcome + " must make two classes; say how with --label-rule, as in 'no=0;yes=*'";
        try {
            LabelRule classes = rule == null
                    ? LabelRule.each(cells.stream()
                            .filter(cell -> !Columns.isBlank(cell) || (cell.equals("-") && cells.contains("+")))
                            .toList())
                    : LabelRule.parse(rule);
            if (classes.classNames().size() == 2) {
                return classes;
            }
        } catch (IllegalArgumentException e) {
            throw new IOException(form, e);
        }
        throw new IOException(form);
    }

    private Map<String, Integer> labelsOf(
            List<String> ids, List<String> cells, LabelRule classes, List<String> warnings) throws IOException {
        Map<String, Integer> labels = new LinkedHashMap<>();
        for (int i = 0; i < ids.size(); i++) {
            String cell = cells.get(i);
            int label = Columns.isBlank(cell) && !classes.lists(cell)
                    ? -1
                    : classes.classOf(cell)
                            .orElseThrow(() -> new IOException(
                                    outcome + " has \"" + cell + "\", which is in none of the rule's classes"));
            if (label >= 0) {
                labels.put(ids.get(i), label);
            }
        }
        if (labels.size() < ids.size()) {
            warnings.add((ids.size() - labels.size()) + " patients have no " + outcome + ", and are left out: "
                    + LabelledCohort.some(
                            ids.stream().filter(id -> !labels.containsKey(id)).toList()));
        }
        int least = Math.max(folds, MIN_OF_EACH_CLASS);
        if (IntStream.range(0, 2).anyMatch(label -> Collections.frequency(labels.values(), label) < least)) {
            throw new IOException("a fit needs at least " + least + " patients of each class, and has "
                    + LabelledCohort.census(classes, labels.values()));
        }
        return labels;
    }

    private List<Predictor> predictorsIn(List<Joined> joined, List<String> warnings) throws IOException {
        List<Predictor> predictors = new ArrayList<>();
        for (String name : columns) {
            Joined table = joined.stream()
                    .filter(each -> each.sheet.columnOf(name).isPresent())
                    .findFirst()
                    .orElseThrow(() -> new IOException("no table has a column " + name));
            int column = table.sheet.columnOf(name).orElseThrow();
            if (isOutcome(name)) {
                throw new IOException(outcome + " is the outcome, and cannot also be a column of the model");
            }
            predictors.addAll(Predictor.of(table.sheet.headers.get(column), table.cells(column), warnings::add));
        }
        for (Joined table : columns.isEmpty() ? joined : List.<Joined>of()) {
            for (int column = 0; column < table.sheet.headers.size(); column++) {
                String name = table.sheet.headers.get(column);
                if (!table.sheet.isId(column)
                        && !name.isEmpty()
                        && !isOutcome(name)
                        && !BOOKKEEPING.matcher(name).matches()) {
                    Predictor.ofNumbers(name, table.cells(column), warnings::add)
                            .ifPresent(found -> addOnce(found, table, predictors));
                }
            }
        }
        predictors.removeIf(predictor -> !predictor.varies());
        if (predictors.isEmpty()) {
            throw new IOException("no column of numbers varies among these patients");
        }
        return predictors;
    }

    /** Two tables may share a column, or only its name. */
    private static void addOnce(Predictor found, Joined table, List<Predictor> predictors) {
        List<Predictor> namesakes = predictors.stream()
                .filter(other -> other.name().equals(found.name()))
                .toList();
        if (namesakes.stream().noneMatch(other -> Arrays.equals(other.values(), found.values()))) {
            predictors.add(
                    namesakes.isEmpty()
                            ? found
                            : new Predictor(
                                    found.name() + " (" + Folders.nameOf(table.sheet.file) + ")", found.values()));
        }
    }

    private boolean isOutcome(String name) {
        return Columns.plain(name).equals(Columns.plain(outcome));
    }

    private FitReport report(
            Map<String, Integer> labels,
            LabelRule classes,
            List<Predictor> predictors,
            Map<String, List<String>> unmatched,
            List<String> warnings) {
        List<Measured> patients = new ArrayList<>();
        labels.forEach(
                (id, label) -> patients.add(new Measured(id, label, Predictor.rowOf(predictors, patients.size()))));
        List<String> leaks = predictors.stream()
                .flatMap(predictor -> predictor.givesAway(List.copyOf(labels.values())).stream())
                .toList();
        warnings.addAll(leaks);
        Figures figures = Figures.of(Measured.crossValidate(patients, 2, folds, seed), classes.classNames());
        if (leaks.isEmpty() && requireNonNull(figures.auc()) >= TELLING_AUC) {
            warnings.add("the outcome is told almost perfectly, so some of the columns together may give it away");
        }
        RidgeModel model = RidgeModel.fit(
                patients.stream().map(Measured::values).toList(),
                patients.stream().map(patient -> patient.label() == 1).toList());
        List<FitReport.Column> described = IntStream.range(0, predictors.size())
                .mapToObj(k -> new FitReport.Column(
                        predictors.get(k).name(),
                        model.weights()[k],
                        model.means()[k],
                        model.deviations()[k],
                        model.medians()[k],
                        (int) Arrays.stream(predictors.get(k).values())
                                .filter(Double::isNaN)
                                .count()))
                .toList();
        return new FitReport(
                outcome,
                classes.classNames(),
                figures,
                folds,
                model.intercept(),
                model.ridge(),
                described,
                unmatched,
                warnings);
    }
}
