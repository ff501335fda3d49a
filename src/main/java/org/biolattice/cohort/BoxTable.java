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
import org.biolattice.dicom.Causes;

/** Lesion boxes by patient ID, laid out as the Duke collection's. A patient may have several rows. */
public final class BoxTable {
    private static final List<String> HEADERS =
            List.of("Patient ID", "Start Row", "End Row", "Start Column", "End Column", "Start Slice", "End Slice");

    /** Programs write 47 as 47.0, 47,00 or 4.7E+01. Three decimals alone could be thousands, and are refused. */
    private static final Pattern NUMBER =
            Pattern.compile("'?(?!\\d+[.,]\\d{3}$)(\\+?\\d{1,6}(?:[.,]\\d{0,20})?(?:[eE]\\+?0*\\d)?)");

    private final Map<String, List<GivenRegion.TableBox>> boxes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    private BoxTable() {}

    /** Reads xlsx or CSV. A row with no numbers at all is a note, or a patient without a box. */
    public static BoxTable read(Path file) throws IOException {
        Columns table = Columns.read(file, HEADERS);
        var result = new BoxTable();
        for (Sheets.Row row : table.rows()) {
            if (!row.cells().stream().skip(1).allMatch(Columns::isBlank)) {
                GivenRegion.TableBox box = box(table, row);
                List<GivenRegion.TableBox> own =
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
    public List<GivenRegion.TableBox> boxesOf(String patientId) {
        return List.copyOf(boxes.getOrDefault(Columns.patientId(patientId), List.of()));
    }

    public Set<String> patientIds() {
        return Collections.unmodifiableSet(boxes.keySet());
    }

    private static GivenRegion.TableBox box(Columns table, Sheets.Row row) throws TableException {
        if (row.cell(0).isEmpty()) {
            throw table.fault(row, "a box has no patient ID");
        }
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
