package org.biolattice.volume;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;

/** An array of any rank, as NumPy and PyTorch save them, with its values in C order. */
public record NumberArray(int[] shape, float[] values) {
    /** Far above any cube or weight of ours, and low enough that a false header cannot exhaust memory. */
    public static final int MOST_VALUES = 1 << 24;

    /** How one value is stored. */
    public enum Type {
        FLOAT32(4),
        FLOAT64(8),
        INT64(8);

        private final int bytes;

        Type(int bytes) {
            this.bytes = bytes;
        }

        private float read(ByteBuffer stored, int index) {
            return switch (this) {
                case FLOAT32 -> stored.getFloat(index * bytes);
                case FLOAT64 -> (float) stored.getDouble(index * bytes);
                case INT64 -> (float) stored.getLong(index * bytes);
            };
        }
    }

    /** Reads a view of stored values. The offset and the strides count values, not bytes. */
    public static NumberArray gather(ByteBuffer stored, Type type, int offset, int[] shape, int[] strides)
            throws IOException {
        double count = Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b);
        if (strides.length != shape.length
                || count > MOST_VALUES
                || offset < 0
                || IntStream.concat(Arrays.stream(shape), Arrays.stream(strides))
                        .anyMatch(number -> number < 0)) {
            throw new IOException("an array's shape " + Arrays.toString(shape) + " is impossible or too large");
        }
        double last = offset
                + IntStream.range(0, shape.length)
                        .mapToDouble(axis -> (shape[axis] - 1.0) * strides[axis])
                        .sum();
        if (count > 0 && (last + 1) * type.bytes > stored.limit()) {
            throw new IOException("the file is cut short");
        }
        float[] values = new float[(int) count];
        for (int i = 0; i < values.length; i++) {
            int index = offset;
            for (int axis = shape.length - 1, rest = i; axis >= 0; rest /= shape[axis--]) {
                index += rest % shape[axis] * strides[axis];
            }
            values[i] = type.read(stored, index);
        }
        return new NumberArray(shape, values);
    }

    public boolean isFinite() {
        return IntStream.range(0, values.length).allMatch(i -> Float.isFinite(values[i]));
    }
}
