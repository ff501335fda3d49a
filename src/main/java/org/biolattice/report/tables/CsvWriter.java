package org.biolattice.report.tables;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Flushable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.biolattice.text.Causes;
import org.biolattice.text.Decimals;
import org.jspecify.annotations.Nullable;

/** A table that Excel, pandas and R all open as it is, and in which no text can become a formula. */
public final class CsvWriter implements Flushable {
    /** Excel set to another language also splits a line at semicolons, so a formula could begin after one. */
    private static final Pattern FORMULA = Pattern.compile("(^|;)(?=[\\s\"]*[=+\\-@＝＋－＠])");

    private final CSVPrinter printer;

    /** Without the byte order mark, Excel would not take the file for UTF-8. */
    public CsvWriter(OutputStream out, List<String> columns) throws IOException {
        var writer = new OutputStreamWriter(out, UTF_8);
        writer.write('\uFEFF');
        printer = new CSVPrinter(writer, CSVFormat.RFC4180);
        printer.printRecord(columns);
    }

    /** Each cell is text, a number or a truth value; null is left empty. */
    public void row(List<? extends @Nullable Object> cells) throws IOException {
        printer.printRecord(cells.stream().map(CsvWriter::cell).toList());
    }

    @Override
    public void flush() throws IOException {
        printer.flush();
    }

    private static String cell(@Nullable Object value) {

        if (value instanceof Number number) {
            return Decimals.exact(number);
        }
        if (value instanceof Boolean truth) {
            return truth ? "TRUE" : "FALSE";
        }
        return value == null ? "" : asText(value.toString());
    }

    /** As a cell holds it. */
    public static String asText(String text) {
        return FORMULA.matcher(Causes.oneLine(text)).replaceAll("$1'");
    }
}
