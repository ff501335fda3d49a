package org.biolattice.model;

import java.util.Arrays;

/**
 * Turns a network's logits into ones whose probabilities can be taken at their word.
 *
 * @param offset matters only with two classes, since it moves all logits alike
 */
public record Calibration(double scale, double offset) {
    public static final Calibration NONE = new Calibration(1, 0);

    public Calibration {
        if (!(scale > 0 && Double.isFinite(scale + offset))) {
            throw new IllegalArgumentException("a calibration needs a scale above 0");
        }
    }

    public Score apply(double[] logits) {
        return new Score(
                Arrays.stream(logits).map(logit -> scale * logit + offset).toArray());
    }
}
