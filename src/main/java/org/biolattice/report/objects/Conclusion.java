package org.biolattice.report.objects;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Optional;
import org.biolattice.analysis.Analysis;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Uids;
import org.biolattice.result.PatientCourse;
import org.biolattice.result.Provenance;
import org.biolattice.result.StoredResult;
import org.biolattice.result.StudyName;

/**
 * What an analysis is reported as.
 *
 * @param fingerprint the same for reports that say the same, and the root of their objects' UIDs
 */
public record Conclusion(Analysis analysis, Provenance provenance, PatientCourse course, String fingerprint) {
    /** It is compared with the first visit, if that is among the other results. */
    public static Conclusion of(Analysis analysis, Provenance provenance, List<StoredResult> others) {
        return of(analysis, provenance, others, StudyName.ofPatient(null));
    }

    /** The name stands in for the headers that volumes lack. */
    public static Conclusion of(Analysis analysis, Provenance provenance, List<StoredResult> others, StudyName name) {
        StoredResult result = StoredResult.of(analysis, provenance, List.of());
        var course = PatientCourse.of(analysis.source() == null ? result.named(name) : result, others);
        DataSet report = new Conclusion(analysis, provenance, course, "")
                .header(Instant.EPOCH.atZone(ZoneOffset.UTC), 1)
                .map(header -> TextReport.create(header, null))
                .orElse(DataSet.EMPTY);
        return new Conclusion(analysis, provenance, course, fingerprintOf(result, report));
    }

    /** Of a result of any format and its text report, which is empty if it has none. */
    public static String fingerprintOf(StoredResult result, DataSet report) {
        return Uids.derive(
                result.substance().toString(), TextReport.beyondResult(report).toString());
    }

    public List<String> sinceFirstVisit() {
        return course.sinceFirstVisit();
    }

    /** The same under other UIDs. */
    public Conclusion reissuedAs(int revision) {
        return new Conclusion(analysis, provenance, course, Uids.derive(fingerprint, "revision " + revision));
    }

    /** Empty where no DICOM results are made: for a skipped study, or without a certain patient to file them under. */
    public Optional<ResultHeader> header(ZonedDateTime now, int revision) {
        return Optional.ofNullable(analysis.source())
                .filter(source -> analysis.status() != Analysis.Status.SKIPPED)
                .map(source -> new ResultHeader(this, source, now, revision));
    }
}
