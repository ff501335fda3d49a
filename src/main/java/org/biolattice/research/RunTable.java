package org.biolattice.research;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.biolattice.analysis.Analysis;
import org.biolattice.files.Folders;
import org.biolattice.files.JsonFiles;
import org.biolattice.files.TextFiles;

/** A table of what a run did with each patient, for its page. */
public record RunTable(String title, List<String> columns, List<List<String>> rows) {
    private static final String LEFT_OUT = "Skipped patients";
    private static final List<String> WHO_AND_WHY = List.of("patientId", "reason");

    /** From a run's files by name: first who was skipped, if anybody was, and then its whole tables. */
    public static List<RunTable> of(Map<String, Path> files) throws IOException {
        List<List<String>> skipped = new ArrayList<>();
        List<RunTable> tables = new ArrayList<>();
        for (var file : files.entrySet()) {
            if (file.getKey().endsWith(".csv")) {
                tables.add(ofCsv(file.getValue()));
                skipped.addAll(tables.get(tables.size() - 1).notAnalysed());
            } else if (file.getKey().endsWith(".json")) {
                skipped.addAll(skippedIn(JsonFiles.read(file.getValue(), JsonNode.class, "a run's report")));
            }
        }
        if (!skipped.isEmpty()) {
            tables.add(0, new RunTable(LEFT_OUT, WHO_AND_WHY, skipped));
        }
        return tables;
    }

    private static RunTable ofCsv(Path file) throws IOException {
        try (CSVParser parser = CSVParser.parse(TextFiles.read(file), CSVFormat.DEFAULT)) {
            List<List<String>> rows = parser.stream().map(CSVRecord::toList).toList();
            return new RunTable(Folders.nameOf(file), rows.get(0), rows.subList(1, rows.size()));
        }
    }

    private List<List<String>> notAnalysed() {
        int status = columns.indexOf("status");
        return rows.stream()
                .filter(row -> status >= 0 && !row.get(status).equals(Analysis.Status.ANALYSED.label()))
                .map(row -> WHO_AND_WHY.stream()
                        .map(name -> row.get(columns.indexOf(name)))
                        .toList())
                .toList();
    }

    /** A manifest has {@code patients}, a validation {@code cases}, and the training of a finder {@code leftOut}. */
    private static List<List<String>> skippedIn(JsonNode report) {
        List<List<String>> skipped = new ArrayList<>();
        Stream.of("patients", "cases")
                .flatMap(key -> report.path(key).valueStream())
                .filter(patient -> patient.hasNonNull("reason"))
                .forEach(patient -> skipped.add(WHO_AND_WHY.stream()
                        .map(name -> patient.path(name).asText())
                        .toList()));
        report.path("leftOut").forEachEntry((id, reason) -> skipped.add(List.of(id, reason.asText())));
        return skipped;
    }
}
