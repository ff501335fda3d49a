package org.biolattice.cube;

import com.fasterxml.jackson.annotation.JsonProperty;

/** How a cube is standardised before the network sees it. */
public enum Normalisation {
    /** One mean and deviation over all channels, as the prototype's weights expect. Variance drowns the other two. */
    @JsonProperty("global")
    GLOBAL,
    @JsonProperty("per-channel")
    PER_CHANNEL;

    private static final double EPSILON = 1e-8;

    /** Returns new values. A constant cube is left alone under {@link #GLOBAL}; a constant channel becomes zero. */
    public float[] apply(MicroCube cube) {
        float[] values = cube.values().clone();
        int length = this == GLOBAL ? values.length : values.length / MicroCube.CHANNELS;
        for (int start = 0; start < values.length; start += length) {
            double sum = 0;
            for (int i = start; i < start + length; i++) {
                sum += values[i];
            }
            double mean = sum / length;
            double squares = 0;
            for (int i = start; i < start + length; i++) {
                squares += (values[i] - mean) * (values[i] - mean);
            }
            if (squares == 0 && this == GLOBAL) {
                break;
            }
            double deviation = Math.sqrt(squares / Math.max(1, length - 1)) + EPSILON;
            for (int i = start; i < start + length; i++) {
                values[i] = (float) ((values[i] - mean) / deviation);
            }
        }
        return values;
    }
}
