package org.biolattice.analysis.diffusion;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.biolattice.analysis.phases.Acquisition;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.analysis.phases.SiteRules;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.pixels.PixelFormat;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.series.Frame;
import org.biolattice.volume.series.FrameKey;
import org.biolattice.volume.series.SignalScale;
import org.biolattice.volume.series.Stack;
import org.biolattice.volume.series.VolumeSplitter;

/** Finds a study's diffusion and T2-weighted series from their headers. */
public final class CompanionSeries {

    /** Fewer are a localizer's. */
    private static final int MIN_SLICES = 5;

    private final Companions.Builder found = new Companions.Builder();
    private final String frameOfReference;

    private CompanionSeries(String frameOfReference) {
        this.frameOfReference = frameOfReference;
    }

    /** Those among the series that are not phases of the dynamic runs. */
    public static Companions in(List<DicomFile> study, List<Acquisition> phases, SiteRules rules) {
        Set<String> dynamic =
                phases.stream().map(Acquisition::seriesInstanceUid).collect(Collectors.toSet());
        Map<Role, List<List<Frame>>> byRole = new EnumMap<>(Role.class);
        for (List<DicomFile> series : FileScan.groupBy(study, Tag.SERIES_INSTANCE_UID)) {
            DataSet header = series.get(0).header();
            if (SopClass.isMrImage(series.get(0).sopClassUid())
                    && !OwnResults.isOurs(header)
                    && !dynamic.contains(series.get(0).seriesInstanceUid())
                    && !SiteRules.finds(rules.exclude(), header)) {
                framesOf(series).stream()
                        .collect(Collectors.groupingBy(Role::of))
                        .forEach((role, frames) -> byRole.computeIfAbsent(role, key -> new ArrayList<>())
                                .add(frames));
            }
        }
        // Of two that are alike, the later is the repeat of one that failed.
        byRole.values().forEach(all -> all.sort(Comparator.comparingInt(frames -> -numberOf(frames))));
        var search = new CompanionSeries(phases.stream()
                .map(phase -> phase.header().text(Tag.FRAME_OF_REFERENCE_UID))
                .skip(1)
                .findFirst()
                .orElse(""));
        joined(byRole.getOrDefault(Role.DIFFUSION, List.of())).forEach(search::addWeighted);
        for (List<Frame> map : byRole.getOrDefault(Role.ADC_MAP, List.of())) {
            search.found.addMap(
                    uidOf(map.get(0)),
                    labelOf(map),
                    () -> asRescaled(search.volumesOf(map).get(0)));
        }
        byRole.getOrDefault(Role.T2, List.of()).stream()
                .map(CompanionSeries::oneKind)
                .filter(frames -> frames.size() >= MIN_SLICES)
                .sorted(Comparator.comparing(frames -> !Role.suppressesFat(frames.get(0))))
                .forEach(frames -> search.found.addT2(
                        uidOf(frames.get(0)),
                        labelOf(frames),
                        () -> search.volumesOf(frames).get(0)));
        return search.found.build();
    }

    /** Whether all are diffusion-weighted images that state their b-values, and some are above 0. */
    public static boolean areWeighted(List<Frame> frames) {
        return frames.stream().allMatch(frame -> FrameKey.B_VALUE.of(frame) >= 0 && Role.of(frame) != Role.ADC_MAP)
                && frames.stream().anyMatch(frame -> FrameKey.B_VALUE.of(frame) > 0);
    }

    public static boolean isWeighted(Frame frame) {
        return Role.of(frame) == Role.DIFFUSION;
    }

    private void addWeighted(List<Frame> frames) {
        found.addWeighted(frames.stream().map(CompanionSeries::uidOf).distinct().toList(), labelOf(frames), () -> {
            List<Diffusion.Weighted> images = new ArrayList<>();
            Map<List<Object>, List<Frame>> alike = frames.stream()
                    .collect(Collectors.groupingBy(
                            frame -> List.of(FrameKey.B_VALUE.of(frame), frame.type()),
                            LinkedHashMap::new,
                            Collectors.toList()));
            for (List<Frame> own : alike.values()) {
                volumesOf(own)
                        .forEach(volume -> images.add(new Diffusion.Weighted(FrameKey.B_VALUE.of(own.get(0)), volume)));
            }
            if (images.stream()
                    .anyMatch(image ->
                            !image.image().grid().matches(images.get(0).image().grid()))) {
                throw new Refusal(CheckKind.GRIDS_DIFFER, "its b-values do not have the same slices");
            }
            return images;
        });
    }

    private List<Stack> volumesOf(List<Frame> frames) throws IOException {
        String own = frames.get(0).attributes().text(Tag.FRAME_OF_REFERENCE_UID);
        if (!own.isEmpty() && !frameOfReference.isEmpty() && !own.equals(frameOfReference)) {
            throw new Refusal(
                    CheckKind.FRAMES_OF_REFERENCE_DIFFER, "it has another frame of reference than the dynamic run");
        }
        List<Stack> volumes = new ArrayList<>();
        for (List<Frame> volume : new VolumeSplitter(null).split(frames).value()) {
            volumes.add(Stack.of(volume));
        }
        return volumes;
    }

    /** Some scanners give each b-value a series of its own. Those are one scan if they have one place and one echo time. */
    private static List<List<Frame>> joined(List<List<Frame>> series) {
        Map<Object, List<Frame>> scans = new LinkedHashMap<>();
        for (List<Frame> frames : series) {
            Frame first = frames.get(0);
            boolean single =
                    frames.stream().map(FrameKey.B_VALUE::of).distinct().count() == 1
                            && frames.stream().allMatch(Frame::hasGeometry);
            Object scan = single
                    ? List.of(
                            PatientBox.around(
                                    frames.stream().map(Frame::position).toList()),
                            FrameKey.ECHO_TIME.of(first),
                            first.grid().all())
                    : uidOf(first);
            scans.computeIfAbsent(scan, key -> new ArrayList<>()).addAll(frames);
        }
        return List.copyOf(scans.values());
    }

    /** Of Dixon's several, the one without fat; of several echoes, the longest. */
    private static List<Frame> oneKind(List<Frame> frames) {
        return Collections.max(
                frames.stream()
                        .collect(Collectors.groupingBy(
                                frame -> frame.type() + " " + FrameKey.ECHO_TIME.of(frame),
                                TreeMap::new,
                                Collectors.toList()))
                        .values(),
                Comparator.<List<Frame>, Boolean>comparing(kind -> Role.suppressesFat(kind.get(0)))
                        .thenComparingDouble(kind -> FrameKey.ECHO_TIME.of(kind.get(0))));
    }

    /** A map's unit goes with its rescale slope, and not with Philips' scale of the signal. */
    private static VolumeSource asRescaled(Stack map) {
        Frame first = map.frames().get(0);
        double factor = first.slope() / SignalScale.of(first).slope();
        return VolumeSource.computed(
                map.grid(), block -> Resampling.onto(block, map).times(factor));
    }

    /** A series that cannot be read has been reported with the phases. */
    private static List<Frame> framesOf(List<DicomFile> series) {
        try {
            return Frame.of(series.stream()
                    .filter(file -> PixelFormat.hasPixels(file.header()))
                    .toList());
        } catch (DicomException damaged) {
            return List.of();
        }
    }

    private static String uidOf(Frame frame) {
        return frame.file().seriesInstanceUid();
    }

    private static int numberOf(List<Frame> frames) {
        return frames.get(0).attributes().integer(Tag.SERIES_NUMBER, 0);
    }

    private static String labelOf(List<Frame> frames) {
        return "series " + numberOf(frames);
    }
}
