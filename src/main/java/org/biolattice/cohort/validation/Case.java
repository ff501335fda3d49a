package org.biolattice.cohort.validation;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.biolattice.checks.Check;
import org.biolattice.report.wording.Wording;
import org.biolattice.result.Provenance;
import org.biolattice.text.Decimals;
import org.jspecify.annotations.Nullable;

/**
 * How the finder did on one patient. Its keys are in {@code validation.json}: add to them, but never rename one.
 *
 * @param reason why the patient could not be analysed
 * @param hasLesion by the truth
 * @param dice of the first finding, against a mask; 0 if there is no finding
 * @param input the digest of its {@link Provenance}, so that a resumed run can tell a change
 */
public record Case(
        String patientId,
        @Nullable String reason,
        boolean hasLesion,
        List<Finding> findings,
        List<Detection> detections,
        @Nullable Double truthVolumeMl,
        @Nullable Double dice,
        @Nullable Double surfaceDistance95Mm,
        List<Check> checks,
        @Nullable String picture,
        String input) {
    /** The usual bound for a volume that is compared with one from another tool. */
    private static final double VOLUME_FACTOR = 2;

    /** The worst come first. */
    static final Comparator<Case> WORST_FIRST = Comparator.comparing(Case::verdict)
            .thenComparingDouble(Case::agreement)
            .thenComparing(Case::patientId);

    public record Finding(int number, String kind, double volumeMl, double[] centroidLps, boolean inTruth) {}

    /** A finding or a candidate. What an imported segmenter marks counts as certain. */
    public record Detection(double confidence, boolean inTruth) {}

    /** From worst to best. */
    public enum Verdict {
        NOT_ANALYSED("not analysed"),
        MISSED("missed"),
        NOT_FIRST("found, but not first"),
        WRONG_VOLUME("found, with a volume that is out by more than a factor of two"),
        FALSE_FINDINGS("with findings outside the truth"),
        RIGHT("right");

        private final String words;

        Verdict(String words) {
            this.words = words;
        }

        public String words() {
            return words;
        }
    }

    @JsonProperty
    public boolean firstInTruth() {
        return !findings.isEmpty() && findings.get(0).inTruth();
    }

    @JsonProperty
    public boolean anyInTruth() {
        return findings.stream().anyMatch(Finding::inTruth);
    }

    /** The first finding's volume over the truth's, if it is the lesion and that is known. */
    @JsonProperty
    public @Nullable Double volumeRatio() {
        return firstInTruth() && truthVolumeMl != null
                ? Decimals.round(findings.get(0).volumeMl() / truthVolumeMl, 4)
                : null;
    }

    @JsonProperty
    public boolean volumeAgrees() {
        Double ratio = volumeRatio();
        return ratio != null && ratio >= 1 / VOLUME_FACTOR && ratio <= VOLUME_FACTOR;
    }

    @JsonProperty
    public int findingsOutside() {
        return (int) findings.stream().filter(finding -> !finding.inTruth()).count();
    }

    public Verdict verdict() {
        if (reason != null) {
            return Verdict.NOT_ANALYSED;
        }
        if (hasLesion && !firstInTruth()) {
            return anyInTruth() ? Verdict.NOT_FIRST : Verdict.MISSED;
        }
        if (volumeRatio() != null && !volumeAgrees()) {
            return Verdict.WRONG_VOLUME;
        }
        return findingsOutside() > 0 ? Verdict.FALSE_FINDINGS : Verdict.RIGHT;
    }

    /** The figures, as a line of text. */
    public String describe() {
        if (reason != null) {
            return Wording.sentence(reason);
        }
        List<String> parts = new ArrayList<>();
        parts.add(
                findings.isEmpty()
                        ? "No finding"
                        : "First finding: " + findings.get(0).kind() + " of "
                                + Wording.millilitres(findings.get(0).volumeMl()));
        if (truthVolumeMl != null) {
            parts.add("truth " + Wording.millilitres(truthVolumeMl));
        }
        if (dice != null && surfaceDistance95Mm != null) {
            parts.add("Dice " + Decimals.fixed(dice, 2) + ", surface distance " + Decimals.fixed(surfaceDistance95Mm, 1)
                    + " mm");
        }
        if (!findings.isEmpty()) {
            parts.add(findingsOutside() + " of " + findings.size() + " outside the truth");
        }
        return String.join("; ", parts) + ".";
    }

    private double agreement() {
        Double ratio = volumeRatio();
        return dice != null ? dice : ratio != null ? Math.min(ratio, 1 / ratio) : 1.0 / (1 + findingsOutside());
    }
}
