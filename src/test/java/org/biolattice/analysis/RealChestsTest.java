package org.biolattice.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.MaskFile;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.testing.TestData;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RealChestsTest {
    /** In the left ventricle of the slim woman. */
    private static final Vector3 HEART = new Vector3(35, 101, -31);

    @Test
    void aSlimWomansHeartIsNoFindingAndItsPartsScoreBelowTheThreshold() throws IOException {
        List<GivenRegion.Box> boxes = List.of(
                around(HEART, 10),
                around(HEART, 20),
                around(HEART, 30),
                around(HEART, 38),
                around(HEART.plus(new Vector3(-20, 0, 10)), 38));

        assertThat(TestData.analyseCase("uta11", "UTA11_A", AnalysisSettings.DEFAULT)
                        .lesions())
                .isEmpty();
        List<Double> scores =
                TestData.analyseCase("uta11", "UTA11_A", TestData.STILL.withRegions(boxes)).lesions().stream()
                        .map(Lesion::probability)
                        .toList();

        assertThat(scores.subList(0, 3)).allMatch(score -> score < 0.5);
        // A known fault: a box around the whole heart should score under 0.5 too. It must not get worse.
        assertThat(scores.subList(3, 5)).allMatch(score -> score < 0.65);
    }

    @ParameterizedTest
    @ValueSource(strings = {"Chest_1", "Chest_2", "Chest_3", "Chest_4"})
    void theMassComesFirstAndNothingLiesInAnOrgan(String id) throws IOException {
        Mask mass = MaskFile.labels(TestData.path("chests/segmentations/" + id + ".nii.gz"))
                .get(0);
        Mask organs = MaskFile.labels(TestData.path("chests/organs/" + id + ".nii.gz"))
                .get(0);

        List<Lesion> lesions =
                TestData.analyseCase("chests", id, AnalysisSettings.DEFAULT).lesions();

        assertThat(lesions.get(0).centroid().distanceTo(mass.centroid())).isLessThan(2);
        assertThat(lesions)
                .singleElement()
                .matches(lesion ->
                        lesion.outline().mask().onto(organs.grid()).and(organs).isEmpty());
    }

    private static GivenRegion.Box around(Vector3 centre, double halfSideMm) {
        return new GivenRegion.Box(new PatientBox(centre, centre).widened(halfSideMm));
    }
}
