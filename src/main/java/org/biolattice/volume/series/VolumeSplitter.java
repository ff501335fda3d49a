package org.biolattice.volume.series;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.pixels.FrameReader;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Vector3;
import org.jspecify.annotations.Nullable;

/** Sorts the frames of one series into volumes: one, or several at the same positions. */
public final class VolumeSplitter {
    private static final double SAME_POSITION_MM = 0.05;

    private final List<FrameKey> keys;

    /** With no order asked for, volumes are in time order or, failing that, in the order of whatever tells them apart. */
    public VolumeSplitter(@Nullable FrameKey order) {
        this.keys = order == null ? List.of(FrameKey.values()) : List.of(order);
    }

    /** Each volume's frames are sorted along the slice normal. A volume may lack slices; {@link Stack} notices. */
    public Checked<List<List<Frame>>> split(List<Frame> frames) throws IOException {
        requireAlike(frames);
        List<List<Frame>> positions = withoutDuplicates(byPosition(frames));
        int dropped = frames.size() - positions.stream().mapToInt(List::size).sum();
        return new Checked<>(
                volumesOf(positions),
                dropped == 0
                        ? List.of()
                        : List.of(Check.info(CheckKind.DUPLICATES, dropped + " duplicate images")
                                .fixedBy("each was used once")));
    }

    private List<List<Frame>> volumesOf(List<List<Frame>> positions) throws IOException {
        int most = positions.stream().mapToInt(List::size).max().orElseThrow();
        if (most == 1) {
            return List.of(positions.stream().map(position -> position.get(0)).toList());
        }
        return positions.stream().allMatch(position -> position.size() == most)
                ? byRank(positions)
                : byClusters(positions, most);
    }

    /** Frames at the same depth along the normal, in order of depth. */
    public static List<List<Frame>> byPosition(List<Frame> frames) {
        Vector3 normal = frames.get(0).grid().stepZ().unit();
        TreeMap<Double, List<Frame>> positions = new TreeMap<>();
        for (Frame frame : frames) {
            double depth = frame.position().dot(normal);
            Double near = positions.ceilingKey(depth - SAME_POSITION_MM);
            positions
                    .computeIfAbsent(
                            near != null && near <= depth + SAME_POSITION_MM ? near : depth, key -> new ArrayList<>())
                    .add(frame);
        }
        return new ArrayList<>(positions.values());
    }

    private static void requireAlike(List<Frame> frames) throws Refusal {
        Frame first = frames.get(0);
        for (Frame frame : frames) {
            if (frame.type().contains("MOSAIC")) {
                throw new Refusal(
                        CheckKind.MOSAIC, "a Siemens mosaic, with many slices in one picture, cannot be unpacked");
            }
            if (frame.attributes().integer(Tag.SAMPLES_PER_PIXEL, 1) != 1
                    || frame.attributes().text(Tag.PHOTOMETRIC_INTERPRETATION).startsWith("PALETTE")) {
                throw new Refusal(CheckKind.COLOUR, "colour images do not form a volume");
            }
            if (!frame.hasGeometry()) {
                throw new Refusal(CheckKind.NO_GEOMETRY, "an image has no position, orientation or pixel spacing");
            }
            if (!frame.isParallelTo(first)) {
                throw new Refusal(CheckKind.MIXED_ORIENTATION, "mixed orientations: the images are not parallel");
            }
        }
        Grid grid = first.grid();
        for (Frame frame : frames) {
            Grid other = frame.grid();
            if (!grid.all().equals(other.all())
                    || IntStream.range(0, 2)
                            .anyMatch(axis -> Math.abs(other.spacingMm(axis) / grid.spacingMm(axis) - 1) > 1e-3)) {
                throw new Refusal(CheckKind.MIXED_SIZES, "the images differ in matrix or pixel spacing");
            }
        }
    }

    private List<List<Frame>> withoutDuplicates(List<List<Frame>> positions) throws IOException {
        boolean uneven = positions.stream().mapToInt(List::size).distinct().count() > 1;
        List<List<Frame>> kept = new ArrayList<>();

        for (List<Frame> position : positions) {
            // Only frames that no header tells apart are compared by their pixels. A copy may have been renumbered.
            Map<List<Double>, List<Frame>> alike = new HashMap<>();
            List<Frame> distinct = new ArrayList<>();
            for (Frame frame : position) {
                List<Double> identity = Arrays.stream(FrameKey.values())
                        .filter(key -> !uneven || key != FrameKey.INSTANCE_NUMBER)
                        .map(key -> key.of(frame))
                        .toList();
                List<Frame> twins = alike.computeIfAbsent(identity, key -> new ArrayList<>());
                if (!isCopy(frame, twins)) {
                    twins.add(frame);
                    distinct.add(frame);
                }
            }
            kept.add(distinct);
        }

        return kept;
    }

