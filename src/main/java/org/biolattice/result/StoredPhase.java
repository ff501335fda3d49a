package org.biolattice.result;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.alignment.Correction;
import org.biolattice.analysis.phases.Acquisition;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.text.Decimals;
import org.jspecify.annotations.Nullable;

/**
 * One phase in {@code result.json}. What names its images is absent for NIfTI.
 *
 * @param run from 1
 * @param firstImage also absent in a result of format version 1
 * @param shiftMm of each breast, by its side
 */
public record StoredPhase(
        @Nullable Integer seriesNumber,
        String role,
        @Nullable String seriesInstanceUid,
        int run,
        @Nullable Double secondsAfterInjection,
        @Nullable String firstImage,
        double gain,
        boolean bendingCorrected,
        Map<String, List<Double>> shiftMm) {
    static StoredPhase of(AlignedRun run, int runNumber, int index) {
        Phase phase = run.phases().get(index);
        Correction correction = run.corrections().get(index);
        Optional<Acquisition> images = Optional.ofNullable(phase.acquisition());
        Map<String, List<Double>> shifts = new TreeMap<>();
        correction.shiftsMm().forEach((side, shift) -> shifts.put(side.label(), shift.rounded(3)));
        return new StoredPhase(
                images.map(Acquisition::seriesNumber).orElse(null),
                roleOf(index),
                images.map(Acquisition::seriesInstanceUid).orElse(null),
                runNumber,
                phase.seconds() == null ? null : Decimals.round(phase.seconds(), 1),
                images.map(Acquisition::firstImage).orElse(null),
                correction.gain(),
                correction.warp() != null,
                shifts);
    }

    public static String roleOf(int index) {
        return index == 0 ? "pre" : "post";
    }
}
