package org.biolattice.analysis.phases;

import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.series.Frame;
import org.biolattice.volume.series.FrameKey;

/** One T1-weighted volume that may be a phase. Its frames are in slice order, but may yet have gaps. */
public final class Acquisition {
    /** Scanners adjust repetition and echo a little between series of one protocol. */
    private static final double TIMING_TOLERANCE = 0.12;

    private static final double WIDEST_TIMING_TOLERANCE = 0.3;

    private static final Pattern UNSUPPRESSED =
            Pattern.compile("\\b(no|non|ohne|sans|sin|without) ?(fs|fat ?sat)\\b|\\bnfs\\b");

    private final List<Frame> frames;
    private final int indexInSeries;
    private final int volumesInSeries;
    private final Description description;
    private final PatientBox bounds;
    private final Map<FrameKey, Double> starts = new EnumMap<>(FrameKey.class);

    Acquisition(List<Frame> frames, int indexInSeries, int volumesInSeries, SiteRules rules) {
        this.frames = List.copyOf(frames);
        this.indexInSeries = indexInSeries;
        this.volumesInSeries = volumesInSeries;
        this.description = Description.of(frames.get(0).attributes(), rules);
        this.bounds = PatientBox.around(Stream.of(frames.get(0), frames.get(frames.size() - 1))
                .flatMap(frame -> frame.grid().bounds().corners().stream())
                .toList());
    }

    public List<Frame> frames() {
        return frames;
    }

    public DataSet header() {
        return frames.get(0).attributes();
    }

    public String seriesInstanceUid() {
        return header().text(Tag.SERIES_INSTANCE_UID);
    }

    /** Tells it from the other volumes of its series: an instance's UID, and the frame's number after a slash. */
    public String firstImage() {
        return frames.get(0).file().sopInstanceUid() + "/" + (frames.get(0).index() + 1);
    }

    public int seriesNumber() {
        return header().integer(Tag.SERIES_NUMBER, 0);
    }

    /** For messages: "series 4", or "series 2, volume 3". */
    public String label() {
        return "series " + seriesNumber() + (volumesInSeries > 1 ? ", volume " + (indexInSeries + 1) : "");
    }

    public PatientBox bounds() {
        return bounds;
    }

    /** The key's least value over the frames; NaN unless all have it. */
    double start(FrameKey key) {
        return starts.computeIfAbsent(key, unused -> {
            double reference = key.of(frames.get(0));
            return reference
                    + frames.stream()
                            .mapToDouble(frame -> key.difference(key.of(frame), reference))
                            .min()
                            .orElseThrow();
        });
    }

    /** Whether its description puts it after the contrast. Within a series of several volumes, that says nothing. */
    public boolean saysPost() {
        return description.saysPost() && !sharesItsSeries();
    }

    Description description() {
        return description;
    }

    int indexInSeries() {
        return indexInSeries;
    }

    boolean sharesItsSeries() {
        return volumesInSeries > 1;
    }

    boolean namesContrastAgent() {
        return !Set.of("", "none", "no", "0")
                .contains(header().text(Tag.CONTRAST_BOLUS_AGENT).toLowerCase(Locale.ROOT));
    }

    /** Whether the two have the same contrast, so that their difference is enhancement, and show the same place. */
    boolean isComparableTo(Acquisition other) {
        return isComparableTo(other, TIMING_TOLERANCE);
    }

    /** The same, but for a "pre" that was set up by hand and a little differently. */
    boolean isNearlyComparableTo(Acquisition other) {
        return isComparableTo(other, WIDEST_TIMING_TOLERANCE);
    }

    public boolean hasTimingOf(Acquisition other) {
        return hasTimingOf(other, TIMING_TOLERANCE);
    }

    private boolean hasTimingOf(Acquisition other, double tolerance) {
        return isNear(
                        header().number(Tag.REPETITION_TIME, Double.NaN),
                        other.header().number(Tag.REPETITION_TIME, Double.NaN),
                        tolerance)
                && isNear(start(FrameKey.ECHO_TIME), other.start(FrameKey.ECHO_TIME), tolerance)
                && isNear(start(FrameKey.FLIP_ANGLE), other.start(FrameKey.FLIP_ANGLE), tolerance);
    }

    private boolean isComparableTo(Acquisition other, double tolerance) {
        return Plane.of(frames.get(0).grid()) == Plane.of(other.frames.get(0).grid())
                && bounds.overlap(other.bounds) > 0.5
                && hasTimingOf(other, tolerance)
                && isFatSuppressed() == other.isFatSuppressed()
                && saysUnsuppressed() == other.saysUnsuppressed()
                && isDerived() == other.isDerived();
    }

    public boolean hasMatrixOf(Acquisition other) {
        Grid own = frames.get(0).grid();
        Grid others = other.frames.get(0).grid();
        return own.all().equals(others.all()) && isNear(own.voxelMl(), others.voxelMl(), TIMING_TOLERANCE);
    }

    /**
     * How many phases after another this one is, by its number in the description or else its temporal position; NaN if
     * unknown.
     */
    public double phasesAfter(Acquisition first) {
        if (description.rank() >= 1 && !sharesItsSeries()) {
            return description.rank() - Math.max(0, Math.floor(first.description.rank()));
        }
        return seriesInstanceUid().equals(first.seriesInstanceUid())
                ? start(FrameKey.TEMPORAL_POSITION) - first.start(FrameKey.TEMPORAL_POSITION)
                : Double.NaN;
    }

    /** Whether nothing in the headers says which of the two came first. */
    public boolean isTiedWith(Acquisition other) {
        return !seriesInstanceUid().equals(other.seriesInstanceUid())
                && seriesNumber() == other.seriesNumber()
                && description.rank() == other.description.rank()
                && Stream.concat(
                                FrameKey.CLOCKS.stream(),
                                Stream.of(FrameKey.TEMPORAL_POSITION, FrameKey.ACQUISITION_NUMBER))
                        .noneMatch(key -> Math.abs(start(key) - other.start(key)) > 0);
    }

    boolean isDerived() {
        return frames.get(0).type().contains("DERIVED");
    }

    boolean isFatSuppressed() {
        return header().texts(Tag.SCAN_OPTIONS).stream().anyMatch(Set.of("FS", "SFS", "WE")::contains)
                || header().text(Tag.SPECTRALLY_SELECTED_SUPPRESSION).startsWith("FAT")
                || frames.get(0).type().stream().anyMatch(Set.of("WATER", "W")::contains);
    }

    private boolean saysUnsuppressed() {
        return UNSUPPRESSED.matcher(description.words()).find();
    }

    /** An absent value agrees with anything. */
    private static boolean isNear(double one, double other, double tolerance) {
        return !(Math.abs(one - other) > tolerance * Math.max(one, other));
    }
}
