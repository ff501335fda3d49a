package org.biolattice.report.tables;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.result.Course;
import org.biolattice.result.StoredFollowUp;
import org.biolattice.result.StoredLesion;
import org.biolattice.result.StoredResult;
import org.biolattice.result.StudyName;
import org.biolattice.result.Visit;
import org.biolattice.result.measures.BreastMeasures;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.result.measures.Measure;
import org.biolattice.text.Decimals;
import org.jspecify.annotations.Nullable;

/** A row for each patient, with her visits side by side. Scripts depend on its columns: add to them, but never rename one. */
public final class PatientTable {

    public static final String FILE_NAME = "patients.csv";

    private static final List<String> OF_PATIENT = List.of(
            "patientId",
            "issuerOfPatientId",
            "visits",
            "side",
            "ftvEnhancementPercent",
            "ftvBackgroundPercent",
            "ftvNeighbours",
            "notice");

    /** Each is followed by an underscore and the visit's number. */
    private static final Map<String, Function<Visit, Optional<?>>> OF_VISIT = ofVisit();

    /** Only the cells are kept, since a cohort's results would not fit in memory. */
    private record Row(List<@Nullable Object> patient, Map<Integer, List<@Nullable Object>> visits) {}

    private PatientTable() {}

    /** A study that is no visit, for want of a date, stands as the only one of a row. */
    public static void write(ResultTable.Source source, OutputStream out) throws IOException {
        Map<StudyName, Row> rows = new LinkedHashMap<>();
        source.forEach(study -> {
            if (study.result().isAnalysed()) {
                Visit visit = study.visit().orElse(new Visit(1, study.result(), study.result(), List.of()));
                rows.computeIfAbsent(visit.first().study(), name -> new Row(cellsOf(visit.first()), new HashMap<>()))
                        .visits
                        .put(
                                visit.number(),
                                OF_VISIT.values().stream()
                                        .<@Nullable Object>map(
                                                cell -> cell.apply(visit).orElse(null))
                                        .toList());
            }
        });
        int visits = rows.values().stream()
                .mapToInt(row -> Collections.max(row.visits.keySet()))
                .max()
                .orElse(1);
        List<String> columns = new ArrayList<>(OF_PATIENT);
        IntStream.rangeClosed(1, visits)
                .forEach(number -> OF_VISIT.keySet().forEach(name -> columns.add(name + "_" + number)));
        var csv = new CsvWriter(out, columns);
        for (Row row : rows.values()) {
            List<@Nullable Object> cells = new ArrayList<>(row.patient);
            cells.set(OF_PATIENT.indexOf("visits"), row.visits.size());
            IntStream.rangeClosed(1, visits)
                    .forEach(number ->
                            cells.addAll(row.visits.getOrDefault(number, Collections.nCopies(OF_VISIT.size(), ""))));
            csv.row(cells);
        }
        csv.flush();
    }

    private static List<@Nullable Object> cellsOf(StoredResult first) {
        Map<String, Object> settings = first.provenance().settings();
        return Arrays.asList(
                first.study().patient(),
                first.study().issuerOfPatientId(),
                0,
                first.lesions().stream().findFirst().map(StoredLesion::side).orElse(""),
                settings.get("ftv-enhancement"),
                settings.get("ftv-background"),
                settings.get("ftv-neighbours"),
                Analysis.NOTICE);
    }

    private static Map<String, Function<Visit, Optional<?>>> ofVisit() {
        Map<String, Function<Visit, Optional<?>>> cells = new LinkedHashMap<>();
        cells.put(
                "study",
                visit -> Optional.of(visit.result().study())
                        .map(name -> name.studyInstanceUid() == null ? name.patientId() : name.studyInstanceUid()));
        cells.put(
                "studyDate", visit -> Optional.ofNullable(visit.result().study().studyDate()));
        cells.put("days", visit -> Optional.ofNullable(visit.daysFromFirst()));
        cells.put("ftvMl", visit -> index(visit).map(Course::ftvMl));
        cells.put("ftvChangePercent", visit -> visit.indexCourse().map(Course::ftvChangePercent));
        cells.put("totalFtvMl", PatientTable::totalFtvMl);
        cells.put("longAxisMm", visit -> index(visit).map(Course::diameterMm));
        cells.put("diameterChangePercent", visit -> visit.indexCourse().map(Course::diameterChangePercent));
        cells.put("sphericity", visit -> index(visit).map(course -> course.amount(LesionMeasures.SPHERICITY)));
        for (Measure<Lesion> measure : LesionMeasures.OF_COMPANIONS) {
            cells.put(measure.key(), visit -> index(visit).map(course -> course.amount(measure)));
            cells.put(
                    ResultTable.changeColumnOf(measure),
                    visit -> visit.indexCourse().map(course -> course.changePercent(measure)));
        }
        cells.put("otherBpePercent", PatientTable::otherBpePercent);
        cells.put("box", visit -> visit.indexCourse().map(Course::carried).map(StoredFollowUp.Box::placement));
        cells.put("checks", visit -> Optional.of(visit.result().warningNames()));
        cells.put(
                "sound",
                visit -> Optional.of(index(visit)
                        .filter(course -> course.ftvMl() != null && !course.isDoubtful(Course.OF_FTV))
                        .isPresent()));
        return cells;
    }

    private static Optional<Course> index(Visit visit) {
        return visit.followed().stream().findFirst();
    }

    private static Optional<Double> totalFtvMl(Visit visit) {
        List<Double> known = visit.followed().stream()
                .map(Course::ftvMl)
                .filter(Objects::nonNull)
                .toList();
        return known.isEmpty() || known.size() < visit.followed().size()
                ? Optional.empty()
                : Optional.of(
                        Decimals.round(known.stream().mapToDouble(ml -> ml).sum(), LesionMeasures.FTV.places()));
    }

    /** Trials take background enhancement from the breast without the cancer. */
    private static Optional<?> otherBpePercent(Visit visit) {
        return index(visit)
                .flatMap(course -> visit.result().breasts().stream()
                        .filter(breast -> !breast.side().equals(course.first().side()))
                        .findFirst())
                .map(breast -> breast.value(BreastMeasures.BPE));
    }
}
