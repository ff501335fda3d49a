package org.biolattice.report.tables;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.measures.BreastTissue;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.checks.Check;
import org.biolattice.checks.Doubt;
import org.biolattice.checks.Doubted;
import org.biolattice.result.Course;
import org.biolattice.result.StoredBreast;
import org.biolattice.result.StoredLesion;
import org.biolattice.result.StoredResult;
import org.biolattice.result.Visit;
import org.biolattice.result.measures.BreastMeasures;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.result.measures.Measure;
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
        Optional<Course> course() {
            return study.visit()
                    .flatMap(visit -> lesion.isEmpty() ? visit.indexCourse() : visit.courseOf(lesion.get()));
        }
    }

    /** Its checks are those that bear on its cell in a row. */
    private record Column(String name, Function<Row, Optional<?>> cell, Function<Row, List<Check>> checks) {
        Column(String name, Function<Row, Optional<?>> cell) {
            this(name, cell, row -> List.of());
        }

        Column doubtedBy(List<Doubt> parts, Function<Row, Optional<? extends Doubted>> subject) {
            return new Column(
                    name,
                    cell,
                    row -> subject.apply(row).map(each -> each.checksOn(parts)).orElse(List.of()));
        }
    }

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
                new Column("ftvChangePercent", row -> row.course().map(Course::ftvChangePercent))
                        .doubtedBy(Course.OF_FTV, Row::course),
                new Column("diameterChangePercent", row -> row.course().map(Course::diameterChangePercent))
                        .doubtedBy(Course.OF_DIAMETER, Row::course),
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
            columns.add(ofLesion(
                    "checks", lesion -> namesOf(lesion.checks().stream().filter(Check::warns), " ")));
        }
        for (Measure<Lesion> measure : LesionMeasures.OF_COMPANIONS) {
            if (this == FINDINGS) {
                columns.add(ofLesion(measure.key(), lesion -> lesion.value(measure))
                        .doubtedBy(measure.parts(), Row::lesion));
            }
            columns.add(new Column(
                            changeColumnOf(measure), row -> row.course().map(course -> course.changePercent(measure)))
                    .doubtedBy(measure.parts(), Row::course));
        }
        if (this == STUDIES) {
            columns.add(new Column("carriedFtvMl", row -> row.course().map(Course::ftvMl))
                    .doubtedBy(Course.OF_FTV, Row::course));
        }
        columns.addAll(verdictsOn(List.copyOf(columns)));
        columns.addAll(List.of(
                ofSetting("earlyPhaseSeconds", "early-phase"),
                ofSetting("latePhaseSeconds", "late-phase"),
                ofSetting("ftvEnhancementPercent", "ftv-enhancement"),
                ofSetting("ftvBackgroundPercent", "ftv-background"),
                ofSetting("ftvNeighbours", "ftv-neighbours"),
                ofSetting("motionCorrection", "motion-correction"),
                ofResult("methodVersion", result -> result.provenance().methodVersion()),
                ofResult("patient", result -> result.study().patient())));
        return columns;
    }

    /** As adcChangePercent. */
    static String changeColumnOf(Measure<Lesion> measure) {
        return measure.key().replace("Um2PerS", "") + "ChangePercent";
    }

    /** A mark within a cell would make text of its number, so the marks have columns of their own. */
    private static List<Column> verdictsOn(List<Column> values) {
        return List.of(
                new Column("doubtful", row -> Optional.of(reasons(values, row, true))),
                new Column("absent", row -> Optional.of(reasons(values, row, false))),
                new Column(
                        "sound",
                        row -> Optional.of(row.study.result().isAnalysed()
                                && values.stream()
                                        .flatMap(column -> column.checks.apply(row).stream())
                                        .noneMatch(Check::warns))));
    }

    /** As {@code ftvMl:large-motion+changed-gain ser:large-motion}, of the cells that are filled or of those that are empty. */
    private static String reasons(List<Column> values, Row row, boolean filled) {
        return values.stream()
                .filter(column -> column.cell.apply(row).isPresent() == filled)
                .map(column -> column.name + ":"
                        + namesOf(column.checks.apply(row).stream().filter(check -> !filled || check.warns()), "+"))
                .filter(reason -> !reason.endsWith(":"))
                .collect(Collectors.joining(" "));
    }

    private static String namesOf(Stream<Check> checks, String separator) {
        return checks.map(Check::name).distinct().collect(Collectors.joining(separator));
    }

    /** A time is stored with its unit. */
    private static Column ofSetting(String name, String flag) {
        return ofResult(
                name,
                result -> result.provenance().settings().get(flag) instanceof String time
                        ? Double.valueOf(time.replace("s", ""))
                        : result.provenance().settings().get(flag));
    }

    private static Column ofStudy(String name, Function<StoredResult, @Nullable Object> cell, List<Doubt> parts) {
        return ofResult(name, result -> result.isAnalysed() ? cell.apply(result) : null)
                .doubtedBy(parts, row -> Optional.of(row.study.result()));
    }

    private static List<Column> ofFinding() {
        List<Column> columns = new ArrayList<>(List.of(ofLesion("number", StoredLesion::number)));
        LesionMeasures.ALL.stream()
                .filter(measure ->
                        !measure.equals(LesionMeasures.CONFIDENCE) && !LesionMeasures.OF_COMPANIONS.contains(measure))
                .forEach(measure -> columns.add(ofLesion(measure.key(), lesion -> lesion.value(measure))
                        .doubtedBy(measure.parts(), Row::lesion)));
        IntStream.range(0, 3)
                .forEach(axis -> columns.add(ofLesion(
                        "centroid" + "XYZ".charAt(axis),
                        lesion -> lesion.centroidLps().get(axis))));
        columns.addAll(List.of(
                ofLesion("probability", StoredLesion::probability).doubtedBy(List.of(Doubt.SCORE), Row::lesion),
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
                ofStudy("findings", result -> result.lesions().size(), List.of(Doubt.FINDINGS)),
                ofStudy(
                        "totalFtvMl",
                        result -> StoredLesion.sum(result.lesions(), LesionMeasures.FTV),
                        List.of(Doubt.FINDINGS, Doubt.KINETICS)),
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

    private static Column ofBreast(Side side, Measure<BreastTissue> measure) {
        Function<Row, Optional<StoredBreast>> own = row -> row.study.result().breasts().stream()
                .filter(breast -> breast.side().equals(side.label()))
                .findFirst();
        return new Column(
                        side.label()
                                + Character.toUpperCase(measure.key().charAt(0))
                                + measure.key().substring(1),
                        row -> own.apply(row).map(breast -> breast.value(measure)))
                .doubtedBy(measure.parts(), own::apply);
    }

    private static Column ofResult(String name, Function<StoredResult, @Nullable Object> cell) {
        return new Column(name, row -> Optional.ofNullable(cell.apply(row.study.result())));
    }

    private static Column ofLesion(String name, Function<StoredLesion, @Nullable Object> cell) {
        return new Column(name, row -> row.lesion.map(cell));
    }
}
