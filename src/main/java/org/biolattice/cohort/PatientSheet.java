package org.biolattice.cohort;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.files.Folders;

/** A table with a row for each patient, whatever its columns are. */
final class PatientSheet {

    /** The likeliest first, as {@link Columns#plain} has them. */
    private static final List<Pattern> ID_HEADERS = Stream.of(
                    "patientid",
                    ".*(patient|subject|participant)(id|no|number)|patid|pid|mrn",
                    "patient|subject|case(id)?|id")
            .map(Pattern::compile)
            .toList();

    private static final Pattern LAST_NUMBER = Pattern.compile(".*?0*(\\d+)");

    final Path file;
    final List<String> headers;
    private final int idColumn;
    private final Map<String, Sheets.Row> rows = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    private PatientSheet(Path file, List<Sheets.Row> sheet, int idColumn, Consumer<String> warnings)
            throws TableException {
        this.file = file;
        this.idColumn = idColumn;
        headers = sheet.get(0).cells();
        boolean ours = headers.contains("notice") && headers.contains("visit");
        int passedOver = 0;
        for (Sheets.Row row : sheet.subList(1, sheet.size())) {
            String id = Columns.patientId(
                    row.cell(ours && headers.contains("patient") ? headers.indexOf("patient") : idColumn)
                            .replaceFirst("^'", ""));
            Sheets.Row first =
                    id.isEmpty() || Columns.isSummary(id) || row.cells().equals(headers)
                            ? null
                            : rows.putIfAbsent(id, row);
            if (first != null && !first.cells().equals(row.cells())) {
                if (!ours) {
                    throw new TableException(
                            file,
                            "rows " + first.number() + " and " + row.number()
                                    + " are of one patient and differ; give a row for each patient");
                }
                passedOver++;
            }
        }
        if (passedOver > 0) {
            warnings.accept("of each patient's rows in " + Folders.nameOf(file) + ", only the first counts, and "
                    + passedOver + " were passed over; patients.csv has all her visits in one row");
        }
    }

    /** Of the readings that have a column of IDs, the first of the widest. */
    static PatientSheet read(Path file, Consumer<String> warnings) throws IOException {
        List<List<Sheets.Row>> readings = Sheets.read(file);
        for (Pattern header : ID_HEADERS) {
            for (List<Sheets.Row> sheet : readings) {
                for (int i = 0; i < sheet.size(); i++) {
                    List<String> names =
                            sheet.get(i).cells().stream().map(Columns::plain).toList();
                    OptionalInt column = IntStream.range(0, names.size())
                            .filter(each -> header.matcher(names.get(each)).matches())
                            .findFirst();
                    if (column.isPresent() && names.size() > 1) {
                        return new PatientSheet(file, sheet.subList(i, sheet.size()), column.getAsInt(), warnings);
                    }
                }
            }
        }
        throw new TableException(file, "no header row has a column Patient ID, and another beside it");
    }

    Set<String> ids() {
        return rows.keySet();
    }

    boolean isId(int column) {
        return column == idColumn;
    }

    OptionalInt columnOf(String header) {
        return IntStream.concat(
                        IntStream.range(0, headers.size())
                                .filter(column -> headers.get(column).equalsIgnoreCase(header.strip())),
                        IntStream.range(0, headers.size())
                                .filter(column ->
                                        Columns.plain(headers.get(column)).equals(Columns.plain(header))))
                .findFirst();
    }

    /**
     * The rows of these patients, by their IDs as given. Where no ID is spelt alike, as with ISPY2-756412 and 756412, they are matched by
     * the numbers that they end in.
     */
    Map<String, Sheets.Row> rowsOf(Collection<String> ids, Consumer<String> warnings) {
        Map<String, Sheets.Row> found = new LinkedHashMap<>();
        ids.stream().filter(rows::containsKey).forEach(id -> found.put(id, requireNonNull(rows.get(id))));
        boolean oneIsBare = Stream.of(ids, ids()).anyMatch(some -> some.stream().allMatch(id -> id.matches("\\d+")));
        if (found.size() < Math.min(ids.size(), rows.size()) && oneIsBare) {
            Map<String, List<String>> own = byNumber(ids());
            int exact = found.size();
            byNumber(ids).forEach((number, theirs) -> {
                List<String> ours = own.getOrDefault(number, List.of());
                if (theirs.size() == 1 && ours.size() == 1) {
                    found.putIfAbsent(theirs.get(0), requireNonNull(rows.get(ours.get(0))));
                }
            });
            if (found.size() > exact) {
                warnings.accept((found.size() - exact) + " patients of " + Folders.nameOf(file)
                        + " were matched by the number that their ID ends in");
            }
        }
        return found;
    }

    /** Those of its patients whose rows are not among these. */
    List<String> idsBesides(Collection<Sheets.Row> taken) {
        Set<Sheets.Row> known = Set.copyOf(taken);
        return rows.entrySet().stream()
                .filter(row -> !known.contains(row.getValue()))
                .map(Map.Entry::getKey)
                .toList();
    }

    private static Map<String, List<String>> byNumber(Collection<String> ids) {
        return ids.stream()
                .filter(LAST_NUMBER.asMatchPredicate())
                .collect(Collectors.groupingBy(id -> LAST_NUMBER.matcher(id).replaceFirst("$1")));
    }
}
