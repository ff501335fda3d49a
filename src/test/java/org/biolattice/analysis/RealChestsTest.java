package org.biolattice.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.MaskFile;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.phases.VolumeInput;
import org.biolattice.cohort.reading.Cohort;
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
    void aSlimWomansHeartIsNoFindingAndScoresLow() throws IOException {
        List<GivenRegion.Box> boxes = Stream.of(10, 20, 30)
                .map(half -> new GivenRegion.Box(new PatientBox(HEART, HEART).widened(half)))
                .toList();

        assertThat(analyse("uta11", "UTA11_A", AnalysisSettings.DEFAULT).lesions())
                .allMatch(lesion -> lesion.volumeMl() < 1);
        assertThat(analyse("uta11", "UTA11_A", AnalysisSettings.DEFAULT.withRegions(boxes))
                        .lesions())
                .hasSize(3)
                .allSatisfy(lesion -> assertThat(lesion.probability()).isLessThan(0.5));
    }

    @ParameterizedTest
    @ValueSource(strings = {"Chest_1", "Chest_2", "Chest_3", "Chest_4"})
    void theMassComesFirstAndNothingLiesInAnOrgan(String id) throws IOException {
        Mask mass = MaskFile.labels(TestData.path("chests/segmentations/" + id + ".nii.gz"))
                .get(0);
        Mask organs = MaskFile.labels(TestData.path("chests/organs/" + id + ".nii.gz"))
                .get(0);

        List<Lesion> lesions = analyse("chests", id, AnalysisSettings.DEFAULT).lesions();

        assertThat(lesions.get(0).centroid().distanceTo(mass.centroid())).isLessThan(2);
        assertThat(lesions)
                .allMatch(lesion ->
                        lesion.outline().mask().onto(organs.grid()).and(organs).isEmpty());
    }

    private static Analysis analyse(String cohort, String id, AnalysisSettings settings) throws IOException {
        try (VolumeInput input =
                Cohort.survey(TestData.path(cohort), Path.of("target")).openVolumes(id, null)) {
            return new Analyser(TestData.bundledModel(), settings).analysePhases(input.phases(), input.checks());
        }
    }
}
