package org.biolattice.volume;

/**
 * Arithmetic on whole rows. The JIT vectorises a loop only if all its arrays share one index, so runs are first copied
 * into rows of their own.
 */
final class Rows {
    private Rows() {}

    static void addWeighted(float[] total, float weight, float[] row) {
        for (int i = 0; i < total.length; i++) {
            total[i] += weight * row[i];
        }
    }

    /** Linear interpolation. A share of 0 is an exact copy, whatever the other row holds. */
    static void blend(float[] from, float[] to, float share, float[] result) {
        if (share == 0) {
            System.arraycopy(from, 0, result, 0, result.length);
            return;
        }
        for (int i = 0; i < result.length; i++) {
            result[i] = from[i] + share * (to[i] - from[i]);
        }
    }

    static void addWeighted(float[] total, float weight, float[] one, float[] other) {
        for (int i = 0; i < total.length; i++) {
            total[i] += weight * (one[i] + other[i]);
        }
    }

    static void keepGreatest(float[] greatest, float[] one, float[] other) {
        for (int i = 0; i < greatest.length; i++) {
            greatest[i] = Math.max(greatest[i], Math.max(one[i], other[i]));
        }
    }
}
