package org.biolattice.cohort;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.model.evaluation.Figures;
import org.biolattice.model.evaluation.Measured;
import org.biolattice.model.evaluation.Outcome;
import org.biolattice.model.evaluation.Roc;
import org.biolattice.model.training.Patient;
import org.biolattice.model.training.Split;
import org.biolattice.report.evaluation.Evaluation;
import org.biolattice.text.Decimals;
import org.jspecify.annotations.Nullable;

/** What a network has to beat, and what could flatter it: simple measures, clinical columns, and the patients' sites. */
public final class Comparisons {

    private static final List<String> SITE_HEADERS =
            List.of("site", "collection", "centre", "center", "institution", "dataset");
    private static final int SITE_FOLDS = 5;

    /**
     * What the network is set beside.
     *
     * @param table has the clinical columns and the sites
     * @param siteColumn absent for any with a name such as Site
     * @param testSite the site whose patients are the test part, if one is kept aside
     */
    public record Wanted(
            Path table,
            List<String> clinicalColumns,
            @Nullable String siteColumn,
            @Nullable String testSite) {}

    /** One model's columns, and each patient in them. */
    private record Design(List<String> columns, Map<Patient, Measured> patients) {}

    private final LabelledCohort cohort;
    private final Map<String, Design> designs = new LinkedHashMap<>();
    private List<Patient> keptAside = List.of();

    public Comparisons(LabelledCohort cohort, Wanted wanted, Consumer<String> warnings) throws IOException {
        this.cohort = cohort;
        Map<String, Manifest.Box> boxes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        Manifest.read(cohort.folder().path()).stream()
                .flatMap(manifest -> manifest.patients().stream())
                .forEach(entry -> Optional.ofNullable(entry.box()).ifPresent(box -> boxes.put(entry.patientId(), box)));
        List<double[]> rows = cohort.patients().stream()
                .map(patient -> SimpleMeasures.of(patient.cube(), boxes.get(patient.id())))
                .toList();
        List<Predictor> simple = IntStream.range(0, SimpleMeasures.NAMES.size())
                .mapToObj(k -> new Predictor(
                        SimpleMeasures.NAMES.get(k),
                        rows.stream().mapToDouble(row -> row[k]).toArray()))
                .toList();
        designs.put("simple measures", designOf(simple));
        boolean asked = !wanted.clinicalColumns.isEmpty() || wanted.siteColumn != null || wanted.testSite != null;
        try {
            PatientSheet sheet = PatientSheet.read(wanted.table, warnings);
            addClinical(sheet, wanted.clinicalColumns, simple, warnings);
            considerSites(sheet, wanted, warnings);
        } catch (TableException e) {
            // A table of labels may repeat a patient with other columns, which matters only if those are asked for.
            if (asked) {
                throw e;
            }
        }
    }

    /** Empty unless a site is to be the test part. */
    List<Patient> keptAside() {
        return keptAside;
    }

    /** Each model learns from the patients that the network learnt and was chosen on. The network's outcomes are those of the test parts, in their order. */
    List<Evaluation.Baseline> beside(List<Split> splits, List<Outcome> network, String suffix) {
        List<String> classes = cohort.rule().classNames();
        List<Evaluation.Baseline> baselines = new ArrayList<>();
        designs.forEach((name, design) -> {
            Function<Patient, Measured> row = patient -> requireNonNull(design.patients.get(patient));
            List<Outcome> own = splits.stream()
                    .flatMap(split -> Measured.predict(
                            Stream.concat(split.training().stream(), split.validation().stream())
                                    .map(row)
                                    .toList(),
                            split.test().stream().map(row).toList(),
                            classes.size())
                            .stream())
                    .toList();
            Figures figures = Figures.of(own, classes);
            Roc.Estimate gain = Roc.difference(network, own);
            baselines.add(new Evaluation.Baseline(
                    name + suffix,
                    design.columns,
                    figures.auc(),
                    figures.aucInterval(),
                    gain.value(),
                    List.of(gain.low(), gain.high())));
        });
        return baselines;
    }

