package org.biolattice.analysis;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.biolattice.analysis.lesions.SearchedRun;
import org.biolattice.analysis.measures.BreastTissue;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.phases.SeriesUse;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Uids;
import org.biolattice.model.ModelCard;
import org.jspecify.annotations.Nullable;

/**
 * What became of one study. Its runs read the study's files on demand, so those must stay open while it is in use.
 *
 * @param reason why it was skipped or refused, or what was found
 * @param source a header that carries the patient and study; absent for NIfTI, and if the patient is in doubt
 * @param rejected the findings that a person has struck out
 * @param sinceFirstVisit how the lesions have changed, in sentences; none for a patient's first or only study
 * @param fingerprint the same for the same images, model and settings; the root of every result's UID
 */
public record Analysis(
        Status status,
        String reason,
        @Nullable DataSet source,
        List<Check> checks,
        List<SeriesUse> series,
        List<SearchedRun> runs,
        List<Lesion> lesions,
        List<Lesion> rejected,
        List<BreastTissue> breasts,
        List<String> sinceFirstVisit,
        ModelCard model,
        String modelDigest,
        AnalysisSettings settings,
        String fingerprint) {
    public static final String NOTICE = "Research use only. Not a medical device. Not for diagnosis.";

    /** Raise this with any change that alters results, so that new results never reuse old UIDs. */
    public static final String METHOD_VERSION = "4";

    private static final Set<CheckKind> SIGNS_OF_TRANSIT =
            Set.of(CheckKind.SHORT_PHASE, CheckKind.MISSING_PHASE, CheckKind.MISSING_SLICE, CheckKind.UNEVEN_SPACING);

    public enum Status {
        ANALYSED,
        /** Not a dynamic breast MRI. */
        SKIPPED,
        /** It seems to be one, but an answer could not be trusted. */
        REFUSED;

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public Analysis {
        checks = List.copyOf(checks);
        series = List.copyOf(series);
        runs = List.copyOf(runs);
        lesions = List.copyOf(lesions);
    }

    /** The same analysis under other UIDs. */
    public Analysis reissuedAs(int revision) {
        return amended(sinceFirstVisit, "revision " + revision);
    }

    /** Its report then says more, so it needs other UIDs too. */
    public Analysis comparedWithFirstVisit(List<String> sentences) {
        return sentences.isEmpty() ? this : amended(sentences, String.join(" ", sentences));
    }

    private Analysis amended(List<String> comparison, String difference) {
        return new Analysis(
                status,
                reason,
                source,
                checks,
                series,
                runs,
                lesions,
                rejected,
                breasts,
                List.copyOf(comparison),
                model,
                modelDigest,
                settings,
                Uids.derive(fingerprint, difference));
    }

    /** Whether images seem to be missing that may still be on their way. */
    public boolean seemsIncomplete() {
        return checks.stream().anyMatch(check -> SIGNS_OF_TRANSIT.contains(check.kind()));
    }
}
