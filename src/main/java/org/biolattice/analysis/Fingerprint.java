package org.biolattice.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.biolattice.analysis.breast.Phase;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Uids;
import org.biolattice.volume.Check;
import org.jspecify.annotations.Nullable;

/** Sums up what a result depends on, so that a retry gives the same UIDs and anything new gives new ones. */
final class Fingerprint {
    /** Raise this with any change that alters results, so that new results never reuse old UIDs. */
    private static final String METHOD_VERSION = "1";

    private Fingerprint() {}

    /** Only the images that were used count, so an unrelated series that arrives late makes no second result. */
    static String of(
            @Nullable DataSet source,
            List<Analysis.SearchedRun> runs,
            List<Check> checks,
            String reason,
            String modelDigest,
            AnalysisSettings settings) {
        List<String> parts = new ArrayList<>(List.of(METHOD_VERSION, modelDigest, settings.identity(), reason));
        if (source != null) {
            IntStream.of(Tag.STUDY_INSTANCE_UID, Tag.PATIENT_ID, Tag.PATIENT_NAME)
                    .mapToObj(source::text)
                    .forEach(parts::add);
        }
        checks.stream()
                .filter(check -> check.severity() != Check.Severity.INFO)
                .map(Check::sentence)
                .forEach(parts::add);
        runs.stream()
                .flatMap(searched -> searched.run().phases().stream())
                .map(Phase::acquisition)
                .filter(Objects::nonNull)
                .flatMap(acquisition -> acquisition.frames().stream())
                .map(frame -> frame.file().sopInstanceUid())
                .forEach(parts::add);
        return Uids.derive(parts.toArray(String[]::new));
    }
}
