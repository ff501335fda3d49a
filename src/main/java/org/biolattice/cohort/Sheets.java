package org.biolattice.cohort;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.biolattice.dicom.Causes;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.Sheet;

/**
 * The ways in which a file can be read as rows of text: each sheet of a workbook, or a text file with each separator.
 */
final class Sheets {
    private static final int LONGEST_FILE = 64 << 20;
    private static final int MOST_CELLS = 5_000_000;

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
        if (startsWith(bytes, 0xD0, 0xCF, 0x11, 0xE0)) {
            throw new TableException(file, "an old or encrypted Excel file; save it as .xlsx or CSV");
        }
        return startsWith(bytes, 'P', 'K', 3, 4) ? workbook(file) : text(decode(bytes), file);
    }

    private static List<List<Row>> workbook(Path file) throws IOException {
        List<List<Row>> sheets = new ArrayList<>();
        long cells = 0;
        try (var workbook = new ReadableWorkbook(file.toFile())) {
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
                                        .map(cell -> cell == null ? "" : trimmed(cell.getText()))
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
        for (char separator : ",;\t|".toCharArray()) {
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

    /** By byte-order mark; else UTF-16 if every other byte is zero, UTF-8 if valid, and the Windows code page last. */
    private static String decode(byte[] bytes) {
        Charset charset = startsWith(bytes, 0xFF, 0xFE, 0, 0)
                ? Charset.forName("UTF-32LE")
                : startsWith(bytes, 0, 0, 0xFE, 0xFF)
                        ? Charset.forName("UTF-32BE")
                        : startsWith(bytes, 0xFF, 0xFE) || (bytes.length > 1 && bytes[1] == 0)
                                ? StandardCharsets.UTF_16LE
                                : startsWith(bytes, 0xFE, 0xFF) || startsWith(bytes, 0)
                                        ? StandardCharsets.UTF_16BE
                                        : null;
        String text = charset != null
                ? new String(bytes, charset)
                : Arrays.stream(new String(bytes, ISO_8859_1).split("\n", -1))
                        .map(line -> decodeLine(line.getBytes(ISO_8859_1)))
                        .collect(Collectors.joining("\n"));
        return text.replace("\uFEFF", "");
    }

    /** Line by line, since files that were joined or edited mix the two. */
    private static String decodeLine(byte[] line) {
        String unicode = new String(line, UTF_8);
        return unicode.indexOf('\uFFFD') < 0 ? unicode : new String(line, Charset.forName("windows-1252"));
    }

    /** Spreadsheets and web pages also leave no-break and zero-width spaces. */
    private static String trimmed(String cell) {
        return Normalizer.normalize(cell, Normalizer.Form.NFC)
                .replaceAll("[\\p{Z}\\p{Cc}\\u200B]+", " ")
                .strip();
    }

    private static boolean startsWith(byte[] bytes, int... start) {
        return bytes.length >= start.length
                && IntStream.range(0, start.length).allMatch(i -> (bytes[i] & 0xFF) == start[i]);
    }
}
