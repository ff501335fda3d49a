package org.biolattice.model;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Normalisation;
import org.biolattice.text.Decimals;

/** How a few traits varied among the training cubes. None depends on the scanner's signal units. */
public record CubeStatistics(Map<String, Spread> traits) {
    private static final double FAR_DEVIATIONS = 5;

    /** Keeps a trait that hardly varied in training from objecting to any change at all. */
    private static final double LEAST_DEVIATION = 0.05;

    public record Spread(double mean, double deviation) {}

    public CubeStatistics {
        traits = Collections.unmodifiableMap(new LinkedHashMap<>(traits));
    }

    public static CubeStatistics of(Stream<MicroCube> cubes) {
        List<Map<String, Double>> all = cubes.map(CubeStatistics::traitsOf).toList();
        Map<String, Spread> spreads = new LinkedHashMap<>();
        for (String name : all.get(0).keySet()) {
            double[] values = all.stream()
                    .mapToDouble(traits -> requireNonNull(traits.get(name)))
                    .toArray();
            double mean = Arrays.stream(values).average().orElseThrow();
            double variance = Arrays.stream(values)
                    .map(value -> (value - mean) * (value - mean))
                    .average()
                    .orElseThrow();
            spreads.put(name, new Spread(Decimals.round(mean, 4), Decimals.round(Math.sqrt(variance), 4)));
        }
        return new CubeStatistics(spreads);
    }

    /** Says how the cube is far from the training cubes, if it is. */
    public Optional<String> objection(MicroCube cube) {
        Map<String, Double> distances = traitsOf(cube);
        distances.keySet().retainAll(traits.keySet());
        distances.replaceAll((name, value) -> {
            Spread spread = requireNonNull(traits.get(name));
            return Math.abs(value - spread.mean()) / Math.max(LEAST_DEVIATION, spread.deviation());
        });
        return distances.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .filter(furthest -> furthest.getValue() > FAR_DEVIATIONS)
                .map(furthest -> "the cube is far from the training data: its " + furthest.getKey() + " lies "
                        + Math.round(furthest.getValue()) + " standard deviations from theirs");
    }

    private static Map<String, Double> traitsOf(MicroCube cube) {
        float[] z = Normalisation.PER_CHANNEL.apply(cube);
        int cells = z.length / MicroCube.CHANNELS;
        int row = cube.size();
        Map<String, Double> traits = new LinkedHashMap<>();
        // Variance is left out: it is zero throughout a small lesion's cube, and so has no shape.
        for (int channel : new int[] {0, 2}) {
            int start = channel * cells;
            String name = channel == 0 ? "maximum" : "enhancement";
            double skew = mean(start, cells, i -> z[i] * z[i] * z[i]);
            traits.put(name + " skew", Math.signum(skew) * Math.log1p(Math.abs(skew)));
            traits.put(name + " smoothness", mean(start, cells - row, i -> z[i] * z[i + row]));
        }
        traits.put("likeness of maximum and enhancement", mean(0, cells, i -> z[i] * z[i + 2 * cells]));
        double signal = mean(0, cells, i -> Math.abs(cube.values()[i]));
        traits.put("relative enhancement", signal == 0 ? 0 : mean(2 * cells, cells, i -> cube.values()[i]) / signal);
        traits.put(
                "relative variation",
                signal == 0 ? 0 : mean(cells, cells, i -> Math.sqrt(Math.abs(cube.values()[i]))) / signal);
        return traits;
    }

    private static double mean(int start, int count, IntToDoubleFunction value) {
        double sum = 0;
        for (int i = start; i < start + count; i++) {
            sum += value.applyAsDouble(i);
        }
        return sum / Math.max(1, count);
    }
}
