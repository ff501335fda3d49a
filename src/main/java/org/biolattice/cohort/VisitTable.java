package org.biolattice.cohort;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.result.StudyName;

/** Which cases of volumes are visits of one patient, and in what order: by a table, or else by their names. */
public final class VisitTable {

    public static final String FILE_NAME = "visits.csv";

    private static final VisitTable BY_NAMES = new VisitTable(Map.of(), true);

    /** As ID_T0, ID_visit2, sub-01_ses-02 and ID_spy1_vis1. A bare number is too often part of the ID. */
    private static final Pattern NUMBERED = Pattern.compile(
            "(?i)(.+?)[ _-](?:ses|session|visit|vis|timepoint|tp|t|v|week|w)[ _-]?(\\d{1,2})(?:[ _-](?:dce|dyn))?");

    private static final Pattern DATED =
            Pattern.compile("(?i)(.+?)[ _-](?:ses-)?((?:19|20)\\d\\d)-?(\\d\\d)-?(\\d\\d)");
    private static final Pattern EXPORTED = Pattern.compile("(BL[0-9A-F]{12})-(\\d{1,3})");
    private static final Pattern COUNT = Pattern.compile("(?i)'?[a-z _-]*?(\\d{1,6})(?:[.,]0+)?");

    private final Map<String, StudyName.Timepoint> visits;
    private final boolean namesCount;

    private VisitTable(Map<String, StudyName.Timepoint> visits, boolean namesCount) {
        this.visits = visits;
        this.namesCount = namesCount;
    }

    /** Looks in the folder and the one above it. An export without the table is of a release that counted its cases in no order. */
    public static VisitTable near(Path folder) throws IOException {
        Path own = folder.toAbsolutePath().normalize();
        for (Path place : List.of(own, Objects.requireNonNullElse(own.getParent(), own))) {
            if (Files.isRegularFile(place.resolve(FILE_NAME))
                    && !Columns.readIfPresent(place.resolve(FILE_NAME), List.of("Case"))
                            .isEmpty()) {
                return read(place.resolve(FILE_NAME));
            }
            if (Files.isRegularFile(place.resolve("dataset.json"))) {
                return new VisitTable(Map.of(), false);
            }
        }
        return BY_NAMES;
    }

    /** It has Case and Patient or Patient ID, and Study Date, Days or Visit. The key of an export is such a table. */
    public static VisitTable read(Path file) throws IOException {
        List<List<String>> layouts = Stream.of("Study Date", "Date", "Days", "Visit")
                .flatMap(when -> Stream.of("Patient", "Patient ID").map(who -> List.of("Case", when, who)))
                .toList();
        Columns table = Columns.readAny(file, layouts);
        String when = table.headers().get(1);
        List<Sheets.Row> rows = table.rows().stream()
                .filter(row -> !Columns.isBlank(row.cell(1)))
                .toList();
        Map<Long, LocalDate> dates = when.endsWith("Date") ? DateColumn.read(rows, file, when) : Map.of();
        Map<String, StudyName.Timepoint> visits = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        Map<String, String> spellings = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (Sheets.Row row : rows) {
            Matcher count = COUNT.matcher(row.cell(1));
            LocalDate date = dates.get(row.number());
            if (row.cell(0).isEmpty() || row.cell(2).isEmpty() || (date == null && !count.matches())) {
                throw table.fault(row, "a visit needs its case, its patient, and a number or a date in " + when);
            }
            long order = date == null ? Long.parseLong(count.group(1)) : date.toEpochDay();
            String patient = spellings.computeIfAbsent(Columns.patientId(row.cell(2)), id -> id);
            var visit = new StudyName.Timepoint(patient, order, when.equals("Visit") ? null : order);
            if (!visit.equals(visits.computeIfAbsent(Columns.patientId(row.cell(0)), id -> visit))) {
                throw table.fault(row, row.cell(0) + " is listed twice, as different visits");
            }
        }
        return new VisitTable(visits, false);
    }

    /** A name that only one case has the form of may mean anything, so it takes two to make visits. */
    public Map<String, StudyName.Timepoint> among(Collection<String> caseIds) {
        Map<String, StudyName.Timepoint> found = new HashMap<>();
        caseIds.forEach(id -> (visits.isEmpty() ? inName(id) : Optional.ofNullable(visits.get(id)))
                .ifPresent(visit -> found.put(id, visit)));
        Map<String, Long> counts = found.values().stream()
                .collect(Collectors.groupingBy(StudyName.Timepoint::patient, Collectors.counting()));
        found.values().removeIf(visit -> visits.isEmpty() && counts.getOrDefault(visit.patient(), 0L) < 2);
        return found;
    }

    private Optional<StudyName.Timepoint> inName(String id) {
        Matcher dated = DATED.matcher(id);
        if (dated.matches()) {
            return new StudyName("", "", dated.group(2) + dated.group(3) + dated.group(4), "", "")
                    .date()
                    .map(date -> new StudyName.Timepoint(dated.group(1), date.toEpochDay(), date.toEpochDay()));
        }
        return (namesCount ? Stream.of(NUMBERED, EXPORTED) : Stream.of(NUMBERED))
                .map(form -> form.matcher(id))
                .filter(Matcher::matches)
                .findFirst()
                .map(name -> new StudyName.Timepoint(name.group(1), Long.parseLong(name.group(2)), null));
    }
}
