package org.biolattice.model.segmenter;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Volume;

/** Changes a volume's size as nnU-Net does through scikit-image: the outer edges stay, and beyond them the edge's value holds. */
final class Resizing {
    /** Above this ratio of spacings, slices are too far apart to interpolate between. */
    private static final double ANISOTROPY = 3;

    /** SciPy pads by this much before its spline filter. */
    private static final int PADDING = 12;

    private static final double POLE = Math.sqrt(3) - 2;

    enum Order {
        NEAREST,
        LINEAR,
        CUBIC
    }

    private Resizing() {}

    /** The axis along which the nearest slice is taken, or -1. The source's spacing decides if it is uneven, and else the target's. */
    static int sliceAxis(IntToDoubleFunction sourceMm, IntToDoubleFunction targetMm) {
        for (IntToDoubleFunction spacing : List.of(sourceMm, targetMm)) {
            DoubleSummaryStatistics range =
                    IntStream.range(0, 3).mapToDouble(spacing).summaryStatistics();
            if (range.getMax() / range.getMin() > ANISOTROPY) {
                int[] coarsest = IntStream.range(0, 3)
                        .filter(axis -> spacing.applyAsDouble(axis) == range.getMax())
                        .toArray();
                return coarsest.length == 1 ? coarsest[0] : -1;
            }
        }
        return -1;
    }

    static Volume to(IntUnaryOperator size, Volume source, Order order, int sliceAxis) {
        Volume result = source;
        for (int axis = 0; axis < 3; axis++) {
            result = axis == sliceAxis ? result : along(axis, size.applyAsInt(axis), result, order);
        }
        if (order == Order.CUBIC) {
            clip(result, source, sliceAxis);
        }
        return sliceAxis < 0 ? result : along(sliceAxis, size.applyAsInt(sliceAxis), result, Order.NEAREST);
    }

    /** A spline overshoots, so each slice, or else the whole, is held to the range that it had. */
    private static void clip(Volume resized, Volume source, int sliceAxis) {
        int parts = sliceAxis < 0 ? 1 : source.grid().size(sliceAxis);
        float[] least = new float[parts];
        float[] most = new float[parts];
        Arrays.fill(least, Float.POSITIVE_INFINITY);
        Arrays.fill(most, Float.NEGATIVE_INFINITY);
        for (int i = 0; i < source.voxels().length; i++) {
            int part = sliceAxis < 0 ? 0 : source.grid().coordinate(i, sliceAxis);
            least[part] = Math.min(least[part], source.at(i));
            most[part] = Math.max(most[part], source.at(i));
        }
        for (int i = 0; i < resized.voxels().length; i++) {
            int part = sliceAxis < 0 ? 0 : resized.grid().coordinate(i, sliceAxis);
            resized.voxels()[i] = Math.max(least[part], Math.min(most[part], resized.at(i)));
        }
    }

    private static Volume along(int axis, int size, Volume source, Order order) {
        Grid from = source.grid();
        int length = from.size(axis);
        if (size == length) {
            return source;
        }
        double ratio = (double) length / size;
        Grid to = Grid.of(
                each -> each == axis ? size : from.size(each),
                from.origin().plus(from.step(axis).times((ratio - 1) / 2)),
                each -> from.step(each).times(each == axis ? ratio : 1));
        var result = new Volume(to);
        int outer = axis == 2 ? 1 : 2;
        int inner = axis == 0 ? 1 : 0;
        IntStream.range(0, from.size(outer)).parallel().forEach(plane -> {
            double[] line = new double[length + 2 * PADDING];
            for (int row = 0; row < from.size(inner); row++) {
                int first = plane * from.stride(outer) + row * from.stride(inner);
                for (int i = 0, stride = from.stride(axis); i < line.length; i++) {
                    line[i] = source.at(first + Math.max(0, Math.min(length - 1, i - PADDING)) * stride);
                }
                if (order == Order.CUBIC) {
                    prefilter(line);
                }
                int target = plane * to.stride(outer) + row * to.stride(inner);
                for (int i = 0, stride = to.stride(axis); i < size; i++) {
                    result.voxels()[target + i * stride] = (float) sample(line, ratio * (i + 0.5) - 0.5, order);
                }
            }
        });
        return result;
    }

    private static double sample(double[] line, double position, Order order) {
        double below = Math.floor(position);
        int at = (int) below + PADDING;
        double t = position - below;
        double u = 1 - t;
        return switch (order) {
            case NEAREST -> line[(int) Math.floor(position + 0.5) + PADDING];
            case LINEAR -> u * line[at] + t * line[at + 1];
            case CUBIC ->
                (u * u * u * line[at - 1]
                                + (3 * t * t * (t - 2) + 4) * line[at]
                                + (3 * u * u * (u - 2) + 4) * line[at + 1]
                                + t * t * t * line[at + 2])
                        / 6;
        };
    }

    /** Turns values into the coefficients of the cubic B-spline through them. Both ends are flat, thanks to the padding. */
    private static void prefilter(double[] line) {
        int last = line.length - 1;
        double end = line[last];
        line[0] = 6 * line[0] / (1 - POLE);
        for (int i = 1; i <= last; i++) {
            line[i] = 6 * line[i] + POLE * line[i - 1];
        }
        line[last] = end;
        for (int i = last - 1; i >= 0; i--) {
            line[i] = POLE * (line[i + 1] - line[i]);
        }
    }
}
