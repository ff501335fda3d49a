package org.biolattice.model;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A model's answer for one cube.
 *
 * @param logits with two classes, the second one's alone; with more, one for each
 */
public record Score(double[] logits) {

    /** One for each class. */
    public double[] probabilities() {
        if (logits.length == 1) {
            return new double[] {Scorer.probability(-logits[0]), Scorer.probability(logits[0])};
        }
        double highest = logit();
        double sum =
                Arrays.stream(logits).map(logit -> Math.exp(logit - highest)).sum();
        return Arrays.stream(logits)
                .map(logit -> Math.exp(logit - highest) / sum)
                .toArray();
    }

    /** The class whose probability is reported: the second of two, or the likeliest of more. */
    public int reportedClass() {
        return logits.length == 1
                ? 1
                : IntStream.range(0, logits.length)
                        .reduce((a, b) -> logits[b] > logits[a] ? b : a)
                        .orElseThrow();
    }

    /** Of the reported class. */
    public double logit() {
        return Arrays.stream(logits).max().orElseThrow();
    }

    /** Of the reported class. */
    public double probability() {
        return probabilities()[reportedClass()];
    }

    /** The threshold counts only with two classes. */
    public int namedClass(double threshold) {
        return logits.length == 1 && probability() < threshold ? 0 : reportedClass();
    }
}
