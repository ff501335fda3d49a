package org.biolattice.model.training;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import java.util.LinkedHashMap;
import java.util.Map;

/** AdamW as PyTorch defines it. DJL's own hides its moments, which a checkpoint has to hold. */
public final class AdamW {
    private static final double MEAN_DECAY = 0.9;
    private static final double SQUARE_DECAY = 0.999;
    private static final double EPSILON = 1e-8;

    private record Slot(NDArray weight, NDArray mean, NDArray square) {}

    private final Map<String, Slot> slots = new LinkedHashMap<>();
    private final double weightDecay;

    public AdamW(Map<String, NDArray> weights, double weightDecay) {
        this.weightDecay = weightDecay;
        weights.forEach((name, weight) -> {
            if (weight.hasGradient()) {
                slots.put(name, new Slot(weight, weight.zerosLike(), weight.zerosLike()));
            }
        });
    }

    /** Uses up the gradients. Steps count from 1. */
    public void step(int step, double learningRate, NDManager scratch) {
        for (Slot slot : slots.values()) {
            NDArray gradient = slot.weight().getGradient();
            gradient.attach(scratch);
            slot.mean().muli(MEAN_DECAY).addi(gradient.mul(1 - MEAN_DECAY));
            slot.square().muli(SQUARE_DECAY).addi(gradient.square().muli(1 - SQUARE_DECAY));
            NDArray square = slot.square().div(1 - Math.pow(SQUARE_DECAY, step));
            NDArray change = slot.mean().mul(learningRate / (1 - Math.pow(MEAN_DECAY, step)));
            square.attach(scratch);
            change.attach(scratch);
            slot.weight()
                    .muli(1 - learningRate * weightDecay)
                    .subi(change.divi(square.sqrt().addi(EPSILON)));
            gradient.muli(0);
        }
    }

    public Map<String, NDArray> moments() {
        Map<String, NDArray> moments = new LinkedHashMap<>();
        slots.forEach((name, slot) -> {
            moments.put(name + ".adam_mean", slot.mean());
            moments.put(name + ".adam_square", slot.square());
        });
        return moments;
    }
}
