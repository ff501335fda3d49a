package org.biolattice.cohort;

import java.io.IOException;
import java.nio.file.Path;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.biolattice.analysis.followup.FtvChoices;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.text.Causes;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.jspecify.annotations.Nullable;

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

    private static final String OMIT = "Omit";
    private static final List<String> THRESHOLDS = List.of("FTV enhancement", "FTV background", "FTV neighbours");

    /** The study is a UID, a date as DICOM writes it, or empty. */
    private record Entry(GivenRegion.Boxed box, String study, boolean omitted) {

        boolean isFor(DataSet header) {
            return List.of("", header.text(Tag.STUDY_INSTANCE_UID), header.text(Tag.STUDY_DATE))
                    .contains(study);
        }
    }

    private final Map<String, List<Entry>> boxes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    private final Map<String, FtvChoices.Thresholds> thresholds = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    private BoxTable() {}

    /** Reads xlsx or CSV. A row with no numbers at all is a note, or a patient without a box. */
    public static BoxTable read(Path file) throws IOException {
        Columns table = Columns.readAny(file, List.of(HEADERS, MILLIMETRE_HEADERS));
        Map<Long, String> studies = studiesByRow(file);
        Set<Long> omitted = omittedRows(file);
        var result = new BoxTable();
        result.readThresholds(file);
        for (Sheets.Row row : table.rows()) {
            if (!row.cells().stream().skip(1).allMatch(Columns::isBlank)) {
                if (row.cell(0).isEmpty()) {
                    throw table.fault(row, "a box has no patient ID");
                }
                GivenRegion.Boxed box =
                        table.headers().equals(HEADERS) ? voxelBox(table, row) : millimetreBox(table, row);
                var entry = new Entry(box, studies.getOrDefault(row.number(), ""), omitted.contains(row.number()));
                if (entry.omitted && !(box instanceof GivenRegion.Box)) {
                    throw table.fault(row, "a region to omit is given in millimetres, as X0 to Z1");
                }
                List<Entry> own = result.boxes.computeIfAbsent(Columns.patientId(row.cell(0)), id -> new ArrayList<>());
                if (!own.contains(entry)) {
                    own.add(entry);
                }
            }
        }
        if (result.boxes.isEmpty() && result.thresholds.isEmpty()) {
            throw new TableException(file, "the table holds no boxes");
        }
        return result;
    }

    /** Empty for a patient who is not listed. Letter case does not matter. */
    public List<GivenRegion.Boxed> boxesOf(String patientId) {
        return lesionsAmong(entriesOf(patientId));
    }

    /**
     * The regions to omit in one study, and the patient's thresholds.
     *
     * @param id that of the study's own rows, which for a case of volumes is not the patient's
     * @param study empty for a case of volumes
     * @param relatives the other IDs under which the table may give her thresholds
     */
    public FtvChoices ftvChoicesFor(String id, DataSet study, List<String> relatives) {
        List<PatientBox> omitted = entriesOf(id).stream()
                .filter(entry -> entry.omitted && (study.elements().isEmpty() || entry.isFor(study)))
                .map(entry -> ((GivenRegion.Box) entry.box).box())
                .toList();
        return new FtvChoices(
                Map.of(),
                omitted,
                Stream.concat(relatives.stream(), Stream.of(id))
                        .map(each -> thresholds.get(Columns.patientId(each)))
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse(null));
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
        return lesionsAmong(own.stream().filter(entry -> entry.isFor(study)).toList());
    }

    private static List<GivenRegion.Boxed> lesionsAmong(List<Entry> entries) {
        return entries.stream().filter(entry -> !entry.omitted).map(Entry::box).toList();
    }

    private static Set<Long> omittedRows(Path file) throws IOException {
        Set<Long> omitted = new HashSet<>();
        for (Sheets.Row row : filledRows(file, OMIT)) {
            if (row.cell(1).matches("(?i)'?(y|yes|true|x|omit|1([.,]0+)?)")) {
                omitted.add(row.number());
            } else if (!row.cell(1).matches("(?i)'?(n|no|false|0([.,]0+)?)")) {
                throw new TableException(
                        file, "row " + row.number() + ": " + OMIT + " is \"" + row.cell(1) + "\", not yes or no");
            }
        }
        return omitted;
    }

    /** They may stand in any of her rows, but her visits can be compared only if those agree. */
    private void readThresholds(Path file) throws IOException {
        Map<String, @Nullable Double[]> given = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (int column = 0; column < THRESHOLDS.size(); column++) {
            var cells = new Columns(
                    file, List.of(HEADERS.get(0), THRESHOLDS.get(column)), filledRows(file, THRESHOLDS.get(column)));
            for (Sheets.Row row : cells.rows()) {
                double value = cells.decimal(
                        new Sheets.Row(row.number(), List.of("", row.cell(1).replaceFirst(" ?%$", ""))), 1);
                @Nullable
                Double[] own =
                        given.computeIfAbsent(Columns.patientId(row.cell(0)), id -> new Double[THRESHOLDS.size()]);
                boolean possible = column == 2 ? value >= 0 && value <= 26 && value % 1 == 0 : value == 0 || value > 1;
                if (!possible || (own[column] != null && own[column] != value)) {
                    throw cells.fault(
                            row,
                            THRESHOLDS.get(column) + " is " + row.cell(1)
                                    + (possible
                                            ? ", but another in her other rows"
                                            : "; give percents such as 70, and 0 to 26 neighbours"));
                }
                own[column] = value;
            }
        }
        given.forEach((id, own) -> thresholds.put(
                id, new FtvChoices.Thresholds(own[0], own[1], own[2] == null ? null : own[2].intValue(), 0)));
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
