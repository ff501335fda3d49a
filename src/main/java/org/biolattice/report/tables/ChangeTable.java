package org.biolattice.report.tables;

import java.io.Flushable;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.result.StoredLesion;
import org.biolattice.result.StoredResult;
import org.biolattice.result.StudyName;
import org.biolattice.result.measures.LesionMeasures;
import org.jspecify.annotations.Nullable;

/** What a reanalysis has changed, with a row for each study. Scripts depend on its columns: add to them, but never rename one. */
public final class ChangeTable implements Flushable {

    private static final List<String> OF_STUDY =
            List.of("patientId", "studyInstanceUid", "studyDate", "changed", "revisionBefore", "revisionAfter");

    /** Each has a column Before and a column After. */
    private static final List<Map.Entry<String, Function<StoredResult, Optional<?>>>> COMPARED = List.of(
            Map.entry("status", result -> Optional.of(result.status())),
            Map.entry(
                    "findings",
                    result -> Optional.of(result)
                            .filter(StoredResult::isAnalysed)
                            .map(each -> each.lesions().size())),
            Map.entry("volumeMl", result -> index(result).map(lesion -> lesion.value(LesionMeasures.VOLUME))),
            Map.entry("ftvMl", result -> index(result).map(lesion -> lesion.value(LesionMeasures.FTV))),
            Map.entry("longAxisMm", result -> index(result).map(lesion -> lesion.value(LesionMeasures.LONG_AXIS))),
            Map.entry("probability", result -> index(result).map(StoredLesion::probability)),
            Map.entry("checks", result -> Optional.of(result.warningNames())));

    private final CsvWriter csv;

    public ChangeTable(OutputStream out) throws IOException {
        List<String> columns = new ArrayList<>(OF_STUDY);
        COMPARED.forEach(value -> columns.addAll(List.of(value.getKey() + "Before", value.getKey() + "After")));
        columns.add("notice");
        csv = new CsvWriter(out, columns);
    }

    public void row(StoredResult before, int revisionBefore, StoredResult after, int revisionAfter) throws IOException {
        StudyName name = after.study();
        List<@Nullable Object> cells = new ArrayList<>(Arrays.<@Nullable Object>asList(
                name.patientId(),
                name.studyInstanceUid(),
                name.studyDate(),
                revisionAfter != revisionBefore,
                revisionBefore,
                revisionAfter));
        COMPARED.forEach(value -> Stream.of(before, after)
                .forEach(result -> cells.add(value.getValue().apply(result).orElse(null))));
        cells.add(Analysis.NOTICE);
        csv.row(cells);
    }

    @Override
    public void flush() throws IOException {
        csv.flush();
    }

    private static Optional<StoredLesion> index(StoredResult result) {
        return result.lesions().stream().findFirst();
    }
}
