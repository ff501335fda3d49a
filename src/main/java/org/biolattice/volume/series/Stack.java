package org.biolattice.volume.series;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.pixels.FrameReader;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.text.Causes;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

/** Evenly spaced frames as one volume, with each frame's {@link SignalScale} applied. Only the slices asked for are decoded. */
public final class Stack implements VolumeSource {
    /** How far, in slices, a frame may lie from its place: more than rounding, less than a real fault. */
    private static final double SPACING_TOLERANCE = 0.1;

    private static final double SHEAR_TOLERANCE_DEGREES = 1;

    private static final int SLICES_AT_ONCE = 32;

    private final List<Frame> frames;
    private final Grid grid;

    /** By slice; null if none are kept. */
    private final @Nullable Map<Integer, SoftReference<DecodedFrame>> kept;

    private Stack(List<Frame> frames, Grid grid) {
        this(frames, grid, null);
    }

    private Stack(List<Frame> frames, Grid grid, @Nullable Map<Integer, SoftReference<DecodedFrame>> kept) {
        this.kept = kept;
        this.frames = List.copyOf(frames);
        this.grid = grid;
    }

    /** Takes one volume from {@link VolumeSplitter}. */
    public static Stack of(List<Frame> frames) throws Refusal {
        Grid first = frames.get(0).grid();
        if (frames.size() == 1) {
            return new Stack(frames, first);
        }
        if ((double) first.voxelCount() * frames.size() > Integer.MAX_VALUE) {
            throw new Refusal(CheckKind.TOO_LARGE, "the volume is past the limit of 2^31 voxels");
        }
        Vector3 step =
                frames.get(frames.size() - 1).position().minus(first.origin()).times(1.0 / (frames.size() - 1));
        double shearDegrees = Math.toDegrees(
                Math.acos(Math.min(1, step.unit().dot(first.stepZ().unit()))));
        if (!(shearDegrees <= SHEAR_TOLERANCE_DEGREES)) {
            throw new Refusal(
                    CheckKind.SHEARED_STACK,
                    "sheared stack: positions do not lie along the slice normal, as with a tilted gantry");
        }
        var grid = new Grid(first.nx(), first.ny(), frames.size(), first.origin(), first.stepX(), first.stepY(), step);
        for (int z = 0; z < frames.size(); z++) {
            if (frames.get(z).position().distanceTo(grid.position(0, 0, z)) > SPACING_TOLERANCE * step.length()) {
                throw unevenSpacing(frames);
            }
        }
        return new Stack(frames, grid);
    }

    /** For a volume that is read many times: it keeps compressed frames once they are decoded, for as long as the heap has room. */
    public Stack keepingDecodedFrames() {
        return new Stack(frames, grid, new ConcurrentHashMap<>());
    }

    /** Frame {@code z} is slice {@code z} of the grid. */
    public List<Frame> frames() {
        return frames;
    }

    @Override
    public Grid grid() {
        return grid;
    }

    @Override
    public Volume read(VoxelBox block) throws IOException {
        var volume = new Volume(grid.crop(block));
        Collection<List<Integer>> slicesByFile = IntStream.range(block.z0(), block.z1())
                .boxed()
                .sorted(Comparator.comparingInt(z -> frames.get(z).index()))
                .collect(Collectors.groupingBy(z -> frames.get(z).file().path()))
                .values();
        try {
            List.copyOf(slicesByFile).parallelStream().forEach(slices -> readSlices(slices, block, volume));
        } catch (UncheckedIOException e) {
            throw e.getCause() instanceof DicomException fault
                    ? new Refusal(CheckKind.UNDECODABLE_PIXELS, Causes.describe(fault))
                    : requireNonNull(e.getCause());
        }
        return volume;
    }

    /** Where each slice is a file, it is digested while it is still in the processor's cache. */
    @Override
    public <T> void digestSlices(SliceDigester<T> digester, ObjIntConsumer<List<T>> withFirstSlice) throws IOException {
        if (frames.stream().anyMatch(frame -> frame.index() > 0)) {
            VolumeSource.super.digestSlices(digester, withFirstSlice);
            return;
        }
        for (int first = 0; first < grid.nz(); first += SLICES_AT_ONCE) {
            withFirstSlice.accept(
                    ParallelTasks.all(IntStream.range(first, Math.min(grid.nz(), first + SLICES_AT_ONCE))
                            .<ParallelTasks.Task<T>>mapToObj(z ->
                                    () -> digester.digest(read(grid.all().slices(z, z + 1)), 0))
                            .toList()),
                    first);
        }
    }

    private void readSlices(List<Integer> slices, VoxelBox block, Volume target) {
        try (var reader = new FrameReader(frames.get(slices.get(0)).file())) {
            for (int z : slices) {
                Frame frame = frames.get(z);
                SignalScale scale = SignalScale.of(frame);
                var window = new FrameReader.Window(block.x0(), block.y0(), block.x1(), block.y1());
                int offset = target.grid().index(0, 0, z - block.z0());
                if (kept == null
                        || frame.file().syntax().isNative()
                        || reader.format().bitsAllocated() > 16) {
                    reader.read(frame.index(), window, scale.slope(), scale.intercept(), target.voxels(), offset);
                } else {
                    SoftReference<DecodedFrame> known = kept.get(z);
                    DecodedFrame decoded = known == null ? null : known.get();
                    if (decoded == null) {
                        decoded = DecodedFrame.read(reader, frame.index());
                        kept.put(z, new SoftReference<>(decoded));
                    }
                    decoded.copy(window, scale.slope(), scale.intercept(), target.voxels(), offset);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Refusal unevenSpacing(List<Frame> frames) {
        double[] gaps = IntStream.range(1, frames.size())
                .mapToDouble(z ->
                        frames.get(z).position().distanceTo(frames.get(z - 1).position()))
                .toArray();
        double usual = Arrays.stream(gaps).sorted().toArray()[(gaps.length - 1) / 2];
        int widest = IntStream.range(0, gaps.length)
                .boxed()
                .max(Comparator.comparingDouble(z -> gaps[z]))
                .orElseThrow();
        boolean multiples = Arrays.stream(gaps)
                .allMatch(
                        gap -> gap > usual / 2 && Math.abs(Math.IEEEremainder(gap, usual)) < SPACING_TOLERANCE * usual);
        if (multiples && gaps[widest] > 1.5 * usual) {
            int axis = frames.get(0).grid().stepZ().mainAxis();
            return new Refusal(
                    CheckKind.MISSING_SLICE,
                    "missing slice (uneven slice spacing): a gap of %s mm after %c = %s mm, where slices are %s mm apart"
                            .formatted(
                                    Decimals.brief(gaps[widest]),
                                    "xyz".charAt(axis),
                                    Decimals.fixed(frames.get(widest).position().get(axis), 1),
                                    Decimals.brief(usual)));
        }
        return new Refusal(
                CheckKind.UNEVEN_SPACING,
                "uneven slice spacing: slices are from %s to %s mm apart"
                        .formatted(
                                Decimals.brief(Arrays.stream(gaps).min().orElseThrow()), Decimals.brief(gaps[widest])));
    }
}
