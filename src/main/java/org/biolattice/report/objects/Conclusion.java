package org.biolattice.report.objects;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Optional;
import org.biolattice.analysis.Analysis;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Uids;
import org.biolattice.result.Provenance;
import org.biolattice.result.StoredResult;
import org.biolattice.result.Visit;

/**
 * What an analysis is reported as.
 *
 * @param sinceFirstVisit how the lesions have changed, in sentences; none for a patient's first or only study
 * @param fingerprint the same for reports that say the same, and the root of their objects' UIDs
 */
public record Conclusion(Analysis analysis, Provenance provenance, List<String> sinceFirstVisit, String fingerprint) {
    /** It is compared with the first visit, if that is among the other results. */
    public static Conclusion of(Analysis analysis, Provenance provenance, List<StoredResult> others) {
        StoredResult result = StoredResult.of(analysis, provenance, List.of());
        List<String> sentences = Visit.of(result, others).map(Visit::sentences).orElse(List.of());
        DataSet report = new Conclusion(analysis, provenance, sentences, "")
                .header(Instant.EPOCH.atZone(ZoneOffset.UTC), 1)
                .map(header -> TextReport.create(header, null))
                .orElse(DataSet.EMPTY);
        return new Conclusion(analysis, provenance, sentences, fingerprintOf(result, report));
    }

    /** Of a result of any format and its text report, which is empty if it has none. */
    public static String fingerprintOf(StoredResult result, DataSet report) {
        return Uids.derive(
                result.substance().toString(), TextReport.beyondResult(report).toString());
    }

    /** The same under other UIDs. */
    public Conclusion reissuedAs(int revision) {
        return new Conclusion(analysis, provenance, sinceFirstVisit, Uids.derive(fingerprint, "revision " + revision));
    }

    /** Empty where no DICOM results are made: for a skipped study, or without a certain patient to file them under. */
    public Optional<ResultHeader> header(ZonedDateTime now, int revision) {
        return Optional.ofNullable(analysis.source())
                .filter(source -> analysis.status() != Analysis.Status.SKIPPED)
                .map(source -> new ResultHeader(this, source, now, revision));
    }
}
