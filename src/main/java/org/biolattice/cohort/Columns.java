package org.biolattice.cohort;

import java.io.IOException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The wanted columns of a table, found by their headers, whatever stands above or beside them.
 *
 * @param rows those below the header that are not empty, with their cells in the order asked for
 */
record Columns(Path file, List<String> headers, List<Sheets.Row> rows) {
    private static final Pattern DECIMAL =
            Pattern.compile("'?([+-]?(?:\\d{1,9}(?:[.,]\\d{0,20})?|[.,]\\d{1,20})(?:[eE][+-]?0*\\d)?)");
    private static final Pattern NO_VALUE = Pattern.compile(
            "|na|#?n/a|n\\.a\\.|nan|null|none|-|\\?\\??|unk(nown)?|missing|not (available|known)|pending");

    /** What a spreadsheet's last rows are called, in the place of a patient's ID. */
    private static final Set<String> SUMMARIES =
            Set.of("total", "grandtotal", "sum", "mean", "average", "median", "count");

    static boolean isBlank(String cell) {
        return NO_VALUE.matcher(cell.toLowerCase(Locale.ROOT)).matches();
    }

    static boolean isSummary(String cell) {
        return SUMMARIES.contains(plain(cell));
    }

    /** The form in which IDs are compared. Programs that take the ID 7 for a number save it as 7.0. */
    static String patientId(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFC).replaceFirst("^(\\d+)[.,]0+$", "$1");
    }

    /** Headers match without regard to case, spaces or punctuation. */
    static Columns read(Path file, List<String> headers) throws IOException {
        return readAny(file, List.of(headers));
    }

    /** The first of these sets of headers that the table has. If it has none, the nearest is named. */
    static Columns readAny(Path file, List<List<String>> layouts) throws IOException {
        List<List<Sheets.Row>> sheets = Sheets.read(file);
        for (List<String> headers : layouts) {
            Optional<Columns> found = find(file, sheets, headers);
            if (found.isPresent()) {
                return found.get();
            }
        }
        List<String> fewestMissing = sheets.stream()
                .flatMap(List::stream)
                .flatMap(row -> layouts.stream().map(headers -> missing(headers, namesIn(row))))
                .min(Comparator.comparingInt(List::size))
                .orElse(layouts.get(0));
        throw new TableException(file, "no header row has the columns " + String.join(", ", fewestMissing));
    }

    /** For columns that a table may lack, which then has no rows. */
    static List<Sheets.Row> readIfPresent(Path file, List<String> headers) throws IOException {
        return find(file, Sheets.read(file), headers).map(Columns::rows).orElse(List.of());
    }

    private static Optional<Columns> find(Path file, List<List<Sheets.Row>> sheets, List<String> headers)
            throws TableException {
        for (List<Sheets.Row> sheet : sheets) {
            for (int i = 0; i < sheet.size(); i++) {
                List<String> names = namesIn(sheet.get(i));
                if (missing(headers, names).isEmpty()) {
                    return Optional.of(select(file, sheet.subList(i + 1, sheet.size()), names, headers));
                }
            }
        }
        return Optional.empty();
    }

    private static List<String> namesIn(Sheets.Row row) {
        return row.cells().stream().map(Columns::plain).toList();
    }

    private static List<String> missing(List<String> headers, List<String> names) {
        return headers.stream().filter(header -> !names.contains(plain(header))).toList();
    }

    /** A measurement, with a point or a comma before its decimals. */
    double decimal(Sheets.Row row, int column) throws TableException {
        Matcher number = DECIMAL.matcher(Normalizer.normalize(row.cell(column), Normalizer.Form.NFKC)
                .replace('\u2212', '-')
                .replaceFirst("(?i) ?(mm|ml|cc)$", ""));
        if (!number.matches()) {
            throw fault(row, headers.get(column) + " is \"" + row.cell(column) + "\", not a number");
        }
        return Double.parseDouble(number.group(1).replace(',', '.'));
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
        var rows = body.stream()
                .map(row -> new Sheets.Row(
                        row.number(), columns.stream().map(row::cell).toList()))
                .filter(row -> !String.join("", row.cells()).isEmpty())
                .filter(row -> !plain(row.cell(0)).equals(plain(headers.get(0))))
                .filter(row -> !isSummary(row.cell(0)));
        return new Columns(file, headers, rows.toList());
    }

    static String plain(String header) {
        return header.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
    }
}