    private void addClinical(
            PatientSheet sheet, List<String> columns, List<Predictor> simple, Consumer<String> warnings)
            throws IOException {
        List<Predictor> clinical = new ArrayList<>();
        for (String name : columns) {
            clinical.addAll(Predictor.of(name, cellsOf(sheet, name), warnings));
        }
        clinical.forEach(predictor -> predictor
                .givesAway(cohort.patients().stream().map(Patient::label).toList())
                .ifPresent(warnings));
        if (!clinical.isEmpty()) {
            designs.put("clinical columns", designOf(clinical));
            designs.put(
                    "both together",
                    designOf(Stream.concat(simple.stream(), clinical.stream()).toList()));
        }
    }

    private void considerSites(PatientSheet sheet, Wanted wanted, Consumer<String> warnings) throws IOException {
        String column = Optional.ofNullable(wanted.siteColumn)
                .or(() -> SITE_HEADERS.stream()
                        .filter(name -> sheet.columnOf(name).isPresent())
                        .findFirst())
                .orElse(null);
        if (column == null) {
            if (wanted.testSite != null) {
                throw new TableException(sheet.file, "no column names the patients' sites; give it with --site-column");
            }
            return;
        }
        List<String> sites = cellsOf(sheet, column);
        if (wanted.testSite != null) {
            String aside = LabelRule.canonical(wanted.testSite);
            keptAside = IntStream.range(0, sites.size())
                    .filter(i -> LabelRule.canonical(sites.get(i)).equals(aside))
                    .mapToObj(cohort.patients()::get)
                    .toList();
            if (keptAside.isEmpty()) {
                throw new TableException(
                        sheet.file,
                        "no patient with a cube is of the site " + wanted.testSite + "; the sites are "
                                + LabelledCohort.some(sites.stream().distinct().toList()));
            }
        }
        List<String> levels = sites.stream().distinct().toList();
        List<Predictor> members = levels.stream()
                .map(level -> new Predictor(
                        level,
                        sites.stream()
                                .mapToDouble(site -> site.equals(level) ? 1 : 0)
                                .toArray()))
                .toList();
        List<String> classes = cohort.rule().classNames();
        Figures bySite = Figures.of(
                Measured.crossValidate(List.copyOf(designOf(members).patients.values()), classes.size(), SITE_FOLDS, 1),
                classes);
        if (levels.size() > 1
                && bySite.aucInterval() != null
                && bySite.aucInterval().get(0) > 0.5) {
            warnings.accept("the site alone predicts the label, with an AUC of "
                    + Decimals.fixed(requireNonNull(bySite.auc()), 2)
                    + ", so a network can score by telling the scanners apart"
                    + (wanted.testSite == null ? "; keep a site aside with --test-site" : ""));
        }
    }

    /** Empty for a patient whom the table lacks. */
    private List<String> cellsOf(PatientSheet sheet, String name) throws TableException {
        int column = sheet.columnOf(name).orElseThrow(() -> new TableException(sheet.file, "it has no column " + name));
        Map<String, Sheets.Row> rows =
                sheet.rowsOf(cohort.patients().stream().map(Patient::id).toList(), warning -> {});
        return cohort.patients().stream()
                .map(patient -> Optional.ofNullable(rows.get(patient.id()))
                        .map(row -> row.cell(column))
                        .orElse(""))
                .toList();
    }

    private Design designOf(List<Predictor> columns) {
        Map<Patient, Measured> patients = new LinkedHashMap<>();
        cohort.patients()
                .forEach(patient -> patients.put(
                        patient,
                        new Measured(patient.id(), patient.label(), Predictor.rowOf(columns, patients.size()))));
        return new Design(columns.stream().map(Predictor::name).toList(), patients);
    }
}
