package org.biolattice.model.segmenter;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;

/**
 * One case as a network takes it: arranged, cropped, normalised and resampled, in nnU-Net's steps.
 *
 *
 * @param cropped the arranged grid, cut to the voxels that are not zero
 */
record PreparedCase(List<Volume> channels, Grid cropped) {
    private static final double LEAST_DEVIATION = 1e-8;
    private static final double MOST_VOXELS = 1 << 30;

    /** The images share a grid. Only one of them is whole in memory at a time. */
    static PreparedCase of(List<? extends VolumeSource> images, Plan plan) throws IOException {
        Mask nonZero = withSignal(images, plan);
        // After a z-score nothing is zero, so nothing is cropped.
        Mask signal = plan.splineResampled() ? nonZero.or(nonZero.not()) : nonZero;
        Grid cropped = signal.grid().crop(signal.block());
        // Filling its holes does not widen the box, so only a masked normalisation needs that.
        Mask body = plan.maskedNormalisation().contains(true) ? signal.filled().onto(cropped) : null;
        List<Volume> channels = new ArrayList<>();
        for (int i = 0; i < images.size(); i++) {
            Volume channel = arranged(images.get(i), plan).read(signal.block());
            normalise(
                    channel.voxels(),
                    plan.normalisation().get(i),
                    plan.maskedNormalisation().get(i) ? requireNonNull(body)::has : voxel -> true);
            channels.add(resampled(channel, plan));
        }
        return new PreparedCase(channels, cropped);
    }

    Grid grid() {
        return channels.get(0).grid();
    }

    private static Volume arranged(VolumeSource image, Plan plan) throws IOException {
        return plan.arranged(image.read(image.grid().all()));
    }

    private static Mask withSignal(List<? extends VolumeSource> images, Plan plan) throws IOException {
        Mask signal = null;
        for (VolumeSource image : images) {
            Volume channel = arranged(image, plan);
            Mask own = Mask.of(channel.grid(), i -> channel.at(i) != 0);
            signal = signal == null ? own : signal.or(own);
        }
        if (signal == null || signal.isEmpty()) {
            throw new Refusal(CheckKind.EMPTY_IMAGE, "the image is zero throughout");
        }
        return signal;
    }

    private static void normalise(float[] voxels, Plan.Normalisation scheme, IntPredicate counted) {
        if (scheme == Plan.Normalisation.NONE) {
            return;
        }
        boolean zScore = scheme == Plan.Normalisation.Z_SCORE;
        IntPredicate taken = zScore ? counted : voxel -> true;
        DoubleSummaryStatistics values = IntStream.range(0, voxels.length)
                .filter(taken)
                .mapToDouble(i -> voxels[i])
                .summaryStatistics();
        double offset = zScore ? values.getAverage() : values.getMin();
        double scale = Math.max(
                LEAST_DEVIATION,
                zScore
                        ? Math.sqrt(IntStream.range(0, voxels.length)
                                .filter(taken)
                                .mapToDouble(i -> (voxels[i] - offset) * (voxels[i] - offset))
                                .average()
                                .orElseThrow())
                        : values.getMax() - offset);
        IntStream.range(0, voxels.length)
                .filter(taken)
                .forEach(i -> voxels[i] = (float) ((voxels[i] - offset) / scale));
    }

    private static Volume resampled(Volume channel, Plan plan) throws Refusal {
        Grid grid = channel.grid();
        // Rounded as a file's header holds it, so that equal spacings stay equal whichever way the scan is tilted.
        IntToDoubleFunction spacing = axis -> spacingOf(grid, axis);
        IntUnaryOperator size = axis ->
                (int) Math.max(1, Math.rint(spacing.applyAsDouble(axis) / plan.spacing(axis) * grid.size(axis)));
        if ((double) size.applyAsInt(0) * size.applyAsInt(1) * size.applyAsInt(2) > MOST_VOXELS) {
            throw new Refusal(
                    CheckKind.TOO_LARGE,
                    "at the network's spacing the image would have over 2^30 voxels; are its units millimetres?");
        }
        return Resizing.to(size, channel, Resizing.Order.CUBIC, plan.sliceAxis(spacing, plan::spacing));
    }

    static double spacingOf(Grid grid, int axis) {
        return (float) grid.spacingMm(axis);
    }
}
