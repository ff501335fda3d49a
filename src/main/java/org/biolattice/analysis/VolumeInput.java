package org.biolattice.analysis;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.analysis.breast.Phase;
import org.biolattice.analysis.lesion.GivenRegion;
import org.biolattice.volume.Check;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Refusal;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.nifti.NiftiImage;
import org.jspecify.annotations.Nullable;

/** NIfTI files as the phases of a run, or as given lesions. */
public final class VolumeInput implements Closeable {
    /** Converters put the repetition time where the interval belongs; no breast volume takes less than this. */
    private static final double SHORTEST_PHASE_SECONDS = 2;

    private static final int MOST_LABELS = 20;

    private final List<NiftiImage> images = new ArrayList<>();
    private final List<Phase> phases = new ArrayList<>();
    private final List<Check> checks = new ArrayList<>();

    private VolumeInput() {}

    /** Every volume of every file, in order. The interval between phases, if not given, is a lone file's own. */
    public static VolumeInput open(List<Path> files, @Nullable Duration interval) throws IOException {
        var input = new VolumeInput();
        try {
            for (Path file : files) {
                NiftiImage image = oriented(file);
                input.images.add(image);
                image.header().checks().forEach(check -> input.checks.add(check.about(name(file))));
                double stated = files.size() == 1 && image.header().secondsPerVolume() >= SHORTEST_PHASE_SECONDS
                        ? image.header().secondsPerVolume()
                        : 0;
                double seconds = interval == null ? stated : interval.toMillis() / 1000.0;
                for (VolumeSource volume : image.volumes()) {
                    int index = input.phases.size();
                    input.phases.add(new Phase(
                            "volume " + (index + 1), volume, null, seconds > 0 ? (index - 0.5) * seconds : null));
                }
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

    /** One region for each label above zero, in ascending order. */
    public static List<GivenRegion> regions(Path maskFile) throws IOException {
        List<Mask> labels = labels(maskFile);
        if (labels.isEmpty()) {
            throw notAMask(maskFile);
        }
        return labels.stream().<GivenRegion>map(GivenRegion.Voxels::new).toList();
    }

    /** The voxels of each label above zero, in ascending order. An empty mask has none. */
    public static List<Mask> labels(Path maskFile) throws IOException {
        try (NiftiImage image = oriented(maskFile)) {
            Volume labels = image.volumes().get(0).read(image.header().grid().all());
            double[] values = IntStream.range(0, labels.voxels().length)
                    .mapToDouble(labels::at)
                    .filter(value -> value != 0)
                    .distinct()
                    .limit(MOST_LABELS + 1)
                    .sorted()
                    .toArray();
            if (image.header().volumes() > 1
                    || values.length > MOST_LABELS
                    || Arrays.stream(values)
                            .anyMatch(value -> value < 0 || Math.abs(value - Math.rint(value)) > 1e-3)) {
                throw notAMask(maskFile);
            }
            return Arrays.stream(values)
                    .mapToObj(label ->
                            Mask.of(labels.grid(), i -> labels.at(i) == label).trimmed(0))
                    .toList();
        }
    }

    public List<Phase> phases() {
        return List.copyOf(phases);
    }

    public List<Check> checks() {
        return List.copyOf(checks);
    }

    @Override
    public void close() throws IOException {
        for (NiftiImage image : images) {
            image.close();
        }
    }

    private static NiftiImage oriented(Path file) throws IOException {
        try {
            NiftiImage image = NiftiImage.open(file);
            if (!image.header().isOriented()) {
                image.close();
                throw new Refusal(
                        "nifti-no-orientation", "it has neither qform nor sform, so a lesion's side would be a guess");
            }
            return image;
        } catch (Refusal refusal) {
            throw new Refusal(refusal.check().about(name(file)));
        }
    }

    private static Refusal notAMask(Path file) {
        return new Refusal(
                "not-a-mask",
                name(file) + " is not a mask: one volume, with 1 to " + MOST_LABELS
                        + " whole labels above zero, is needed");
    }

    private static String name(Path file) {
        return String.valueOf(file.getFileName());
    }
}
