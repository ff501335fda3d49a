package org.biolattice.analysis;

import java.util.List;
import java.util.Set;
import org.biolattice.analysis.diffusion.Companions;
import org.biolattice.analysis.followup.FollowUp;
import org.biolattice.analysis.lesions.LeftOut;
import org.biolattice.analysis.lesions.SearchedRun;
import org.biolattice.analysis.measures.BreastTissue;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.phases.SeriesUse;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.dicom.DataSet;
import org.biolattice.model.ModelCard;
import org.biolattice.text.Labelled;
import org.jspecify.annotations.Nullable;

/**
 * What became of one study. Its runs read the study's files on demand, so those must stay open while it is in use.
 *
 * @param reason why it was skipped or refused, or what was found
 * @param source a header that carries the patient and study; absent for NIfTI, and if the patient is in doubt
 * @param rejected the findings that a person has struck out
 * @param candidates what the search considered and left out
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
        List<LeftOut> candidates,
        List<BreastTissue> breasts,
        Companions companions,
        FollowUp followUp,
        ModelCard model,
        String modelDigest,
        AnalysisSettings settings) {
    public static final String NOTICE = "Research use only. Not a medical device. Not for diagnosis.";

    private static final Set<CheckKind> SIGNS_OF_TRANSIT =
            Set.of(CheckKind.SHORT_PHASE, CheckKind.MISSING_PHASE, CheckKind.MISSING_SLICE, CheckKind.UNEVEN_SPACING);

    public enum Status implements Labelled {
        ANALYSED,
        /** Not a dynamic breast MRI. */
        SKIPPED,
        /** It seems to be one, but an answer could not be trusted. */
        REFUSED
    }

    public Analysis {
        checks = List.copyOf(checks);
        series = List.copyOf(series);
        runs = List.copyOf(runs);
        lesions = List.copyOf(lesions);
    }

    /** Whether images seem to be missing that may still be on their way. */
    public boolean seemsIncomplete() {
        return checks.stream().anyMatch(check -> SIGNS_OF_TRANSIT.contains(check.kind()));
    }
}
