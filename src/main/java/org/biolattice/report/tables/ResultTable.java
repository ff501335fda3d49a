package org.biolattice.report.tables;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.measures.BreastTissue;
import org.biolattice.result.StoredLesion;
import org.biolattice.result.StoredResult;
import org.biolattice.result.Visit;
import org.biolattice.result.measures.BreastMeasures;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.result.measures.Measure;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Side;
import org.jspecify.annotations.Nullable;

/** The two tables of a cohort. Scripts depend on their columns: add to them, but never rename one. */
public enum ResultTable {
    FINDINGS,
    STUDIES;

    /** One study, and the visit that it is if it is one. The texts are empty where they do not apply. */
    public record Study(
            StoredResult result, Optional<Visit> visit, String reviewedBy, String reviewedAt, String folder) {}

    /** A row of the table of studies has no lesion. */
    private record Row(Study study, Optional<StoredLesion> lesion) {
        Optional<Visit.Course> course() {
            return study.visit()
                    .flatMap(visit -> lesion.isEmpty() ? visit.indexCourse() : visit.courseOf(lesion.get()));
        }
    }

    private record Column(String name, Function<Row, Optional<?>> cell) {}

    /** Gives the studies one after another, so that no table is ever whole in memory. */
    public interface Source {
        void forEach(Sink sink) throws IOException;
    }

    public interface Sink {
        void take(Study study) throws IOException;
    }

    public String fileName() {
        return name().toLowerCase(Locale.ROOT) + ".csv";
    }

    public List<String> columnNames() {
        return columns().stream().map(Column::name).toList();
    }

    public void write(Source source, OutputStream out) throws IOException {
        List<Column> columns = columns();
        var csv = new CsvWriter(out, columnNames());
        source.forEach(study -> {
            for (Row row : this == STUDIES
                    ? List.of(new Row(study, Optional.empty()))
                    : study.result().lesions().stream()
                            .map(lesion -> new Row(study, Optional.of(lesion)))
                            .toList()) {
                csv.row(columns.stream()
                        .<@Nullable Object>map(column -> column.cell.apply(row).orElse(null))
                        .toList());
            }
        });
        csv.flush();
    }

    private List<Column> columns() {
        List<Column> columns = new ArrayList<>(List.of(
                ofResult("patientId", result -> result.study().patientId()),
                ofResult("studyInstanceUid", result -> result.study().studyInstanceUid()),
                ofResult("studyDate", result -> result.study().studyDate())));
        columns.addAll(this == FINDINGS ? ofFinding() : ofStudy());
        columns.addAll(List.of(
                new Column("visit", row -> row.study.visit().map(Visit::number)),
                new Column("daysFromFirstVisit", row -> row.study.visit().map(Visit::daysFromFirst)),
                new Column("ftvChangePercent", row -> row.course().map(Visit.Course::ftvChangePercent)),
                new Column("diameterChangePercent", row -> row.course().map(Visit.Course::diameterChangePercent)),
                ofResult("issuerOfPatientId", result -> result.study().issuerOfPatientId()),
                new Column("reviewedBy", row -> Optional.of(row.study.reviewedBy)),
                new Column("reviewedAt", row -> Optional.of(row.study.reviewedAt)),
                ofResult(
                        "model",
                        result -> result.model() == null
                                ? null
                                : result.model().card().name()),
                ofResult("notice", result -> Analysis.NOTICE)));
        if (this == FINDINGS) {
            // Last, so that the older columns keep their places.
            columns.add(ofLesion("confidence", lesion -> lesion.value(LesionMeasures.CONFIDENCE)));
        }
        return columns;
    }

    private static List<Column> ofFinding() {
        List<Column> columns = new ArrayList<>(List.of(ofLesion("number", StoredLesion::number)));
        LesionMeasures.ALL.stream()
                .filter(measure -> !measure.equals(LesionMeasures.CONFIDENCE))
                .forEach(measure -> columns.add(ofLesion(measure.key(), lesion -> lesion.value(measure))));
        IntStream.range(0, 3)
                .forEach(axis -> columns.add(ofLesion(
                        "centroid" + "XYZ".charAt(axis),
                        lesion -> lesion.centroidLps().get(axis))));
        columns.addAll(List.of(
                ofLesion("probability", StoredLesion::probability),
                ofLesion("probabilityOf", StoredLesion::probabilityOf),
                ofLesion("className", StoredLesion::className),
                ofLesion("logit", StoredLesion::logit),
                new Column(
                        "pairedWith",
                        row -> row.course().map(course -> course.first().number()))));
        return columns;
    }

    private static List<Column> ofStudy() {
        List<Column> columns = new ArrayList<>(List.of(
                ofResult("status", StoredResult::status),
                ofResult("reason", StoredResult::reason),
                ofResult(
                        "findings",
                        result -> result.isAnalysed() ? result.lesions().size() : null),
                ofResult("totalFtvMl", result -> result.isAnalysed() ? totalFtvMl(result) : null),
                ofResult("checks", StoredResult::warningNames)));
        for (Side side : Side.values()) {
            BreastMeasures.ALL.forEach(measure -> columns.add(ofBreast(side, measure)));
        }
        columns.addAll(List.of(
                ofResult("version", StoredResult::version),
                new Column("folder", row -> Optional.of(row.study.folder)),
                new Column("pairing", row -> row.study.visit().map(visit -> String.join(" ", visit.sentences())))));
        return columns;
    }

    private static double totalFtvMl(StoredResult result) {
        return Decimals.round(
                result.lesions().stream()
                        .mapToDouble(lesion -> lesion.amount(LesionMeasures.FTV))
                        .sum(),
                4);
    }

    private static Column ofBreast(Side side, Measure<BreastTissue> measure) {
        return new Column(
                side.label()
                        + Character.toUpperCase(measure.key().charAt(0))
                        + measure.key().substring(1),
                row -> row.study.result().breasts().stream()
                        .filter(breast -> breast.side().equals(side.label()))
                        .findFirst()
                        .map(breast -> breast.value(measure)));
    }

    private static Column ofResult(String name, Function<StoredResult, @Nullable Object> cell) {
        return new Column(name, row -> Optional.ofNullable(cell.apply(row.study.result())));
    }

    private static Column ofLesion(String name, Function<StoredLesion, @Nullable Object> cell) {
        return new Column(name, row -> row.lesion.map(cell));
    }
}
