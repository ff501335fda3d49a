package org.biolattice.model.training;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.biolattice.model.Scorer;
import org.biolattice.model.evaluation.Roc;

/** Logits beside the truth, and the figures that follow from them. */
public record Predictions(List<LabelledCube> examples, double[] logits) {

    /** The chance that a positive outranks a negative, ties counting half; empty if a class is absent. */
    public OptionalDouble auc() {
        return Roc.auc(logits, i -> examples.get(i).positive());
    }

    /** The share of one class that is named rightly: sensitivity for the positive one, specificity for the other. */
    public OptionalDouble recall(boolean positive, double threshold) {
        return indices(positive)
                .mapToDouble(i -> (Scorer.probability(logits[i]) >= threshold) == positive ? 1 : 0)
                .average();
    }

    private IntStream indices(boolean positive) {
        return IntStream.range(0, logits.length).filter(i -> examples.get(i).positive() == positive);
    }
}
