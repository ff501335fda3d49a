package org.biolattice.cohort;

import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The studies that a table asks for: by study UID, by accession number, or by patient with or without a date. */
public final class StudyList {

    /** A row of the table. Its parts are empty where it has none, and the date is as DICOM writes it. */
    public record Wanted(long row, String studyUid, String accession, String patientId, String date) {}

    /** The headers of each part, as {@link Columns#plain} has them. */
    private static final List<Pattern> HEADERS = Stream.of(
                    "study(instance)?uids?",
                    "acc(ession)?s?(numbers?|num|no|nr|id)?",
                    "patient(ids?)?|patid|mrn|subject(id)?",
                    "(study|exam|scan|mri)?date")
            .map(Pattern::compile)
            .toList();

    private static final int DATE = 3;

    private StudyList() {}

    /** A single column without a header holds accession numbers or study UIDs. */
    public static List<Wanted> read(Path file) throws IOException {
        List<List<Sheets.Row>> readings = Sheets.read(file);
        List<Wanted> best = List.of();
        long mostColumns = 0;
        for (List<Sheets.Row> sheet : readings) {
            for (int i = 0; i < sheet.size(); i++) {
                int[] columns = columnsIn(sheet.get(i));
                long count =
                        Arrays.stream(columns).filter(column -> column >= 0).count();
                if (count > mostColumns && Arrays.stream(columns, 0, DATE).anyMatch(column -> column >= 0)) {
                    mostColumns = count;
                    best = rowsOf(sheet.subList(i + 1, sheet.size()), columns, file);
                }
            }
        }
        List<Wanted> wanted = mostColumns > 0 ? best : bare(readings, file);
        if (wanted.isEmpty()) {
            throw new TableException(file, "the table lists no study");
        }
        return wanted;
    }

    /** An ID wins over a column called Patient, which may hold names. */
    private static int[] columnsIn(Sheets.Row row) {
        List<String> names = row.cells().stream().map(Columns::plain).toList();
        return HEADERS.stream()
                .mapToInt(header -> IntStream.range(0, names.size())
                        .filter(column -> header.matcher(names.get(column)).matches())
                        .boxed()
                        .min(Comparator.comparing(
                                column -> Set.of("patient", "subject", "date").contains(names.get(column))))
                        .orElse(-1))
                .toArray();
    }

    private static List<Wanted> rowsOf(List<Sheets.Row> body, int[] columns, Path file) throws TableException {
        List<Sheets.Row> rows = body.stream()
                .filter(row -> !Arrays.equals(columnsIn(row), columns))
                .map(row -> new Sheets.Row(
                        row.number(),
                        Arrays.stream(columns)
                                .mapToObj(column -> column < 0 ? "" : valueOf(row.cell(column)))
                                .toList()))
                .filter(row -> !String.join("", row.cells()).isEmpty()
                        && row.cells().stream().noneMatch(Columns::isSummary))
                .toList();
        // A date only narrows a patient's studies, so those of other rows need not be readable.
        List<Sheets.Row> dated = rows.stream()
                .filter(row ->
                        (row.cell(0) + row.cell(1)).isEmpty() && !row.cell(DATE).isEmpty())
                .map(row -> new Sheets.Row(row.number(), List.of("", row.cell(DATE))))
                .toList();
        Map<Long, LocalDate> dates = DateColumn.read(dated, file, "the date");
        return rows.stream()
                .map(row -> new Wanted(
                        row.number(),
                        row.cell(0),
                        row.cell(1),
                        row.cell(2),
                        Optional.ofNullable(dates.get(row.number()))
                                .map(DateTimeFormatter.BASIC_ISO_DATE::format)
                                .orElse("")))
                .toList();
    }

    private static List<Wanted> bare(List<List<Sheets.Row>> readings, Path file) throws TableException {
        if (readings.stream()
                .flatMap(List::stream)
                .anyMatch(row ->
                        row.cells().stream().filter(cell -> !cell.isEmpty()).count() > 1)) {
            throw new TableException(
                    file, "no header row has a column Accession Number, Study Instance UID or Patient ID");
        }
        List<Wanted> wanted = new ArrayList<>();
        for (Sheets.Row row : readings.stream().findFirst().orElse(List.of())) {
            String value = valueOf(String.join("", row.cells()));
            boolean isUid = value.matches("\\d+(\\.\\d+){2,}");
            if (!value.isEmpty()) {
                wanted.add(new Wanted(row.number(), isUid ? value : "", isUid ? "" : value, "", ""));
            }
        }
        return wanted;
    }

    /** Spreadsheets keep a number's leading zeros by an apostrophe or a formula. */
    private static String valueOf(String cell) {
        return Columns.isBlank(cell)
                ? ""
                : Columns.patientId(cell.replaceFirst("^'", "").replaceFirst("^=\"(.*)\"$", "$1"));
    }
}
