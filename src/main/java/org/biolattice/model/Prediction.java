package org.biolattice.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.biolattice.cube.MicroCube;

/**
 * A cube's score, and how far to trust it.
 *
 * @param turned the reported class's probability over the cube's flips and turns, which training taught it to ignore
 */
public record Prediction(Score score, Spread turned, List<String> warnings) {

    public record Spread(double mean, double deviation, double min, double max) {}

    public static Prediction of(Scorer scorer, MicroCube cube) throws ModelException {
        Score score = scorer.score(cube);
        double[] probabilities = new double[MicroCube.SYMMETRIES];
        Set<String> named = new HashSet<>();
        for (int symmetry = 0; symmetry < probabilities.length; symmetry++) {
            Score turned = symmetry == 0 ? score : scorer.score(cube.turned(symmetry));
            probabilities[symmetry] = turned.probabilities()[score.reportedClass()];
            named.add(scorer.card().classOf(turned));
        }
        DoubleSummaryStatistics all = Arrays.stream(probabilities).summaryStatistics();
        double variance = Arrays.stream(probabilities)
                .map(value -> Math.pow(value - all.getAverage(), 2))
                .average()
                .orElseThrow();
        List<String> warnings = new ArrayList<>();
        scorer.card().objectionTo(cube).ifPresent(warnings::add);
        if (named.size() > 1) {
            warnings.add("flipping or turning the cube changes the class that is named");
        }
        return new Prediction(
                score, new Spread(all.getAverage(), Math.sqrt(variance), all.getMin(), all.getMax()), warnings);
    }
}
