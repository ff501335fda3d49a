package org.biolattice.model.evaluation;

import java.util.List;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * Whether probabilities come true as often as they say. With two classes it is about the second one's; with more, about
 * the named class's.
 *
 * @param expectedError the mean gap between a bin's probability and its observed share, weighted by patients
 */
public record Reliability(double brierScore, double expectedError, List<Bin> bins) {
    private static final int BINS = 10;

    public record Bin(int patients, double meanProbability, double observedShare) {}

    private record Claim(double probability, double truth) {
        static Claim of(Outcome outcome) {
            int claimed = outcome.probabilities().length == 2 ? 1 : outcome.predicted();
            return new Claim(outcome.probabilities()[claimed], outcome.label() == claimed ? 1 : 0);
        }
    }

    static Reliability of(List<Outcome> outcomes) {
        List<Claim> claims = outcomes.stream().map(Claim::of).toList();
        List<Bin> bins = claims.stream()
                .collect(Collectors.groupingBy(
                        claim -> Math.min(BINS - 1, (int) (claim.probability() * BINS)),
                        TreeMap::new,
                        Collectors.toList()))
                .values()
                .stream()
                .map(bin -> new Bin(bin.size(), mean(bin, Claim::probability), mean(bin, Claim::truth)))
                .toList();
        double brier = mean(claims, claim -> Math.pow(claim.probability() - claim.truth(), 2));
        double error = bins.stream()
                .mapToDouble(bin -> bin.patients() * Math.abs(bin.meanProbability() - bin.observedShare()))
                .sum();
        return new Reliability(brier, error / claims.size(), bins);
    }

    private static double mean(List<Claim> claims, ToDoubleFunction<Claim> value) {
        return claims.stream().mapToDouble(value).average().orElseThrow();
    }
}
