package org.biolattice.report.tables;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.measures.BreastTissue;
import org.biolattice.checks.Check;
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

    /** One study, and the visit that it is if it is one. */
    public record Study(StoredResult result, Optional<Visit> visit) {}

    /** The lesion is a missing node in the table of studies. */
    private record Row(Study study, JsonNode lesion) {
        JsonNode result() {
            return study.result().json();
        }

        Optional<Visit.Course> course() {
            return study.visit()
                    .flatMap(visit -> lesion.isMissingNode() ? visit.indexCourse() : visit.courseOf(lesion));
        }
    }

    private record Column(String name, Function<Row, @Nullable Object> cell) {}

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
            for (JsonNode lesion :
                    this == FINDINGS ? study.result().lesions() : List.<JsonNode>of(MissingNode.getInstance())) {
                var row = new Row(study, lesion);
                csv.row(columns.stream().map(column -> column.cell.apply(row)).toList());
            }
        });
        csv.flush();
    }

    private List<Column> columns() {
        return Stream.of(
                        ofResult("patientId", "studyInstanceUid", "studyDate"),
                        this == FINDINGS ? ofFinding() : ofStudy(),
                        Stream.of(
                                new Column(
                                        "visit",
                                        row -> row.study
                                                .visit()
                                                .map(Visit::number)
                                                .orElse(null)),
                                new Column(
                                        "daysFromFirstVisit",
                                        row -> row.study
                                                .visit()
                                                .map(Visit::daysFromFirst)
                                                .orElse(null)),
                                new Column(
                                        "ftvChangePercent",
                                        row -> row.course()
                                                .map(Visit.Course::ftvChangePercent)
                                                .orElse(null)),
                                new Column(
                                        "diameterChangePercent",
                                        row -> row.course()
                                                .map(Visit.Course::diameterChangePercent)
                                                .orElse(null))),
                        ofResult("issuerOfPatientId", "reviewedBy", "reviewedAt"),
                        Stream.of(
                                new Column("model", row -> row.result().at("/model/name")),
                                new Column("notice", row -> Analysis.NOTICE)))
                .flatMap(part -> part)
                .toList();
    }

    private static Stream<Column> ofFinding() {
        return Stream.of(
                        ofLesion("number"),
                        LesionMeasures.ALL.stream()
                                .map(measure -> new Column(measure.key(), row -> measure.in(row.lesion))),
                        IntStream.range(0, 3)
                                .mapToObj(axis -> new Column(
                                        "centroid" + "XYZ".charAt(axis),
                                        row -> row.lesion.path("centroidLps").path(axis))),
                        ofLesion("probability", "probabilityOf", "className", "logit"),
                        Stream.of(new Column(
                                "pairedWith",
                                row -> row.course()
                                        .map(course -> course.first().path("number"))
                                        .orElse(null))))
                .flatMap(part -> part);
    }

    private static Stream<Column> ofStudy() {
        return Stream.of(
                        ofResult("status", "reason"),
                        Stream.of(
                                new Column(
                                        "findings",
                                        row -> row.study.result().isAnalysed()
                                                ? row.result().path("lesions").size()
                                                : null),
                                new Column(
                                        "totalFtvMl",
                                        row -> row.study.result().isAnalysed()
                                                ? Decimals.round(
                                                        row.study.result().lesions().stream()
                                                                .mapToDouble(lesion -> LesionMeasures.FTV
                                                                        .in(lesion)
                                                                        .asDouble())
                                                                .sum(),
                                                        4)
                                                : null),
                                new Column(
                                        "checks",
                                        row -> row.study.result().warnings().stream()
                                                .map(Check::name)
                                                .distinct()
                                                .collect(Collectors.joining(" ")))),
                        Arrays.stream(Side.values())
                                .flatMap(side -> BreastMeasures.ALL.stream().map(measure -> ofBreast(side, measure))),
                        ofResult("version", "folder"),
                        Stream.of(new Column(
                                "pairing",
                                row -> row.study
                                        .visit()
                                        .map(visit -> String.join(" ", visit.sentences()))
                                        .orElse(null))))
                .flatMap(part -> part);
    }

    private static Column ofBreast(Side side, Measure<BreastTissue> measure) {
        return new Column(
                side.label()
                        + Character.toUpperCase(measure.key().charAt(0))
                        + measure.key().substring(1),
                row -> row.result()
                        .path("breasts")
                        .valueStream()
                        .filter(breast -> breast.path("side").asText().equals(side.label()))
                        .findFirst()
                        .map(measure::in)
                        .orElse(null));
    }

    private static Stream<Column> ofResult(String... keys) {
        return Arrays.stream(keys)
                .map(key -> new Column(key, row -> row.result().path(key)));
    }

    private static Stream<Column> ofLesion(String... keys) {
        return Arrays.stream(keys).map(key -> new Column(key, row -> row.lesion.path(key)));
    }
}
