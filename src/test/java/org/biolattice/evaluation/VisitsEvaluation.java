package org.biolattice.evaluation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.biolattice.analysis.Analyser;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.phantom.KnownAnatomy;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.Protocol;
import org.biolattice.result.StoredResult;
import org.biolattice.result.StudyName;
import org.biolattice.result.Visit;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.result.measures.Measure;
import org.biolattice.testing.TestData;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.junit.jupiter.api.Test;

/** A mass shrinks to a known share of its volume, and the woman lies 3 cm away and turned by 6 degrees. */
class VisitsEvaluation {

    @Test
    void theChangeInFunctionalVolumeIsTheTrueOne() throws IOException {
        List<Double> errors = new ArrayList<>();
        for (int seed = 9200; seed < 9210; seed++) {
            var phantom = new Phantom(seed, Protocol.STANDARD, 1);
            Phantom shrunk = phantom.withMassesScaled(0.2 * (seed % 5));
            double share = new KnownAnatomy(shrunk).massesMl() / new KnownAnatomy(phantom).massesMl();
            StoredResult first = resultOf(phantom, "20000101", grid -> grid);
            StoredResult later = resultOf(
                    shrunk,
                    "20000301",
                    grid -> Grid.of(
                            grid::size,
                            turned(grid.origin()).plus(new Vector3(8, -12, 27)),
                            axis -> turned(grid.step(axis))));
            Double change = Visit.of(later, List.of(first))
                    .flatMap(Visit::indexCourse)
                    .map(Visit.Course::ftvChangePercent)
                    .orElse(Double.NaN);
            System.out.printf(
                    "%d: FTV changes by %s%%, against %.0f%%; outlines of %s mL become %s, and FTV of %s becomes %s%n",
                    seed,
                    change,
                    100 * (share - 1),
                    amounts(first, LesionMeasures.VOLUME),
                    amounts(later, LesionMeasures.VOLUME),
                    amounts(first, LesionMeasures.FTV),
                    amounts(later, LesionMeasures.FTV));
            errors.add(Math.abs(change - 100 * (share - 1)));
        }
        assertThat(errors)
                .as("where the finder saw the mass at the first visit")
                .filteredOn(points -> !points.isNaN())
                .hasSizeGreaterThan(5)
                .allMatch(points -> points <= 10);
    }

    private static Vector3 turned(Vector3 vector) {
        double angle = Math.toRadians(6);
        return new Vector3(
                Math.cos(angle) * vector.x() - Math.sin(angle) * vector.y(),
                Math.sin(angle) * vector.x() + Math.cos(angle) * vector.y(),
                vector.z());
    }

    private static StoredResult resultOf(Phantom phantom, String date, UnaryOperator<Grid> move) throws IOException {
        List<Phase> phases = new ArrayList<>();
        for (int i = 0; i < phantom.protocol().phases(); i++) {
            phases.add(new Phase(
                    "phase " + i,
                    new Volume(
                            move.apply(phantom.grid()),
                            phantom.phase(i).read(phantom.grid().all()).voxels()),
                    null,
                    i == 0 ? null : (i - 0.5) * 120));
        }
        return TestData.stored(new Analyser(TestData.bundledModel(), AnalysisSettings.DEFAULT)
                        .analysePhases(phases, List.of()))
                .named(new StudyName("one", date, date, "", ""));
    }

    private static List<Double> amounts(StoredResult result, Measure<Lesion> measure) {
        return result.lesions().stream().map(lesion -> lesion.amount(measure)).toList();
    }
}
