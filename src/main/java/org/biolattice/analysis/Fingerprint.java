package org.biolattice.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.biolattice.analysis.alignment.RunSelector;
import org.biolattice.analysis.lesions.SearchedRun;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.checks.Check;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.StudyAttributes;
import org.biolattice.dicom.Uids;
import org.biolattice.text.Decimals;
import org.jspecify.annotations.Nullable;

/** Sums up what a result depends on, so that a retry gives the same UIDs and anything new gives new ones. */
final class Fingerprint {

    private Fingerprint() {}

    /** Only the images that were used count, so an unrelated series that arrives late makes no second result. */
    static String of(
            @Nullable DataSet source,
            List<SearchedRun> runs,
            List<Lesion> lesions,
            List<Check> checks,
            String reason,
            String modelDigest,
            AnalysisSettings settings) {
        List<String> parts =
                new ArrayList<>(List.of(Analysis.METHOD_VERSION, modelDigest, settings.identity(), reason));
        if (source != null) {
            addValues(StudyAttributes.copyOf(source).build(), parts);
        }
        // Images may be sent again under the same UIDs with corrected pixels, geometry or times, which these follow.
        for (Lesion lesion : lesions) {
            parts.add(lesion.number() + " " + lesion.side() + " "
                    + lesion.outline().block() + " "
                    + lesion.outline().mask().count() + " "
                    + lesion.kinetics().functionalVoxels().count());
            Arrays.stream(lesion.centroid().toArray()).forEach(mm -> parts.add(Decimals.fixed(mm, 0)));
            lesion.run().phases().stream()
                    .map(Phase::seconds)
                    .filter(Objects::nonNull)
                    .forEach(seconds -> parts.add(Decimals.fixed(seconds, 0)));
        }
        checks.stream()
                .filter(check ->
                        check.severity() != Check.Severity.INFO && !RunSelector.UNUSED_SERIES.equals(check.fix()))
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

    private static void addValues(DataSet dataSet, List<String> parts) {
        for (Element element : dataSet.elements()) {
            parts.add(dataSet.text(element.tag()));
            dataSet.items(element.tag()).forEach(item -> addValues(item, parts));
        }
    }
}
