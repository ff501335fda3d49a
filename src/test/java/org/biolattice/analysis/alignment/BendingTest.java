package org.biolattice.analysis.alignment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.phantom.Phantom;
import org.biolattice.testing.Painted;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.junit.jupiter.api.Test;

class BendingTest {
    private static final Phantom PHANTOM =
            new Phantom(3, Painted.QUICK.withVoxels(1.3, 2).withPhases(2), 1);

    @Test
    void aKnownBendIsFoundAndTheLesionKeepsItsMeasures() throws IOException {
        Painted still = Painted.of(PHANTOM);
        Grid grid = still.grid();
        Volume bent = Volume.of(grid, i -> {
            Vector3 from = grid.locate(grid.position(i).minus(bend(grid.position(i))));
            return still.phases().get(0).sample(from.x(), from.y(), from.z());
        });

        Lesion expected = still.analyse().lesions().get(0);
        Lesion found = new Painted(List.of(bent, still.phases().get(1)))
                .analyse(AnalysisSettings.DEFAULT)
                .lesions()
                .get(0);

        Warp warp = found.run().corrections().get(0).warp();
        assertThat(Stream.of(
                        new Vector3(85, -40, 0),
                        new Vector3(-85, -20, 20),
                        new Vector3(-70, -50, -15),
                        expected.centroid()))
                .allSatisfy(place -> assertThat(warp.displacementMm(place).distanceTo(bend(place.plus(bend(place)))))
                        .isLessThan(0.7));
        assertThat(found.volumeMl()).isCloseTo(expected.volumeMl(), withinPercentage(5));
        // Bending and unbending each blur "pre", which darkens the rim of a small mass in fat.
        assertThat(found.kinetics().enhancementPercent())
                .isCloseTo(expected.kinetics().enhancementPercent(), withinPercentage(10));
    }

    @Test
    void whatDidNotMoveIsLeftAlone() throws IOException {
        Correction correction = RunAligner.align(Painted.of(PHANTOM).named(), true)
                .value()
                .run()
                .corrections()
                .get(0);

        assertThat(correction.warp()).isNull();
        assertThat(correction.shiftsMm().values()).containsOnly(Vector3.ZERO);
    }

    private static Vector3 bend(Vector3 place) {
        return new Vector3(
                3 * Math.sin(place.y() / 35),
                2.5 * Math.sin(place.z() / 40),
                2 * Math.cos(place.x() / 30 + place.y() / 50));
    }
}
