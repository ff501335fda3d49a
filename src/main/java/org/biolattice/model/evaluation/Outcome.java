package org.biolattice.model.evaluation;

import java.util.stream.IntStream;
import org.biolattice.model.Score;

/**
 * What a model said of one patient.
 *
 * @param label the index of the true class
 * @param predicted the index of the class that was named
 * @param probabilities one for each class
 */
public record Outcome(String patientId, int label, int predicted, double[] probabilities) {

    public static Outcome of(String patientId, int label, Score score, double threshold) {
        return new Outcome(patientId, label, score.namedClass(threshold), score.probabilities());
    }

    /** Log odds keep apart the scores whose probabilities all round to 1. */
    double logOdds(int wanted) {
        return Math.log(probabilities[wanted])
                - Math.log(IntStream.range(0, probabilities.length)
                        .filter(k -> k != wanted)
                        .mapToDouble(k -> probabilities[k])
                        .sum());
    }
}
