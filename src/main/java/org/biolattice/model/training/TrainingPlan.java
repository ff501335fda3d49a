package org.biolattice.model.training;

import java.util.List;
import java.util.stream.IntStream;

/**
 * Hyperparameters of one training run.
 *
 * @param width channels of the first layer; the full network has 32
 * @param positiveWeight with two classes, how much more a missed positive costs than a false one
 * @param warmUpShare the part of the run in which the learning rate rises
 * @param augment whether cubes are flipped and turned at random
 */
public record TrainingPlan(
        int width,
        int epochs,
        int batchSize,
        double peakLearningRate,
        double weightDecay,
        double positiveWeight,
        int seed,
        double dropout,
        double warmUpShare,
        boolean augment) {
    public static final TrainingPlan PROTOTYPE = new TrainingPlan(32, 50, 4, 0.001, 0.01, 3, 42);

    public TrainingPlan {
        if (width < 1 || width > 64 || epochs < 1 || batchSize < 1) {
            throw new IllegalArgumentException("epochs and batch size must be at least 1, and width from 1 to 64");
        }
        if (!(peakLearningRate > 0
                && positiveWeight > 0
                && weightDecay >= 0
                && Double.isFinite(peakLearningRate + positiveWeight + weightDecay))) {
            throw new IllegalArgumentException(
                    "the learning rate and positive weight must be above 0, and weight decay at least 0");
        }
        if (!(dropout >= 0 && dropout < 1 && warmUpShare >= 0 && warmUpShare < 1)) {
            throw new IllegalArgumentException("dropout and the warm-up share must be at least 0 and below 1");
        }
    }

    /** With the prototype's dropout, warm-up and augmentation. */
    public TrainingPlan(
            int width,
            int epochs,
            int batchSize,
            double peakLearningRate,
            double weightDecay,
            double positiveWeight,
            int seed) {
        this(width, epochs, batchSize, peakLearningRate, weightDecay, positiveWeight, seed, 0.4, 0.3, true);
    }

    /** What a mistake on each class costs. More than two classes are weighted so that each counts alike. */
    double[] costs(List<? extends Example> examples, int classCount) {
        return classCount == 2
                ? new double[] {1, positiveWeight}
                : IntStream.range(0, classCount)
                        .mapToDouble(label -> (double) examples.size()
                                / classCount
                                / Math.max(
                                        1,
                                        examples.stream()
                                                .filter(example -> example.label() == label)
                                                .count()))
                        .toArray();
    }

    /** One cycle: a cosine up from a 25th of the peak during the warm-up, then down to almost nothing. */
    double learningRate(double progress) {
        boolean rising = progress < warmUpShare;
        double lowest = peakLearningRate / (rising ? 25 : 25e4);
        double height = rising ? progress / warmUpShare : Math.max(0, 1 - progress) / (1 - warmUpShare);
        return lowest + (peakLearningRate - lowest) * (1 - Math.cos(Math.PI * height)) / 2;
    }
}
