package org.biolattice.cohort;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** When each patient's phases were scanned, from the table that MAMA-MIA keeps beside its images. */
public final class AcquisitionTimes {
    public static final AcquisitionTimes NONE = new AcquisitionTimes(Map.of());

    private static final String TABLE = "clinical_and_imaging_info";
    private static final Pattern LIST = Pattern.compile("\\[\\s*(\\d+(\\.\\d+)?\\s*,\\s*)+\\d+(\\.\\d+)?\\s*]");

    /** From the ID's folder up to the collection's: ID, images, and the collection. */
    private static final int LEVELS = 3;

    private final Map<String, List<Double>> seconds;

    private AcquisitionTimes(Map<String, List<Double>> seconds) {
        this.seconds = seconds;
    }

    /** Looks in the folder and the two above it, so that one patient's folder has her times too. */
    public static AcquisitionTimes near(Path folder) throws IOException {
        Path place = folder.toAbsolutePath().normalize();
        for (int level = 0; level < LEVELS && place != null; level++, place = place.getParent()) {
            for (String extension : List.of(".xlsx", ".csv")) {
                if (Files.isRegularFile(place.resolve(TABLE + extension))) {
                    return read(place.resolve(TABLE + extension));
                }
            }
        }
        return NONE;
    }

    /** Seconds after the pre-contrast phase, which comes first. Empty if the table has none that rise. */
    public List<Double> of(String patientId) {
        return seconds.getOrDefault(patientId, List.of());
    }

    private static AcquisitionTimes read(Path file) throws IOException {
        Map<String, List<Double>> seconds = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (Sheets.Row row : Columns.readIfPresent(file, List.of("patient_id", "acquisition_times"))) {
            if (LIST.matcher(row.cell(1)).matches()) {
                List<Double> times = Arrays.stream(
                                row.cell(1).replaceAll("[\\[\\] ]", "").split(",", -1))
                        .map(Double::valueOf)
                        .toList();
                if (IntStream.range(1, times.size()).allMatch(i -> times.get(i) > times.get(i - 1))) {
                    seconds.put(Columns.patientId(row.cell(0)), times);
                }
            }
        }
        return new AcquisitionTimes(seconds);
    }
}
