package org.biolattice.cohort;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.biolattice.analysis.lesion.GivenRegion;
import org.biolattice.analysis.lesion.Outline;
import org.biolattice.dicom.Causes;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;

/** Lesion boxes by patient ID, in voxels as the Duke collection's are, or in millimetres. A patient may have several rows. */
public final class BoxTable {
    private static final List<String> HEADERS =
            List.of("Patient ID", "Start Row", "End Row", "Start Column", "End Column", "Start Slice", "End Slice");

    private static final List<String> MILLIMETRE_HEADERS = List.of("Patient ID", "X0", "Y0", "Z0", "X1", "Y1", "Z1");

    /** Programs write 47 as 47.0, 47,00 or 4.7E+01. Three decimals alone could be thousands, and are refused. */
    private static final Pattern NUMBER =
            Pattern.compile("'?(?!\\d+[.,]\\d{3}$)(\\+?\\d{1,6}(?:[.,]\\d{0,20})?(?:[eE]\\+?0*\\d)?)");

    private final Map<String, List<GivenRegion.Boxed>> boxes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    private BoxTable() {}

    /** Reads xlsx or CSV. A row with no numbers at all is a note, or a patient without a box. */
    public static BoxTable read(Path file) throws IOException {
        Columns table = Columns.readAny(file, List.of(HEADERS, MILLIMETRE_HEADERS));
        var result = new BoxTable();
        for (Sheets.Row row : table.rows()) {
            if (!row.cells().stream().skip(1).allMatch(Columns::isBlank)) {
                if (row.cell(0).isEmpty()) {
                    throw table.fault(row, "a box has no patient ID");
                }
                GivenRegion.Boxed box =
                        table.headers().equals(HEADERS) ? voxelBox(table, row) : millimetreBox(table, row);
                List<GivenRegion.Boxed> own =
                        result.boxes.computeIfAbsent(Columns.patientId(row.cell(0)), id -> new ArrayList<>());
                if (!own.contains(box)) {
                    own.add(box);
                }
            }
        }
        if (result.boxes.isEmpty()) {
            throw new TableException(file, "the table holds no boxes");
        }
        return result;
    }

    /** Empty for a patient who is not listed. Letter case does not matter. */
    public List<GivenRegion.Boxed> boxesOf(String patientId) {
        return List.copyOf(boxes.getOrDefault(Columns.patientId(patientId), List.of()));
    }

    public Set<String> patientIds() {
        return Collections.unmodifiableSet(boxes.keySet());
    }

    /** Any two opposite corners will do. */
    private static GivenRegion.Box millimetreBox(Columns table, Sheets.Row row) throws TableException {
        var first = new Vector3(table.decimal(row, 1), table.decimal(row, 2), table.decimal(row, 3));
        var second = new Vector3(table.decimal(row, 4), table.decimal(row, 5), table.decimal(row, 6));
        return new GivenRegion.Box(PatientBox.around(List.of(first, second)), Outline.Source.TABLE);
    }

    private static GivenRegion.TableBox voxelBox(Columns table, Sheets.Row row) throws TableException {
        int[] bounds = new int[6];
        for (int column = 1; column < HEADERS.size(); column++) {
            Matcher number = NUMBER.matcher(row.cell(column));
            double value = number.matches() ? Double.parseDouble(number.group(1).replace(',', '.')) : Double.NaN;
            if (value != Math.rint(value)) {
                throw table.fault(row, HEADERS.get(column) + " is \"" + row.cell(column) + "\", not a whole number");
            }
            bounds[column - 1] = (int) value;
        }
        try {
            return new GivenRegion.TableBox(bounds[0], bounds[1], bounds[2], bounds[3], bounds[4], bounds[5]);
        } catch (IllegalArgumentException e) {
            throw table.fault(row, Causes.describe(e));
        }
    }
}
