package org.biolattice.cohort;

import java.io.IOException;
import java.nio.file.Path;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.text.Causes;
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

    /** Either says which of a patient's studies a row is about. */
    private static final String STUDY_UID = "Study Instance UID";

    private static final String STUDY_DATE = "Study Date";

    /** The study is a UID, a date as DICOM writes it, or empty. */
    private record Entry(GivenRegion.Boxed box, String study) {}

    private final Map<String, List<Entry>> boxes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    private BoxTable() {}

    /** Reads xlsx or CSV. A row with no numbers at all is a note, or a patient without a box. */
    public static BoxTable read(Path file) throws IOException {
        Columns table = Columns.readAny(file, List.of(HEADERS, MILLIMETRE_HEADERS));
        Map<Long, String> studies = studiesByRow(file);
        var result = new BoxTable();
        for (Sheets.Row row : table.rows()) {
            if (!row.cells().stream().skip(1).allMatch(Columns::isBlank)) {
                if (row.cell(0).isEmpty()) {
                    throw table.fault(row, "a box has no patient ID");
                }
                GivenRegion.Boxed box =
                        table.headers().equals(HEADERS) ? voxelBox(table, row) : millimetreBox(table, row);
                var entry = new Entry(box, studies.getOrDefault(row.number(), ""));
                List<Entry> own = result.boxes.computeIfAbsent(Columns.patientId(row.cell(0)), id -> new ArrayList<>());
                if (!own.contains(entry)) {
                    own.add(entry);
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
        return entriesOf(patientId).stream().map(Entry::box).toList();
    }

    /**
     * The boxes for the study that has this header. A woman lies differently at each visit, so where she has others, a box
     * that names no study cannot be placed.
     */
    public List<GivenRegion.Boxed> boxesFor(DataSet study, boolean hasOtherVisits) throws Refusal {
        List<Entry> own = entriesOf(study.text(Tag.PATIENT_ID));
        if (hasOtherVisits && own.stream().anyMatch(entry -> entry.study().isEmpty())) {
            throw new Refusal(
                    CheckKind.BOX_OF_UNKNOWN_STUDY,
                    "the patient has several studies, and the table does not say which her box is for; give it a Study Date or Study Instance UID column");
        }
        List<String> names = List.of("", study.text(Tag.STUDY_INSTANCE_UID), study.text(Tag.STUDY_DATE));
        return own.stream()
                .filter(entry -> names.contains(entry.study()))
                .map(Entry::box)
                .toList();
    }

    private List<Entry> entriesOf(String patientId) {
        return boxes.getOrDefault(Columns.patientId(patientId), List.of());
    }

    private static Map<Long, String> studiesByRow(Path file) throws IOException {
        Map<Long, String> studies = new HashMap<>();
        DateColumn.read(filledRows(file, STUDY_DATE), file, STUDY_DATE)
                .forEach((row, date) -> studies.put(row, date.format(DateTimeFormatter.BASIC_ISO_DATE)));
        filledRows(file, STUDY_UID)
                .forEach(row -> studies.put(row.number(), row.cell(1).replaceFirst("^'", "")));
        return studies;
    }

    private static List<Sheets.Row> filledRows(Path file, String header) throws IOException {
        return Columns.readIfPresent(file, List.of(HEADERS.get(0), header)).stream()
                .filter(row -> !Columns.isBlank(row.cell(1)))
                .toList();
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
