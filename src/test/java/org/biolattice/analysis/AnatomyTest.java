package org.biolattice.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.LeftOut;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.checks.Check;
import org.biolattice.phantom.KnownAnatomy;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.Protocol;
import org.biolattice.phantom.Trait;
import org.biolattice.testing.Painted;
import org.biolattice.testing.TestData;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AnatomyTest {
    @ParameterizedTest
    @CsvSource({"11, AXIAL, true", "12, AXIAL, false", "13, SAGITTAL, true"})
    void aSlimWomansHeartLiesOutsideTheSearch(long seed, Plane plane, boolean fatSuppressed) throws IOException {
        Painted scan = Painted.of(
                seed, new Protocol(plane, 1.6, 2.4, 2, plane == Plane.AXIAL, fatSuppressed, 0.04, 0), 0, Trait.SLIM);

        RunAligner.Aligned aligned = scan.aligned();
        BodyParts parts = BodyParts.of(aligned);
        Mask blood = Mask.of(
                        aligned.pre().grid(),
                        i -> aligned.post().at(i) > 2.5 * aligned.pre().at(i)
                                && aligned.post().at(i) > 200)
                .opened(4);

        assertThat(blood.volumeMl()).isGreaterThan(5);
        assertThat(blood.and(parts.searchRegion()).volumeMl()).isLessThan(0.02 * blood.volumeMl());
        assertThat(parts.fatSuppressed()).isEqualTo(fatSuppressed);
        assertThat(scan.analyse(TestData.STILL).lesions()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void glandIsToldFromFatWhicheverIsBrighter(boolean fatSuppressed) throws IOException {
        RunAligner.Aligned aligned = Painted.of(
                        5, new Protocol(Plane.AXIAL, 1.6, 2.4, 2, true, fatSuppressed, 0.03, 0), 0)
                .aligned();
        // Without noise, gland is what the two kinds of scan agree on.
        Volume dark = Resampling.onto(
                aligned.pre().grid(),
                Painted.of(5, new Protocol(Plane.AXIAL, 1.6, 2.4, 1, true, true, 0, 0), 0)
                        .phases()
                        .get(0));
        Volume bright = Resampling.onto(
                aligned.pre().grid(),
                Painted.of(5, new Protocol(Plane.AXIAL, 1.6, 2.4, 1, true, false, 0, 0), 0)
                        .phases()
                        .get(0));

        BodyParts parts = BodyParts.of(aligned);
        // The edge of the muscle would pass this test of gland too, so the breast's rim is left out.
        Mask inner = parts.breast().eroded(2.5).minus(parts.skin());
        Mask gland = parts.gland().and(inner);
        Mask truth = inner.where(i -> bright.at(i) < 3 * dark.at(i));

        assertThat(2.0 * truth.and(gland).count() / (truth.count() + gland.count()))
                .isGreaterThan(0.75);
    }

    @Test
    void aBreastThatIsNearlyAllGlandIsNotTakenForFat() throws IOException {
        Painted scan = Painted.of(5, new Protocol(Plane.SAGITTAL, 1.6, 2.4, 2, false, true, 0.03, 0), 0);
        Mask breast = BodyParts.of(scan.aligned()).breast();
        Mask core = breast.eroded(8);
        scan.paint(
                place -> core.grid().indexAt(place) >= 0 && core.has(core.grid().indexAt(place)), 300, 390);

        assertThat(BodyParts.of(scan.aligned()).gland().and(core).volumeMl()).isGreaterThan(0.9 * core.volumeMl());
    }

    @Test
    void brightFatDoesNotDiluteTheEnhancementOfSparseGland() throws IOException {
        var phantom = new Phantom(7012, new Protocol(Plane.SAGITTAL, 1.2, 2, 2, false, false, 0.03, 0), 0);

        assertThat(Painted.of(phantom).analyse().breasts().get(0).bpePercent())
                .isCloseTo(new KnownAnatomy(phantom).bpePercent(), withinPercentage(20));
    }

    @Test
    void aTumourOnThePectoralMuscleIsFoundAndANodeInTheAxillaIsNotLost() throws IOException {
        Painted scan = Painted.of(3, Painted.QUICK, 0);
        var tumour = new Vector3(70, 12, 0);
        var node = new Vector3(-148, 52, 60);
        scan.paint(place -> place.distanceTo(tumour) < 11, 170, 460, 420)
                .paint(place -> place.distanceTo(node) < 7, 110, 320, 280);

        Analysis analysis = scan.analyse(TestData.STILL);

        List<Lesion> lesions = analysis.lesions();
        assertThat(lesions.get(0).centroid().distanceTo(tumour)).isLessThan(2);
        assertThat(lesions.get(0).volumeMl()).isCloseTo(5.6, withinPercentage(20));
        Stream<Mask> candidates = analysis.candidates().stream().map(LeftOut::mask);
        assertThat(Stream.concat(
                        lesions.stream().skip(1).map(each -> each.outline().mask()), candidates))
                .first()
                .matches(mask -> mask.centroid().distanceTo(node) < 3);
    }

    @Test
    void aMaskThatReachesOutOfTheScanIsReported() throws IOException {
        Painted scan = Painted.of(3, Painted.QUICK.withPhases(2), 0);
        var half = new GivenRegion.Voxels(Mask.of(scan.grid().crop(new VoxelBox(60, 60, -4, 70, 70, 4)), i -> true));

        assertThat(scan.analyse(AnalysisSettings.DEFAULT.withRegions(List.of(half)))
                        .checks())
                .anyMatch(check -> check.message().startsWith("finding 1: 50% of a given mask"));
    }

    @Test
    void aScanWithoutABreastSaysThatItsAnatomyIsInDoubt() throws IOException {
        Painted scan = Painted.of(3, Painted.QUICK, 0).paint(place -> place.y() < place.x() * place.x() / 640, 8, 8, 8);

        assertThat(scan.analyse(TestData.STILL).checks())
                .extracting(Check::name)
                .contains("no-breast-outline");
    }
}