    private static boolean isCopy(Frame frame, List<Frame> others) throws IOException {
        for (Frame other : others) {
            try (var one = new FrameReader(frame.file());
                    var two = new FrameReader(other.file())) {
                if (Arrays.equals(one.read(frame.index()), two.read(other.index()))) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Every position has as many frames, so the n-th at each makes the n-th volume, however times vary within it. */
    private List<List<Frame>> byRank(List<List<Frame>> positions) throws Refusal {
        List<Frame> all = positions.stream().flatMap(List::stream).toList();
        if (all.stream().map(Frame::type).distinct().count() > 1) {
            var types = new TreeSet<String>();
            all.forEach(frame -> types.add(String.join("\\", frame.type())));
            throw new Refusal(
                    CheckKind.MIXED_IMAGE_TYPES,
                    "several image types at each position, not time points: " + String.join(", ", types));
        }
        Comparator<Frame> order = Comparator.comparingInt(frame -> 0);
        for (FrameKey key : keys) {
            // A key that is shared by some volumes, such as a b-value, must not reorder them unless it is asked for.
            boolean incidental = keys.size() > 1
                    && key == FrameKey.B_VALUE
                    && positions.get(0).stream().mapToDouble(key::of).distinct().count()
                            < positions.get(0).size();
            if (!incidental && all.stream().noneMatch(frame -> Double.isNaN(key.of(frame)))) {
                order = order.thenComparing(cached(key, all));
            } else if (keys.size() == 1) {
                throw new Refusal(
                        CheckKind.AMBIGUOUS_ORDER,
                        "the images cannot be sorted by " + key.label() + ", which they do not all have");
            }
        }
        if (keys.size() == 1) {
            order = order.thenComparingDouble(FrameKey.INSTANCE_NUMBER::of);
        }
        for (List<Frame> position : positions) {
            position.sort(order);
            for (int i = 1; i < position.size(); i++) {
                if (order.compare(position.get(i - 1), position.get(i)) == 0) {
                    throw new Refusal(
                            CheckKind.AMBIGUOUS_ORDER,
                            "different images at one position have the same times and numbers, so their order is unknown");
                }
            }
        }
        return IntStream.range(0, positions.get(0).size())
                .mapToObj(rank ->
                        positions.stream().map(position -> position.get(rank)).toList())
                .toList();
    }

    private static Comparator<Frame> cached(FrameKey key, List<Frame> frames) {
        double reference = key.of(frames.get(0));
        IdentityHashMap<Frame, Double> values = new IdentityHashMap<>();
        frames.forEach(frame -> values.put(frame, key.difference(key.of(frame), reference)));
        return Comparator.comparingDouble(frame -> requireNonNull(values.get(frame)));
    }

    /** Some volumes lack slices, so rank says nothing; a key's values must fall into one clear cluster for each volume. */
    private List<List<Frame>> byClusters(List<List<Frame>> positions, int volumeCount) throws Refusal {
        List<Frame> all = positions.stream().flatMap(List::stream).toList();
        for (FrameKey key : keys) {
            double reference = key.of(all.get(0));
            ToDoubleFunction<Frame> value = frame -> key.difference(key.of(frame), reference);
            double[] sorted = all.stream().mapToDouble(value).sorted().toArray();
            double[] starts = key == FrameKey.INSTANCE_NUMBER && !all.get(0).isOfMultiFrameObject()
                    ? IntStream.range(1, volumeCount)
                            .mapToDouble(i -> sorted[0] + (double) i * positions.size())
                            .toArray()
                    : startsAfterWidestGaps(sorted, volumeCount - 1);
            Map<Long, List<Frame>> volumes = all.stream()
                    .collect(Collectors.groupingBy(
                            frame -> {
                                double own = value.applyAsDouble(frame);
                                return Arrays.stream(starts)
                                        .filter(start -> own >= start)
                                        .count();
                            },
                            TreeMap::new,
                            Collectors.toList()));
            if (!Double.isNaN(sorted[sorted.length - 1])
                    && volumes.size() == volumeCount
                    && volumes.values().stream()
                            .allMatch(volume -> byPosition(volume).size() == volume.size())) {
                return List.copyOf(volumes.values());
            }
        }
        throw new Refusal(CheckKind.SHORT_PHASE, "incomplete time point: positions have unequal numbers of images");
    }

    /** Empty unless that many gaps are clearly wider than the rest. */
    private static double[] startsAfterWidestGaps(double[] sorted, int count) {
        double[] gaps = IntStream.range(1, sorted.length)
                .mapToDouble(i -> sorted[i] - sorted[i - 1])
                .sorted()
                .toArray();
        double narrowestChosen = gaps[gaps.length - count];
        if (!(narrowestChosen > 1.5 * (gaps.length > count ? gaps[gaps.length - count - 1] : 0))) {
            return new double[0];
        }
        return IntStream.range(1, sorted.length)
                .filter(i -> sorted[i] - sorted[i - 1] >= narrowestChosen)
                .mapToDouble(i -> sorted[i])
                .toArray();
    }
}
