package org.biolattice.analysis.phases;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.volume.VolumeImage;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.formats.ImageFiles;
import org.biolattice.volume.nifti.NiftiImage;
import org.jspecify.annotations.Nullable;

/** NIfTI, NRRD or MetaImage files as the phases of a run. */
public final class VolumeInput implements Closeable {
    /** Converters put the repetition time where the interval belongs; no breast volume takes less than this. */
    private static final double SHORTEST_PHASE_SECONDS = 2;

    private static final Pattern DIGITS = Pattern.compile("\\d+");

    private final List<VolumeImage> images = new ArrayList<>();
    private final List<Phase> phases = new ArrayList<>();
    private final List<Check> checks = new ArrayList<>();

    private final List<Path> files;

    private VolumeInput(List<Path> files) {
        this.files = List.copyOf(files);
    }

    /** Every volume of every file, in order. The interval between phases, if not given, is that of their sidecars, or a lone file's own. */
    public static VolumeInput open(List<Path> files, @Nullable Duration interval) throws IOException {
        var input = new VolumeInput(files);
        List<Double> starts = new ArrayList<>();
        try {
            for (Path file : inNumberOrder(files, input.checks)) {
                VolumeImage image = oriented(file);
                input.images.add(image);
                starts.addAll(Sidecars.starts(file, image, files.size() == 1));
                image.checks().forEach(check -> input.checks.add(check.about(name(file))));
                double stated = files.size() == 1 && image.secondsPerVolume() >= SHORTEST_PHASE_SECONDS
                        ? image.secondsPerVolume()
                        : 0;
                double seconds = interval == null ? stated : interval.toMillis() / 1000.0;
                for (VolumeSource volume : image.volumes()) {
                    int index = input.phases.size();
                    input.phases.add(new Phase(
                            "volume " + (index + 1), volume, null, seconds > 0 ? (index - 0.5) * seconds : null));
                }
            }
            if (interval == null && starts.size() == input.phases.size()) {
                input.timeBySidecars(starts);
            }
            return input;
        } catch (IOException e) {
            input.close();
            throw e;
        }
    }

    /**
     * Times the phases by when each began, in seconds after the first. As with DICOM that records no injection, the
     * count starts with the first post-contrast phase. Times that do not fit the phases are left out.
     */
    public void time(List<Double> starts) {
        if (starts.size() == phases.size() && starts.size() > 2) {
            double duration = starts.get(2) - starts.get(1);
            for (int i = 1; i < phases.size(); i++) {
                Phase phase = phases.get(i);
                phases.set(
                        i,
                        new Phase(phase.label(), phase.volume(), null, starts.get(i) - starts.get(1) + duration / 2));
            }
        }
    }

    private void timeBySidecars(List<Double> clock) {
        List<Double> starts = clock.stream()
                .map(start -> Sidecars.secondsBetween(clock.get(0), start))
                .toList();
        DoubleSummaryStatistics steps = IntStream.range(1, starts.size())
                .mapToDouble(i -> starts.get(i) - starts.get(i - 1))
                .summaryStatistics();
        if (steps.getMin() >= SHORTEST_PHASE_SECONDS) {
            time(starts);
        } else if (steps.getMin() <= -SHORTEST_PHASE_SECONDS) {
            checks.add(Check.warning(
                    CheckKind.ORDER_IN_DOUBT,
                    "by the times in their JSON sidecars, the files are not in the order in which they were scanned"));
        }
    }

    public List<Path> files() {
        return files;
    }

    public List<Phase> phases() {
        return List.copyOf(phases);
    }

    public List<Check> checks() {
        return List.copyOf(checks);
    }

    @Override
    public void close() throws IOException {
        for (VolumeImage image : images) {
            image.close();
        }
    }

    public static VolumeImage oriented(Path file) throws IOException {
        try {
            VolumeImage image = ImageFiles.open(file);
            if (!image.isOriented()) {
                image.close();
                throw new Refusal(
                        CheckKind.NIFTI_NO_ORIENTATION,
                        (image instanceof NiftiImage
                                        ? "it has neither qform nor sform"
                                        : "its header gives no directions in the patient")
                                + ", so a lesion's side would be a guess");
            }
            return image;
        } catch (Refusal refusal) {
            throw new Refusal(refusal.check().about(name(file)));
        }
    }

    /** A shell sorts post10 before post2. Files that differ only in a number, and come in that order, are put right. */
    private static List<Path> inNumberOrder(List<Path> files, List<Check> checks) {
        List<Path> later = files.subList(1, files.size());
        Function<Path, String> padded = file -> DIGITS.matcher(file.toString())
                .replaceAll(digits -> "0".repeat(Math.max(0, 20 - digits.group().length())) + digits.group());
        List<Path> counted = later.stream().sorted(Comparator.comparing(padded)).toList();
        if (counted.equals(later)
                || !later.equals(later.stream().sorted().toList())
                || later.stream()
                                .map(file -> DIGITS.matcher(file.toString()).replaceAll(""))
                                .distinct()
                                .count()
                        > 1) {
            return files;
        }
        checks.add(Check.info(CheckKind.FILE_ORDER, "the files came in alphabetical order")
                .fixedBy("they were taken in the order of their numbers"));
        return Stream.concat(Stream.of(files.get(0)), counted.stream()).toList();
    }

    private static String name(Path file) {
        return String.valueOf(file.getFileName());
    }
}
