package org.biolattice.analysis.phases;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.pixels.PixelFormat;
import org.biolattice.text.Causes;
import org.biolattice.volume.Plane;
import org.biolattice.volume.series.Frame;
import org.biolattice.volume.series.FrameKey;
import org.biolattice.volume.series.Segments;
import org.biolattice.volume.series.VolumeSplitter;
import org.jspecify.annotations.Nullable;

/** Turns one series into the acquisitions that it holds, or says why it holds none. */
final class SeriesReader {
    /** Fewer slices cannot cover a breast: a localizer or a test bolus. */
    private static final int FEWEST_SLICES = 8;

    private static final int SLAB_GAP_SLICES = 3;

    /**
     * @param objection why some or all of the series was left out; empty if nothing was
     * @param fault set if the series might have been a phase, but is broken
     */
    record Outcome(
            List<Acquisition> acquisitions,
            String objection,
            @Nullable Check fault,
            List<Check> checks) {}

    private SeriesReader() {}

    static Outcome read(List<DicomFile> series, SiteRules rules, boolean lenient) throws IOException {
        DataSet header = series.get(0).header();
        if (!SopClass.isMrImage(series.get(0).sopClassUid())) {
            return new Outcome(
                    List.of(),
                    Segments.isSegmentation(header)
                            ? "a segmentation that was not chosen as the lesions"
                            : "not an MR image (modality " + header.text(Tag.MODALITY) + ")",
                    null,
                    List.of());
        }
        String label = "series " + header.integer(Tag.SERIES_NUMBER, 0);
        List<Check> checks = new ArrayList<>();
        Set<String> objections = new LinkedHashSet<>();
        try {
            // A series may mix kinds of image, such as Dixon's four, or a reference image with its slices.
            Map<List<Object>, List<Frame>> kinds = new LinkedHashMap<>();
            Map<List<Object>, Optional<String>> verdicts = new HashMap<>();
            for (Frame frame : Frame.of(series.stream()
                    .filter(file -> PixelFormat.hasPixels(file.header()))
                    .toList())) {
                List<Object> kind = List.of(
                        frame.type(),
                        frame.attributes().text(Tag.SERIES_DESCRIPTION),
                        FrameKey.ECHO_TIME.of(frame) > 30);
                verdicts.computeIfAbsent(kind, key -> ImageFilter.objection(frame, rules, lenient))
                        .ifPresentOrElse(
                                objections::add,
                                () -> kinds.computeIfAbsent(List.of(frame.type()), key -> new ArrayList<>())
                                        .add(frame));
            }
            List<Acquisition> acquisitions = new ArrayList<>();
            for (List<Frame> frames : kinds.values()) {
                if (frames.size() < FEWEST_SLICES && kinds.size() > 1) {
                    objections.add("too few slices");
                    continue;
                }
                for (List<Frame> slab : slabs(firstEcho(frames))) {
                    List<List<Frame>> volumes =
                            new VolumeSplitter(null).split(slab).addingTo(checks);
                    IntStream.range(0, volumes.size())
                            .forEach(i -> acquisitions.add(new Acquisition(volumes.get(i), i, volumes.size(), rules)));
                }
            }
            return new Outcome(
                    acquisitions,
                    objections.isEmpty() && acquisitions.isEmpty() ? "no pixel data" : String.join("; ", objections),
                    null,
                    checks.stream().map(check -> check.about(label)).toList());
        } catch (Refusal refusal) {
            return broken(series, refusal.check(), label);
        } catch (DicomException e) {
            return broken(series, Check.error(CheckKind.UNDECODABLE_PIXELS, Causes.describe(e)), label);
        }
    }

    static boolean isThickEnough(Acquisition acquisition) {
        return acquisition.frames().size() >= FEWEST_SLICES;
    }

    private static Outcome broken(List<DicomFile> series, Check fault, String label) {
        int frames = series.stream()
                .mapToInt(file -> file.header().integer(Tag.NUMBER_OF_FRAMES, 1))
                .sum();
        return new Outcome(List.of(), fault.message(), frames >= FEWEST_SLICES ? fault.about(label) : null, List.of());
    }

    /** Of a multi-echo acquisition, the shortest echo is the most T1-weighted. */
    private static List<Frame> firstEcho(List<Frame> frames) {
        double shortest =
                frames.stream().mapToDouble(FrameKey.ECHO_TIME::of).min().orElseThrow();
        return frames.stream()
                .filter(frame -> !(FrameKey.ECHO_TIME.of(frame) > 1.2 * shortest))
                .toList();
    }

    /** One sagittal series may hold a slab for each breast: two stacks that are well apart, on either side of the midline in every phase. */
    private static List<List<Frame>> slabs(List<Frame> frames) {
        if (!frames.stream().allMatch(Frame::hasGeometry)
                || Plane.of(frames.get(0).grid()) != Plane.SAGITTAL) {
            return List.of(frames);
        }
        List<List<Frame>> positions = VolumeSplitter.byPosition(frames);

        IntToDoubleFunction gapBefore = i -> positions
                .get(i)
                .get(0)
                .position()
                .distanceTo(positions.get(i - 1).get(0).position());
        int half = IntStream.range(1, positions.size())
                .boxed()
                .max(Comparator.comparingDouble(gapBefore::applyAsDouble))
                .orElse(0);
        if (Math.min(half, positions.size() - half) < FEWEST_SLICES
                || gapBefore.applyAsDouble(half) <= SLAB_GAP_SLICES * gapBefore.applyAsDouble(1)
                || positions.get(half).get(0).position().x()
                                * positions.get(half - 1).get(0).position().x()
                        > 0) {
            return List.of(frames);
        }
        return Stream.of(positions.subList(0, half), positions.subList(half, positions.size()))
                .map(slab -> slab.stream().flatMap(List::stream).toList())
                .toList();
    }
}
