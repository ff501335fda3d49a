package org.biolattice.analysis.followup;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.biolattice.analysis.measures.KineticRules;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * What a person has decided about one study's functional tumour volume.
 *
 * @param centres where she has put the carried boxes, by the numbers of the first visit's findings
 * @param omitted regions that do not count, such as vessels and chest wall
 * @param thresholds for all of the patient's visits
 */
public record FtvChoices(
        Map<Integer, Vector3> centres,
        List<PatientBox> omitted,
        @Nullable Thresholds thresholds) {

    public static final FtvChoices NONE = new FtvChoices(Map.of(), List.of(), null);

    private static final int MAX_OMITTED = 100;

    /**
     * Those that are absent are the general ones.
     *
     * @param setAt in milliseconds; of those that were set at her several visits, the latest count
     */
    public record Thresholds(
            @Nullable Double enhancementPercent,
            @Nullable Double backgroundPercent,
            @Nullable Integer neighbours,
            long setAt) {

        public KineticRules applyTo(KineticRules rules) {
            return new KineticRules(
                    rules.earlySeconds(),
                    rules.lateSeconds(),
                    Objects.requireNonNullElse(enhancementPercent, rules.enhancementPercent()),
                    Objects.requireNonNullElse(backgroundPercent, rules.backgroundPercent()),
                    Objects.requireNonNullElse(neighbours, rules.neighbours()));
        }
    }

    public FtvChoices {
        centres = Collections.unmodifiableMap(new TreeMap<>(centres));
        omitted = List.copyOf(omitted);
        if (omitted.size() > MAX_OMITTED) {
            throw new IllegalArgumentException("a study has at most " + MAX_OMITTED + " regions to omit");
        }
        if (thresholds != null) {
            // The rules object to thresholds that are impossible.
            thresholds.applyTo(KineticRules.DEFAULT);
        }
    }

    public FtvChoices withThresholds(@Nullable Thresholds given) {
        return new FtvChoices(centres, omitted, given);
    }
}
