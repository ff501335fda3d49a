package org.biolattice.cohort.validation;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.report.wording.Wording;
import org.biolattice.result.Provenance;
import org.biolattice.text.Causes;
import org.biolattice.text.Decimals;
import org.jspecify.annotations.Nullable;

/**
 * The finder's figures on a cohort, as {@code validation.json}. A patient who could not be analysed counts as a miss.
 *
 * @param right the first finding is in the truth, and its volume within a factor of two; of those with a known volume
 * @param segmenters the networks that took the finder's place, each with how it was run
 * @param cases the worst first
 */
public record Validation(
        String notice,
        String methodVersion,
        List<String> segmenters,
        int patients,
        int notAnalysed,
        Estimates.@Nullable Share firstInTruth,
        Estimates.@Nullable Share anyInTruth,
        Estimates.@Nullable Share right,
        Estimates.@Nullable Average medianVolumeRatio,
        Estimates.@Nullable Average meanDice,
        Estimates.@Nullable Average medianSurfaceDistance95Mm,
        int findingsOutside,
        Estimates.@Nullable Average findingsOutsidePerPatient,
        List<Froc.Point> sensitivityAtFalseFindings,
        List<String> patientsWithoutTruth,
        List<Case> cases) {
    public static final String JSON_FILE = "validation.json";
    public static final String PAGE_FILE = "validation.html";

    static Validation of(List<Case> results, List<String> patientsWithoutTruth, List<String> segmenters) {
        List<Case> cases = results.stream().sorted(Case.WORST_FIRST).toList();
        List<Case> diseased = cases.stream().filter(Case::hasLesion).toList();
        List<Case> analysed =
                cases.stream().filter(each -> each.reason() == null).toList();
        return new Validation(
                Analysis.NOTICE,
                Provenance.METHOD_VERSION,
                segmenters,
                cases.size(),
                cases.size() - analysed.size(),
                Estimates.share(diseased, Case::firstInTruth),
                Estimates.share(diseased, Case::anyInTruth),
                Estimates.share(
                        diseased.stream()
                                .filter(each -> each.truthVolumeMl() != null)
                                .toList(),
                        Case::volumeAgrees),
                Estimates.median(known(cases, Case::volumeRatio)),
                Estimates.mean(known(cases, Case::dice)),
                Estimates.median(known(cases, Case::surfaceDistance95Mm)),
                cases.stream().mapToInt(Case::findingsOutside).sum(),
                Estimates.mean(
                        analysed.stream().mapToDouble(Case::findingsOutside).toArray()),
                Froc.atUsualRates(cases),
                patientsWithoutTruth,
                cases);
    }

    /** A name and a value in each row. Intervals are in brackets. */
    public List<List<String>> headlines() {
        List<List<String>> rows = new ArrayList<>();
        segmenters.forEach(network -> rows.add(List.of("Segmenter", Causes.oneLine(network))));
        rows.add(List.of(
                "Patients",
                patients + (notAnalysed == 0 ? "" : ", of whom " + notAnalysed + " could not be analysed")));
        if (!patientsWithoutTruth.isEmpty()) {
            rows.add(List.of("Left out for want of a truth", String.valueOf(patientsWithoutTruth.size())));
        }
        add(rows, "First finding in the truth", firstInTruth, Estimates.Share::describe);
        add(rows, "Any finding in the truth", anyInTruth, Estimates.Share::describe);
        add(rows, "First, with its volume within 2 times", right, Estimates.Share::describe);
        add(rows, "Median volume over the truth's", medianVolumeRatio, ratio -> ratio.describe(2, ""));
        add(rows, "Mean Dice", meanDice, dice -> dice.describe(2, ""));
        add(rows, "Median 95% surface distance", medianSurfaceDistance95Mm, distance -> distance.describe(1, " mm"));
        add(
                rows,
                "Findings outside the truth",
                findingsOutsidePerPatient,
                rate -> findingsOutside + ", or " + rate.describe(2, " a patient"));
        sensitivityAtFalseFindings.forEach(point -> rows.add(List.of(
                "Sensitivity at " + Decimals.exact(point.falseFindingsPerStudy()) + " false a study",
                Wording.percent(100 * point.sensitivity()))));
        return rows;
    }

    private static <T> void add(List<List<String>> rows, String name, @Nullable T figure, Function<T, String> words) {
        if (figure != null) {
            rows.add(List.of(name, words.apply(figure)));
        }
    }

    private static double[] known(List<Case> cases, Function<Case, @Nullable Double> figure) {
        return cases.stream()
                .flatMap(each -> Stream.ofNullable(figure.apply(each)))
                .mapToDouble(Double::doubleValue)
                .toArray();
    }
}
