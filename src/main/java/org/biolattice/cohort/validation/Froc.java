package org.biolattice.cohort.validation;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.biolattice.report.plots.Plot;
import org.biolattice.text.Decimals;

/** The free-response curve: the share of patients whose lesion is found, against false findings, as the threshold on confidence falls. */
public final class Froc {
    private static final List<Double> USUAL_RATES = List.of(0.25, 0.5, 1.0, 2.0);

    public record Point(double falseFindingsPerStudy, double sensitivity) {}

    private Froc() {}

    /** The highest sensitivity within each of the usual rates; none if no patient has a lesion. */
    static List<Point> atUsualRates(List<Case> cases) {
        List<Point> curve = curve(cases);
        return curve.isEmpty()
                ? List.of()
                : USUAL_RATES.stream()
                        .map(rate -> new Point(
                                rate,
                                Decimals.round(
                                        curve.stream()
                                                .filter(point -> point.falseFindingsPerStudy <= rate)
                                                .mapToDouble(Point::sensitivity)
                                                .max()
                                                .orElseThrow(),
                                        4)))
                        .toList();
    }

    static String plot(List<Case> cases) {
        List<Point> shown = curve(cases).stream()
                .filter(point -> point.falseFindingsPerStudy <= 2.5)
                .collect(Collectors.toCollection(ArrayList::new));
        if (shown.isEmpty()) {
            return "";
        }
        shown.add(new Point(2.5, shown.get(shown.size() - 1).sensitivity));
        return new Plot("Sensitivity by false findings", "False findings a study", 2.5, "Sensitivity", 1)
                .line(
                        "As the threshold on confidence falls",
                        shown,
                        Point::falseFindingsPerStudy,
                        Point::sensitivity,
                        false)
                .svg();
    }

    /** A patient who could not be analysed is a miss, and has no false findings to count. */
    private static List<Point> curve(List<Case> cases) {
        long diseased = cases.stream().filter(Case::hasLesion).count();
        long analysed = cases.stream().filter(each -> each.reason() == null).count();
        Map<Double, int[]> hitsAndFalse = new TreeMap<>(Comparator.reverseOrder());
        for (Case each : cases) {
            each.detections().stream()
                    .filter(Case.Detection::inTruth)
                    .map(Case.Detection::confidence)
                    .max(Double::compare)
                    .ifPresent(best -> hitsAndFalse.computeIfAbsent(best, key -> new int[2])[0]++);
            each.detections().stream()
                    .filter(detection -> !detection.inTruth())
                    .forEach(detection -> hitsAndFalse.computeIfAbsent(detection.confidence(), key -> new int[2])[1]++);
        }
        List<Point> curve = new ArrayList<>(List.of(new Point(0, 0)));
        double hits = 0;
        double falseFindings = 0;
        for (int[] counts : hitsAndFalse.values()) {
            hits += counts[0];
            falseFindings += counts[1];
            curve.add(new Point(falseFindings / analysed, hits / diseased));
        }
        return diseased == 0 ? List.of() : curve;
    }
}
