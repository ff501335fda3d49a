package org.biolattice.cohort;

import java.io.IOException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * The wanted columns of a table, found by their headers, whatever stands above or beside them.
 *
 * @param rows those below the header that are not empty, with their cells in the order asked for
 */
record Columns(Path file, List<Sheets.Row> rows) {
    private static final Set<String> NO_VALUE = Set.of("", "na", "n/a", "#n/a", "nan", "null", "none", "-");

    /** What a spreadsheet's last rows are called, in the place of a patient's ID. */
    private static final Set<String> SUMMARIES =
            Set.of("total", "grandtotal", "sum", "mean", "average", "median", "count");

    static boolean isBlank(String cell) {
        return NO_VALUE.contains(cell.toLowerCase(Locale.ROOT));
    }

    /** The form in which IDs are compared. Programs that take the ID 7 for a number save it as 7.0. */
    static String patientId(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFC).replaceFirst("^(\\d+)[.,]0+$", "$1");
    }

    /** Headers match without regard to case, spaces or punctuation. */
    static Columns read(Path file, List<String> headers) throws IOException {
        List<String> fewestMissing = headers;
        for (List<Sheets.Row> sheet : Sheets.read(file)) {
            for (int i = 0; i < sheet.size(); i++) {
                List<String> names =
                        sheet.get(i).cells().stream().map(Columns::plain).toList();
                List<String> missing = headers.stream()
                        .filter(header -> !names.contains(plain(header)))
                        .toList();
                if (missing.isEmpty()) {
                    return select(file, sheet.subList(i + 1, sheet.size()), names, headers);
                }
                fewestMissing = missing.size() < fewestMissing.size() ? missing : fewestMissing;
            }
        }
        throw new TableException(file, "no header row has the columns " + String.join(", ", fewestMissing));
    }

    TableException fault(Sheets.Row row, String cause) {
        return new TableException(file, "row " + row.number() + ": " + cause);
    }

    private static Columns select(Path file, List<Sheets.Row> body, List<String> names, List<String> headers)
            throws TableException {
        for (String header : headers) {
            if (Collections.frequency(names, plain(header)) > 1) {
                throw new TableException(file, "two columns are called " + header);
            }
        }
        List<Integer> columns =
                headers.stream().map(header -> names.indexOf(plain(header))).toList();
        // Files that were joined repeat their header.
        return new Columns(
                file,
                body.stream()
                        .map(row -> new Sheets.Row(
                                row.number(), columns.stream().map(row::cell).toList()))
                        .filter(row -> !String.join("", row.cells()).isEmpty()
                                && !plain(row.cell(0)).equals(plain(headers.get(0)))
                                && !SUMMARIES.contains(plain(row.cell(0))))
                        .toList());
    }

    static String plain(String header) {
        return header.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
    }
}
