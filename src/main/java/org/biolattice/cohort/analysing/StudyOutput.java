package org.biolattice.cohort.analysing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.biolattice.report.Results;
import org.biolattice.report.maps.MapFiles;
import org.biolattice.report.objects.Conclusion;
import org.biolattice.report.objects.ResultKind;
import org.biolattice.report.pdf.PdfReport;
import org.biolattice.result.StoredResult;

/** Writes one study's results into a folder, as {@code analyze} does. */
public record StudyOutput(boolean withMaps, boolean withPdf) {
    /** The JSON comes last, so its presence means that the rest is whole. */
    public void write(Conclusion conclusion, String id, Path folder) throws IOException {
        Files.deleteIfExists(folder.resolve(StoredResult.FILE_NAME));
        var results = new Results(conclusion);
        results.writeDicom(
                folder.resolve("dicom"),
                ZonedDateTime.now(ZoneId.systemDefault()),
                Arrays.stream(ResultKind.values())
                        .filter(kind -> kind == ResultKind.PDF ? withPdf : withMaps && ResultKind.MAPS.contains(kind))
                        .collect(Collectors.toSet()));
        Files.deleteIfExists(folder.resolve(PdfReport.FILE_NAME));
        if (withPdf) {
            Files.write(folder.resolve(PdfReport.FILE_NAME), results.pdf(1));
        }
        if (withMaps) {
            MapFiles.write(conclusion.analysis(), id, folder);
        } else if (Files.deleteIfExists(folder.resolve(MapFiles.BATCH_FILE))) {
            MapFiles.remove(folder);
        }
        results.writeFiles(folder);
    }
}
