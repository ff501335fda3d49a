package org.biolattice.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import org.biolattice.analysis.lesions.ClickedLesion;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.LesionKind;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.checks.Check;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.Trait;
import org.biolattice.result.StoredResult;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.testing.Painted;
import org.biolattice.testing.TestData;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FinderTest {
    private static final Vector3 PLACE = new Vector3(85, -35, 0);

    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void markedBackgroundIsNoFindingAndDoesNotHideAMass(int phases) throws IOException {
        Painted scan = Painted.of(21, Painted.QUICK.withPhases(phases), 0, Trait.DENSE);
        assertThat(scan.analyse().lesions()).isEmpty();

        Lesion first = scan.paint(place -> place.distanceTo(PLACE) < 9, 250, 680, 600)
                .analyse()
                .lesions()
                .get(0);

        assertThat(first.centroid().distanceTo(PLACE)).isLessThan(2);
        assertThat(first.volumeMl()).isCloseTo(3.05, withinPercentage(25));
        assertThat(first.outline().kind()).isEqualTo(LesionKind.MASS);
    }

    @Test
    void clumpsAreOneNonMassFindingWhoseSizeIsTheirExtent() throws IOException {
        var phantom = new Phantom(3, Painted.QUICK.withVoxels(1.2, 1.5), 1, null, Set.of(Trait.NON_MASS));
        PatientBox truth = phantom.box(phantom.masses().get(0));

        List<Lesion> lesions = Painted.of(phantom).analyse().lesions();

        assertThat(lesions)
                .filteredOn(lesion -> truth.contains(lesion.centroid()))
                .containsExactly(lesions.get(0));
        assertThat(lesions.get(0).outline().kind()).isEqualTo(LesionKind.NON_MASS);
        assertThat(lesions.get(0).axes().longAxis().lengthMm())
                .isGreaterThan(0.7 * (truth.max().y() - truth.min().y()));
    }

    @Test
    void neitherTheFinderNorABoxFollowsAVessel() throws IOException {
        Painted scan = Painted.of(3, Painted.QUICK.withVoxels(0.9, 2).withPhases(2), 0)
                .paint(
                        place -> place.distanceTo(PLACE) < 10
                                || (Math.hypot(place.x() - PLACE.x(), place.z() - 1) < 1.5
                                        && Math.abs(place.y() - PLACE.y()) < 30),
                        240,
                        700);
        var box = new GivenRegion.Box(new PatientBox(PLACE, PLACE).widened(22));

        for (AnalysisSettings settings :
                List.of(AnalysisSettings.DEFAULT, AnalysisSettings.DEFAULT.withRegions(List.of(box)))) {
            assertThat(scan.analyse(settings).lesions().get(0).axes().longAxis().lengthMm())
                    .isBetween(19.0, 24.5);
        }
    }

    @Test
    void twoMassesThatGlandJoinsStayApartForTheFinderAndForAClick() throws IOException {
        Vector3 second = PLACE.plus(new Vector3(-27, 0, 0));
        Painted scan = Painted.of(3, Painted.QUICK.withVoxels(1.4, 1.5).withPhases(2), 0)
                .paint(
                        place -> place.x() < PLACE.x()
                                && place.x() > second.x()
                                && Math.hypot(place.y() - PLACE.y(), place.z()) < 5,
                        240,
                        495)
                .paint(place -> place.distanceTo(PLACE) < 10 || place.distanceTo(second) < 6, 240, 700);

        List<Lesion> lesions = scan.analyse().lesions();
        Mask clicked =
                ClickedLesion.at(PLACE, scan.phases().get(0), scan.phases().get(1), List.of());

        assertThat(lesions).hasSize(2);
        assertThat(lesions.get(1).centroid().distanceTo(second)).isLessThan(3);
        assertThat(List.of(lesions.get(0).outline().mask(), clicked))
                .allSatisfy(mass -> assertThat(mass.volumeMl()).isCloseTo(4.19, withinPercentage(20)))
                .allSatisfy(mass -> assertThat(mass.grid().bounds().min().x()).isGreaterThan(second.x() + 6));
    }

    @Test
    void aSlowTumourInAScanWithoutTheHeartIsNoFailedInjection() throws IOException {
        Painted scan = Painted.of(3, Painted.QUICK.withPhases(1), 0);
        Grid grid = scan.grid();
        Volume pre = scan.phases().get(0);
        Volume post = Volume.of(grid, i -> grid.position(i).distanceTo(PLACE) < 15 ? 400 : pre.at(i));
        Volume before = Volume.of(grid, i -> grid.position(i).distanceTo(PLACE) < 15 ? 250 : pre.at(i));

        Analysis analysis = new Painted(List.of(before, post)).analyse();

        assertThat(analysis.lesions())
                .singleElement()
                .matches(lesion -> lesion.centroid().distanceTo(PLACE) < 2);
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 17})
    void aSecondCancerAtTheMirrorPlaceIsFoundBesideAStrongerOne(int radiusMm) throws IOException {
        var mirror = new Vector3(-PLACE.x(), PLACE.y(), PLACE.z());
        Painted scan = Painted.of(3, Painted.QUICK, 0)
                .paint(place -> place.distanceTo(PLACE) < 14, 250, 750, 640)
                .paint(place -> place.distanceTo(mirror) < radiusMm, 250, 490, 490);

        assertThat(scan.analyse(TestData.STILL).lesions())
                .hasSize(2)
                .anyMatch(lesion -> lesion.centroid().distanceTo(mirror) < 2);
    }

    @Test
    void eightMassesAreEightFindingsAndTheHeartIsACandidateWithItsReason() throws IOException {
        Painted scan = Painted.of(3, Painted.QUICK, 0);
        for (int i = 0; i < 8; i++) {
            var centre = new Vector3((i % 2 == 0 ? 1 : -1) * (i % 4 < 2 ? 68 : 100), -22, i < 4 ? -16 : 16);
            scan.paint(place -> place.distanceTo(centre) < 6, 250, 680, 600);
        }

        StoredResult result = TestData.stored(scan.analyse(TestData.STILL));

        assertThat(result.lesions()).hasSize(8).allMatch(lesion -> lesion.amount(LesionMeasures.CONFIDENCE) >= 0.5);
        assertThat(result.candidates())
                .allMatch(candidate -> candidate.confidence() < 0.5)
                .anyMatch(candidate -> candidate.reason().equals("it lies within the chest"));
    }

    @Test
    void aWindowIsSearchedAndMeasuredWithoutItsAnatomy() throws IOException {
        Painted whole = Painted.of(3, Painted.QUICK, 0).paint(place -> place.distanceTo(PLACE) < 22, 250, 680, 600);
        VoxelBox window = whole.grid()
                .voxelsIn(new PatientBox(PLACE.minus(new Vector3(25, 25, 8)), PLACE.plus(new Vector3(32, 32, 8))));

        Analysis analysis = new Painted(
                        whole.phases().stream().map(phase -> phase.read(window)).toList())
                .analyse();

        assertThat(analysis.lesions().get(0).centroid().distanceTo(PLACE)).isLessThan(2);
        assertThat(analysis.lesions().get(0).kinetics().enhancementPercent()).isCloseTo(172, within(8.0));
        assertThat(analysis.lesions().get(0).position().chestWallMm()).isNull();
        assertThat(analysis.breasts()).isEmpty();
        assertThat(analysis.checks())
                .extracting(Check::name)
                .contains("no-breast-outline")
                .doesNotContain("changed-gain");
    }

    @Test
    void kindsFollowShape() {
        Grid grid = Plane.AXIAL.gridOver(new PatientBox(Vector3.ZERO, Vector3.ZERO).widened(20), 1, 1);
        IntToDoubleFunction radius = i -> grid.position(i).length();

        assertThat(LesionKind.of(Mask.of(grid, i -> radius.applyAsDouble(i) < 2.5)))
                .isEqualTo(LesionKind.FOCUS);
        assertThat(LesionKind.of(Mask.of(grid, i -> radius.applyAsDouble(i) < 15 && radius.applyAsDouble(i) > 12)))
                .isEqualTo(LesionKind.MASS);
        assertThat(LesionKind.of(Mask.of(grid, i -> radius.applyAsDouble(i) < 15 && grid.coordinate(i, 0) % 8 < 3)))
                .isEqualTo(LesionKind.NON_MASS);
    }
}
