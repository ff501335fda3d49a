package org.biolattice.model.training;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** The mean losses of one epoch. Epochs count from 1. */
public record Epoch(int number, double trainingLoss, double validationLoss) {

    /** The one whose weights are kept: the first with the lowest validation loss. */
    public static Epoch best(List<Epoch> epochs) {
        return Collections.min(epochs, Comparator.comparingDouble(Epoch::validationLoss));
    }
}
