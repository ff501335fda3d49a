package org.biolattice.cohort;

import java.nio.file.Path;
import java.time.LocalDate;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.format.ResolverStyle;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads a column of dates as spreadsheets write them. Day and month are told apart by the whole column, and never guessed. */
final class DateColumn {
    private static final List<String> PLAIN =
            List.of("uuuuMMdd", "uuuu-M-d", "d-MMM-uuuu", "d-MMMM-uuuu", "MMM-d-uuuu", "MMMM-d-uuuu");

    /** Spreadsheets count days from this one. */
    private static final LocalDate DAY_ZERO = LocalDate.of(1899, 12, 30);

    private DateColumn() {}

    /** By row number, from the second cell of each row. */
    static Map<Long, LocalDate> read(List<Sheets.Row> rows, Path file, String header) throws TableException {
        List<String> orders = Stream.of("d-M-uuuu", "M-d-uuuu")
                .filter(order ->
                        rows.stream().allMatch(row -> parse(row.cell(1), order).isPresent()))
                .toList();
        Map<Long, LocalDate> dates = new HashMap<>();
        for (Sheets.Row row : rows) {
            List<LocalDate> readings = (orders.isEmpty() ? Stream.of(PLAIN.get(0)) : orders.stream())
                    .flatMap(order -> parse(row.cell(1), order).stream())
                    .distinct()
                    .toList();
            if (readings.size() != 1) {
                throw new TableException(
                        file,
                        "row " + row.number() + ": " + header + " is \"" + row.cell(1)
                                + "\", which is no date, or could be two; write the year first, as in 2024-01-31");
            }
            dates.put(row.number(), readings.get(0));
        }
        return dates;
    }

    private static Optional<LocalDate> parse(String cell, String order) {
        String text = cell.replaceFirst("^'", "")
                .replaceFirst("(?<=^\\d{5,8})[.,]0+$|[ T]\\d\\d?:\\d\\d.*", "")
                .replaceAll("[/., ]+", "-");
        if (text.matches("\\d{5}")) {
            return Optional.of(DAY_ZERO.plusDays(Long.parseLong(text)));
        }
        for (String pattern : Stream.concat(PLAIN.stream(), Stream.of(order)).toList()) {
            try {
                return Optional.of(LocalDate.parse(
                        text,
                        new DateTimeFormatterBuilder()
                                .parseCaseInsensitive()
                                .appendPattern(pattern)
                                .toFormatter(Locale.ENGLISH)
                                .withResolverStyle(ResolverStyle.STRICT)));
            } catch (DateTimeParseException otherForm) {
                // The next pattern may fit.
            }
        }
        return Optional.empty();
    }
}
