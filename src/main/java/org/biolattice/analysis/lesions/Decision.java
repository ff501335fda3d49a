package org.biolattice.analysis.lesions;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.model.Scorer;

/**
 * A logistic model of whether a candidate is a lesion.
 *
 * @param intercept the logit of a candidate whose cues are all typical
 * @param terms by the cue's label
 */
public record Decision(double intercept, Map<String, Term> terms) {
    public static final double THRESHOLD = 0.5;
    public static final Decision UNFITTED = new Decision(
            0, Stream.of(Cue.values()).collect(Collectors.toMap(Cue::label, cue -> new Term(cue.prior, 0))));

    /** The typical value is the mean among lesions. */
    public record Term(double weight, double typical) {}

    public Decision {
        if (!terms.keySet().equals(Stream.of(Cue.values()).map(Cue::label).collect(Collectors.toSet()))) {
            throw new IllegalArgumentException("its decision does not weigh this version's cues; train it again");
        }
        terms = new TreeMap<>(terms);
    }

    public Term term(Cue cue) {
        return requireNonNull(terms.get(cue.label()));
    }

    public double confidence(Map<Cue, Double> cues) {
        return Scorer.probability(intercept
                + Stream.of(Cue.values()).mapToDouble(cue -> effect(cue, cues)).sum());
    }

    /** Where it lies, if that speaks against it, and else the cue that lowers its confidence most. */
    String objectionTo(Map<Cue, Double> cues) {
        return Stream.of(Cue.CHEST, Cue.SKIN, Cue.WALL)
                .filter(place -> requireNonNull(cues.get(place)) > 0.5)
                .findFirst()
                .orElseGet(() ->
                        Collections.min(List.of(Cue.values()), Comparator.comparingDouble(cue -> effect(cue, cues))))
                .objection;
    }

    private double effect(Cue cue, Map<Cue, Double> cues) {
        return term(cue).weight * (requireNonNull(cues.get(cue)) - term(cue).typical);
    }
}
