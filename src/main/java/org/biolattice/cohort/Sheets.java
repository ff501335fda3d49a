package org.biolattice.cohort;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.zip.ZipInputStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.biolattice.files.TextFiles;
import org.biolattice.text.Causes;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;

/** The ways in which a file can be read as rows of text: each sheet of a workbook, or a text file with each separator. */
final class Sheets {
    private static final int LONGEST_FILE = 64 << 20;
    private static final int MOST_CELLS = 5_000_000;
    private static final String SEPARATORS = ",;\t|";
    private static final Pattern SPACES = Pattern.compile("[\\p{Z}\\p{Cc}\\u200B]+");

    /** Of the year 9999. A greater number is none, whatever its format. */
    private static final long MAX_DAYS = 2_958_465;

    /** @param number as a spreadsheet or editor shows it */
    record Row(long number, List<String> cells) {
        String cell(int column) {
            return column < cells.size() ? cells.get(column) : "";
        }
    }

    private Sheets() {}

    static List<List<Row>> read(Path file) throws IOException {
        if (Files.isDirectory(file) || Files.size(file) > LONGEST_FILE) {
            throw new TableException(file, "a table is one file of at most " + (LONGEST_FILE >> 20) + " MiB");
        }
        byte[] bytes = Files.readAllBytes(file);
        if (TextFiles.startsWith(bytes, 0xD0, 0xCF, 0x11, 0xE0)) {
            throw new TableException(file, "an old or encrypted Excel file; save it as .xlsx or CSV");
        }
        boolean isWorkbook = TextFiles.startsWith(bytes, 'P', 'K', 3, 4);
        if ((isWorkbook ? cellsInWorkbook(bytes) : cellsInText(bytes)) > MOST_CELLS) {
            throw new TableException(file, "past the limit of " + MOST_CELLS + " cells");
        }
        return isWorkbook ? workbook(file) : text(TextFiles.decode(bytes), file);
    }

    /** Counted before anything is parsed, which would take minutes and gigabytes. */
    private static long cellsInText(byte[] bytes) {
        long[] counts = new long[256];
        for (byte each : bytes) {
            counts[each & 0xFF]++;
        }
        return Math.max(counts['\n'], counts['\r'])
                + SEPARATORS
                        .chars()
                        .mapToLong(separator -> counts[separator])
                        .max()
                        .orElseThrow();
    }

    /** Counts the tags that open a cell, and stops at the limit. */
    private static long cellsInWorkbook(byte[] bytes) {
        long cells = 0;
        byte[] block = new byte[1 << 16];
        try (var zip = new ZipInputStream(new ByteArrayInputStream(bytes))) {
            for (var entry = zip.getNextEntry(); entry != null && cells <= MOST_CELLS; entry = zip.getNextEntry()) {
                int last = 0;
                for (int length;
                        entry.getName().contains("worksheets/")
                                && cells <= MOST_CELLS
                                && (length = zip.read(block)) > 0; ) {
                    for (int i = 0; i < length; i++) {
                        last = (last << 8 | (block[i] & 0xFF)) & 0xFFFFFF;
                        cells += last == ('<' << 16 | 'c' << 8 | ' ') || last == ('<' << 16 | 'c' << 8 | '>') ? 1 : 0;
                    }
                }
            }
        } catch (IOException | IllegalArgumentException damaged) {
            // The workbook's reader says what is wrong, and applies the limit too.
        }
        return cells;
    }

    /** A date is stored as a count of days, and only its format tells it from a number. */
    private static String textOf(Cell cell) {
        String format =
                Objects.requireNonNullElse(cell.getDataFormatString(), "").replaceAll("\"[^\"]*\"|\\[[^]]*]|\\\\.", "");
        int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
        boolean date = (id >= 14 && id <= 17) || id == 22 || (id >= 27 && id <= 31) || format.matches("(?i).*(yy|d).*");
        return date && cell.getType() == CellType.NUMBER && cell.asNumber().doubleValue() <= MAX_DAYS
                ? cell.asDate().toLocalDate().toString()
                : trimmed(cell.getText());
    }

    private static List<List<Row>> workbook(Path file) throws IOException {
        List<List<Row>> sheets = new ArrayList<>();
        long cells = 0;
        try (var workbook = new ReadableWorkbook(file.toFile(), new ReadingOptions(true, false))) {
            for (Sheet sheet : workbook.getSheets()
                    .sorted(Comparator.comparing(
                            each -> each.getVisibility() != org.dhatim.fastexcel.reader.SheetVisibility.VISIBLE))
                    .toList()) {
                List<Row> rows = new ArrayList<>();
                try (var stream = sheet.openStream()) {
                    for (var rest = stream.iterator(); rest.hasNext() && cells <= MOST_CELLS; ) {
                        var row = rest.next();
                        cells += row.getCellCount() + 1;
                        rows.add(new Row(
                                row.getRowNum(),
                                row.stream()
                                        .map(cell -> cell == null ? "" : textOf(cell))
                                        .toList()));
                    }
                }
                sheets.add(rows);
            }
        } catch (IOException | RuntimeException e) {
            throw new TableException(file, "not a readable .xlsx workbook: " + Causes.describe(e));
        }
        if (cells > MOST_CELLS) {
            throw new TableException(file, "past the limit of " + MOST_CELLS + " cells");
        }
        return sheets;
    }

    private static List<List<Row>> text(String text, Path file) throws IOException {
        List<List<Row>> readings = new ArrayList<>();
        String fault = "";
        int widestBroken = 1;
        for (int i = 0; i < SEPARATORS.length(); i++) {
            char separator = SEPARATORS.charAt(i);
            if (separator != ',' && text.indexOf(separator) < 0) {
                continue;
            }
            CSVFormat format = CSVFormat.DEFAULT
                    .builder()
                    .setDelimiter(separator)
                    .setIgnoreEmptyLines(false)
                    .setIgnoreSurroundingSpaces(true)
                    .setTrailingData(true)
                    .get();
            List<Row> rows = new ArrayList<>();
            try (CSVParser parser = CSVParser.parse(text, format)) {
                for (CSVRecord line : parser) {
                    rows.add(new Row(
                            line.getRecordNumber(),
                            line.stream().map(Sheets::trimmed).toList()));
                }
                readings.add(rows);
            } catch (UncheckedIOException e) {
                if (fault.isEmpty() || width(rows) > widestBroken) {
                    fault = "row " + (rows.size() + 1) + ": a quotation mark is not closed (" + Causes.describe(e)
                            + ")";
                    widestBroken = Math.max(widestBroken, width(rows));
                }
            }
        }
        // The file's own separator is the one that gives the most columns.
        if (!fault.isEmpty()
                && widestBroken
                        > readings.stream().mapToInt(Sheets::width).max().orElse(0)) {
            throw new TableException(file, fault);
        }
        return readings;
    }

    private static int width(List<Row> rows) {
        return rows.stream().mapToInt(row -> row.cells().size()).max().orElse(0);
    }

    /** Spreadsheets and web pages also leave no-break and zero-width spaces. */
    private static String trimmed(String cell) {
        return SPACES.matcher(Normalizer.normalize(cell, Normalizer.Form.NFC))
                .replaceAll(" ")
                .strip();
    }
}
