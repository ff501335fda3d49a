package org.biolattice.analysis.phases;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.biolattice.files.Folders;
import org.biolattice.files.JsonFiles;
import org.biolattice.volume.VolumeImage;

/** The times in the JSON files that dcm2niix writes beside its NIfTI. */
public final class Sidecars {
    private static final Pattern CLOCK = Pattern.compile("(?:.*T)?(\\d\\d?):(\\d\\d?):(\\d\\d?(?:\\.\\d+)?).*");
    private static final double DAY_SECONDS = 86_400;

    private Sidecars() {}

    public static Path of(Path image) {
        return image.resolveSibling(Folders.nameOf(image).replaceFirst("(?i)\\.nii(\\.gz)?$", "") + ".json");
    }

    /** When each volume of a file began, in seconds of the day; empty if its sidecar does not say. A lone file needs no time of day. */
    static List<Double> starts(Path file, VolumeImage image, boolean alone) {
        JsonNode sidecar;
        try {
            sidecar = JsonFiles.read(of(file), JsonNode.class, "a sidecar");
        } catch (IOException none) {
            return List.of();
        }
        Matcher clock = CLOCK.matcher(sidecar.path("AcquisitionTime")
                .asText(sidecar.path("AcquisitionDateTime").asText()));
        int count = image.volumes().size();
        JsonNode listed =
                sidecar.has("FrameTimesStart") ? sidecar.path("FrameTimesStart") : sidecar.path("VolumeTiming");
        if ((!alone && !clock.matches()) || (alone && listed.size() != count)) {
            return List.of();
        }
        double start = alone
                ? 0
                : 3600 * Double.parseDouble(clock.group(1))
                        + 60 * Double.parseDouble(clock.group(2))
                        + Double.parseDouble(clock.group(3));
        return IntStream.range(0, count)
                .mapToObj(
                        i -> start + (listed.size() == count ? listed.get(i).asDouble() : i * image.secondsPerVolume()))
                .toList();
    }

    /** Across midnight too. */
    static double secondsBetween(double earlier, double later) {
        return Math.IEEEremainder(later - earlier, DAY_SECONDS);
    }
}
