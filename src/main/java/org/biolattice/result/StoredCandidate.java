package org.biolattice.result;

import java.util.ArrayList;
import java.util.List;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.lesions.LeftOut;
import org.biolattice.analysis.lesions.SearchedRun;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * One of the {@code candidates} in {@code result.json}: what was considered and left out.
 *
 * @param number from 1, the likeliest first
 * @param volumeMl of its rough outline
 */
public record StoredCandidate(
        int number,
        int run,
        String side,
        List<Double> centroidLps,
        double volumeMl,
        @Nullable Double confidence,
        String reason) {
    /** A page shows the likeliest so many. */
    public static final int MAX_SHOWN = 12;

    static List<StoredCandidate> of(Analysis analysis) {
        List<AlignedRun> runs = analysis.runs().stream().map(SearchedRun::run).toList();
        List<StoredCandidate> stored = new ArrayList<>();
        for (LeftOut each : analysis.candidates()) {
            int run = runs.indexOf(each.run());
            Vector3 centroid = each.mask().centroid();
            String side = analysis.runs()
                    .get(run)
                    .anatomy()
                    .breasts()
                    .sideOf(centroid)
                    .label();
            Double confidence = each.confidence() == null ? null : Decimals.round(each.confidence(), 3);
            stored.add(new StoredCandidate(
                    stored.size() + 1,
                    run + 1,
                    side,
                    centroid.rounded(1),
                    Decimals.round(each.mask().volumeMl(), 2),
                    confidence,
                    each.reason()));
        }
        return stored;
    }
}
