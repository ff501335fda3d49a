package org.biolattice.workflow.state;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.dicom.Uids;
import org.biolattice.report.wording.FindingWords;
import org.biolattice.result.StoredLesion;
import org.biolattice.result.StoredResult;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.text.Decimals;
import org.jspecify.annotations.Nullable;

/**
 * What the list of studies shows of a result, and sorts by.
 *
 * @param warnings the names of its checks, with spaces between them
 */
public record Headline(
        String indexLesion,
        @Nullable Double volumeMl,
        @Nullable Double score,
        String warnings) {

    public static Headline of(StoredResult result) {
        String warnings = Database.clipped(result.warningNames());
        if (result.lesions().isEmpty()) {
            return new Headline("", null, null, warnings);
        }
        StoredLesion first = result.lesions().get(0);
        String brief = new FindingWords(first).brief();
        return new Headline(brief, first.amount(LesionMeasures.VOLUME), first.probability(), warnings);
    }

    /** The same for the same findings, whatever model scored them. Empty if the study was not analysed. */
    public static String keyOf(StoredResult result) {
        return result.isAnalysed()
                ? keyOf(result.lesions().stream()
                        .map(lesion -> part(lesion.number(), lesion.amount(LesionMeasures.VOLUME))))
                : "";
    }

    /** The key that the result of these findings will have. */
    public static String keyOf(List<KeptFinding> findings) {
        return keyOf(findings.stream()
                .filter(finding -> !finding.rejected())
                .map(finding -> part(finding.number(), finding.volumeMl())));
    }

    private static String keyOf(Stream<String> parts) {
        return Uids.derive(parts.collect(Collectors.joining(" ")));
    }

    private static String part(int number, double volumeMl) {
        return number + ":" + Decimals.fixed(volumeMl, LesionMeasures.VOLUME.places());
    }
}
