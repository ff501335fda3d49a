package org.biolattice.model.training;

/**
 * Hyperparameters of one training run.
 *
 * @param width channels of the first layer; the full network has 32
 * @param positiveWeight how much more a missed positive costs than a false one
 */
public record TrainingPlan(
        int width,
        int epochs,
        int batchSize,
        double peakLearningRate,
        double weightDecay,
        double positiveWeight,
        int seed) {
    public TrainingPlan {
        if (width < 1 || epochs < 1 || batchSize < 1) {
            throw new IllegalArgumentException("width, epochs and batch size must be at least 1");
        }
    }

    /** One cycle: a cosine up from a 25th of the peak over the first 30% of the run, then down to almost nothing. */
    double learningRate(double progress) {
        boolean rising = progress < 0.3;
        double lowest = peakLearningRate / (rising ? 25 : 25e4);
        double height = rising ? progress / 0.3 : Math.max(0, 1 - progress) / 0.7;
        return lowest + (peakLearningRate - lowest) * (1 - Math.cos(Math.PI * height)) / 2;
    }
}
