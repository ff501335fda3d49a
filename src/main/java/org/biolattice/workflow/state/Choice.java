package org.biolattice.workflow.state;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.lesion.GivenRegion;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * What a person chose for one study.
 *
 * @param series the run's series numbers, pre-contrast first; empty to find them
 * @param box the lesion's box; absent for the table's or the finder's
 */
public record Choice(List<Integer> series, @Nullable PatientBox box) {
    static final Choice NONE = new Choice(List.of(), null);

    private static final int MOST_SERIES = 80;

    public Choice {
        series = List.copyOf(series);
        if (series.size() > MOST_SERIES || Set.copyOf(series).size() < series.size()) {
            throw new IllegalArgumentException("name at most " + MOST_SERIES + " series, each once");
        }
    }

    /** The box's two corners as six numbers; empty if there is no box. */
    public List<Double> boxLps() {
        return box == null
                ? List.of()
                : Stream.of(box.min(), box.max())
                        .flatMap(corner -> Arrays.stream(corner.toArray()).boxed())
                        .toList();
    }

    /** As one database column: the series, a semicolon, and the box's six numbers. */
    public String encode() {
        return series.stream().map(String::valueOf).collect(Collectors.joining(" ")) + ";"
                + boxLps().stream().map(String::valueOf).collect(Collectors.joining(" "));
    }

    public static Choice decode(String column) {
        List<double[]> parts = Arrays.stream(column.split(";", -1))
                .map(part -> Arrays.stream(part.split(" ", -1))
                        .filter(word -> !word.isEmpty())
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toList();
        double[] corners = parts.get(1);
        return new Choice(
                Arrays.stream(parts.get(0)).mapToObj(number -> (int) number).toList(),
                corners.length == 0 ? null : new PatientBox(Vector3.of(corners, 0), Vector3.of(corners, 3)));
    }

    public AnalysisSettings applyTo(AnalysisSettings settings) {
        AnalysisSettings named = settings.withSeries(series);
        return box == null ? named : named.withRegions(List.of(new GivenRegion.Box(box)));
    }
}
