package org.biolattice.volume.series;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.pixels.PixelFormat;
import org.biolattice.volume.nifti.NiftiType;
import org.jspecify.annotations.Nullable;

/** One DICOM series, or several in a given order, as volumes on one grid. Anything less regular is refused. */
public record Series(List<Stack> volumes, List<Check> checks) {

    public static Series of(List<List<DicomFile>> series, @Nullable FrameKey order) throws IOException {
        return of(series, order, frame -> true);
    }

    /** Of the wanted frames alone. */
    public static Series of(List<List<DicomFile>> series, @Nullable FrameKey order, Predicate<Frame> wanted)
            throws IOException {
        List<Check> checks = new ArrayList<>();
        List<List<Frame>> volumes = new ArrayList<>();
        for (List<DicomFile> files : series) {
            List<Frame> frames = Frame.of(files).stream().filter(wanted).toList();
            if (frames.isEmpty()) {
                throw new Refusal(CheckKind.MIXED_IMAGE_TYPES, "a series has no image of the wanted type");
            }
            volumes.addAll(new VolumeSplitter(order).split(frames).addingTo(checks));
        }
        if (volumes.stream().mapToInt(List::size).distinct().count() > 1) {
            throw new Refusal(
                    CheckKind.SHORT_PHASE,
                    "incomplete time point: the volumes have unequal numbers of images, "
                            + volumes.stream().map(List::size).distinct().toList());
        }
        List<Stack> stacks = new ArrayList<>();
        for (List<Frame> frames : volumes) {
            stacks.add(Stack.of(frames));
            if (!stacks.get(0).grid().matches(stacks.get(stacks.size() - 1).grid())) {
                throw new Refusal(CheckKind.GRIDS_DIFFER, "the volumes do not lie on one grid");
            }
        }
        if (volumes.stream().flatMap(List::stream).anyMatch(Frame::isLossy)) {
            checks.add(Check.warning(CheckKind.LOSSY_COMPRESSION, "lossy compression has changed the pixel values"));
        }
        return new Series(stacks, checks);
    }

    public DataSet header() {
        return volumes.get(0).frames().get(0).attributes();
    }

    /** A 16-bit integer where the headers promise that every value fits one, and otherwise float. */
    public NiftiType narrowestType() throws DicomException {
        double lowest = 0;
        double highest = 0;
        for (Frame frame :
                volumes.stream().flatMap(volume -> volume.frames().stream()).toList()) {
            PixelFormat format = PixelFormat.of(frame.file().header());
            SignalScale scale = SignalScale.of(frame);
            if (format.floating() || scale.slope() != 1 || scale.intercept() != Math.rint(scale.intercept())) {
                return NiftiType.FLOAT32;
            }
            double levels = Math.pow(2, format.bitsStored());
            double least = scale.intercept() - (format.signed() ? levels / 2 : 0);
            lowest = Math.min(lowest, least);
            highest = Math.max(highest, least + levels - 1);
        }
        return lowest >= Short.MIN_VALUE && highest <= Short.MAX_VALUE
                ? NiftiType.INT16
                : lowest >= 0 && highest <= 0xFFFF ? NiftiType.UINT16 : NiftiType.FLOAT32;
    }

    /** The usual interval between volumes, or 0 if no clock tells. The median ignores the pause for an injection. */
    public double secondsPerVolume() {
        for (FrameKey clock : FrameKey.CLOCKS) {
            double[] intervals = IntStream.range(1, volumes.size())
                    .mapToDouble(i -> clock.secondsBetween(
                            clock.of(volumes.get(i - 1).frames().get(0)),
                            clock.of(volumes.get(i).frames().get(0))))
                    .sorted()
                    .toArray();
            if (intervals.length > 0 && Arrays.stream(intervals).allMatch(interval -> interval > 0)) {
                return intervals[(intervals.length - 1) / 2];
            }
        }
        return 0;
    }
}
