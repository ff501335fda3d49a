package org.biolattice.cohort;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The lesion volumes in a column of a table, by patient ID. */
public final class PublishedVolumes {
    private static final List<String> USUAL_COLUMNS = List.of("FTV mL", "Volume mL");

    private final Map<String, Double> millilitres = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    private PublishedVolumes() {}

    /** A column that is named must be there; otherwise a usual one is taken, if any is. Of a patient's rows, the first counts. */
    public static PublishedVolumes read(Path file, @Nullable String column) throws IOException {
        var volumes = new PublishedVolumes();
        for (String name : column == null ? USUAL_COLUMNS : List.of(column)) {
            List<String> headers = List.of("Patient ID", name);
            Columns table = column == null
                    ? new Columns(file, headers, Columns.readIfPresent(file, headers))
                    : Columns.read(file, headers);
            for (Sheets.Row row : table.rows()) {
                if (!Columns.isBlank(row.cell(1)) && !row.cell(0).isEmpty()) {
                    volumes.millilitres.putIfAbsent(Columns.patientId(row.cell(0)), table.decimal(row, 1));
                }
            }
        }
        return volumes;
    }

    /** Tables write 0 or less for a volume that was not measured. */
    public Optional<Double> millilitresOf(String patientId) {
        return Optional.ofNullable(millilitres.get(Columns.patientId(patientId)))
                .filter(volume -> volume > 0);
    }
}
