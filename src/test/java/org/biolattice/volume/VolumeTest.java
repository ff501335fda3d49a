package org.biolattice.volume;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class VolumeTest {
    /** Oblique, anisotropic, and of either handedness. */
    static Grid randomGrid(Random random) {
        Vector3 x = Vector3.of(axis -> random.nextGaussian()).unit();
        Vector3 y = x.cross(Vector3.of(axis -> random.nextGaussian())).unit();
        List<Vector3> axes = List.of(x, y, x.cross(y).times(random.nextBoolean() ? 1 : -1));
        return Grid.of(
                axis -> 2 + random.nextInt(7),
                Vector3.of(axis -> 100 * random.nextGaussian()),
                axis -> axes.get(axis).times(0.5 + 2 * random.nextDouble()));
    }

    /** Linear in patient space, so that interpolation and averaging are exact. */
    static Volume ramp(Grid grid) {
        var volume = new Volume(grid);
        IntStream.range(0, grid.voxelCount())
                .forEach(i -> volume.voxels()[i] = (float) grid.position(i).dot(new Vector3(1, 2, -3)));
        return volume;
    }

    @Property(seed = "1", tries = 100)
    void turningKeepsEveryVoxelInItsPlace(@ForAll long seed) {
        Volume turned = ramp(randomGrid(new Random(seed))).inPatientOrder();

        assertThat(turned.voxels()).containsExactly(ramp(turned.grid()).voxels(), within(1e-3f));
        assertThat(IntStream.range(0, 3)
                        .mapToDouble(axis -> turned.grid().step(axis).get(axis)))
                .allMatch(component -> component > 0);
    }

    @Property(seed = "1", tries = 50)
    void resamplingWorksInPatientSpace(@ForAll long seed) throws IOException {
        Grid target = randomGrid(new Random(seed));
        Volume source = ramp(Plane.SAGITTAL.gridOver(target.bounds().widened(4), 1.3, 2));

        assertThat(Resampling.onto(target, source).voxels())
                .containsExactly(ramp(target).voxels(), within(1e-2f));
    }

    @Test
    void coarseningKeepsPositionsAndTheMean() throws IOException {
        Volume fine = ramp(Plane.CORONAL.gridOver(new PatientBox(Vector3.ZERO, new Vector3(30, 40, 20)), 0.7, 1.1));

        Volume coarse = Resampling.coarsen(fine, 1.5);

        assertThat(coarse.grid().bounds().max().distanceTo(fine.grid().bounds().max()))
                .isLessThan(1e-9);
        assertThat(coarse.grid().spacingMm(0)).isCloseTo(1.5, within(0.05));
        assertThat(coarse.voxels()).containsExactly(ramp(coarse.grid()).voxels(), within(0.5f));
    }

    @Test
    void aBoxHoldsTheVoxelsWhoseCentresAreInside() {
        Grid grid = Plane.AXIAL.gridOver(new PatientBox(Vector3.ZERO, new Vector3(10, 10, 10)), 1, 1);

        assertThat(grid.voxelsIn(new PatientBox(new Vector3(1.4, 1.6, -5), new Vector3(3.5, 3.4, 50))))
                .isEqualTo(new VoxelBox(1, 2, 0, 4, 3, 10));
        assertThat(grid.voxelsIn(new PatientBox(new Vector3(20, 0, 0), new Vector3(1e30, 5, 5)))
                        .isEmpty())
                .isTrue();
    }

    @Test
    void openingRemovesATubeAndFillingClosesAShell() {
        Grid grid = Plane.AXIAL.gridOver(new PatientBox(Vector3.ZERO, Vector3.ZERO).widened(15.5), 1, 1);
        Mask shellWithTube = Mask.of(
                grid,
                i -> Math.abs(grid.position(i).length() - 7) < 1.1
                        || (grid.position(i).x() > 7
                                && Math.hypot(
                                                grid.position(i).y(),
                                                grid.position(i).z())
                                        < 1.1));

        List<Mask> parts = shellWithTube.filled().opened(3).components();

        assertThat(shellWithTube.opened(3).isEmpty()).isTrue();
        assertThat(parts).hasSize(1);
        assertThat(parts.get(0).volumeMl()).isCloseTo(4.0 / 3 * Math.PI * Math.pow(0.81, 3), withinPercentage(8));
        assertThat(parts.get(0).centroid().length()).isLessThan(0.1);
    }

    /** The quick ways to resample, to place a mask and to rank must agree with the plain ones. */
    @Test
    void theQuickPathsAgreeWithThePlainOnes() throws IOException {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++) {
            Supplier<Grid> grids = () -> Grid.of(
                    axis -> 1 + random.nextInt(9),
                    Vector3.of(axis -> 4 * random.nextDouble()),
                    axis -> Plane.AXIAL.axis(axis).times(0.5 + 2 * random.nextDouble()));
            var source = new Volume(grids.get());
            IntStream.range(0, source.voxels().length).forEach(i -> source.voxels()[i] = random.nextInt(20));
            Grid target = grids.get();
            Volume resampled = Resampling.onto(target, source);
            Mask mask = Mask.of(source.grid(), i -> source.at(i) > 6);
            Mask placed = mask.onto(target);

            for (int i = 0; i < target.voxelCount(); i++) {
                Vector3 at = source.grid().locate(target.position(i));
                assertThat(resampled.at(i)).isCloseTo(source.sample(at.x(), at.y(), at.z()), within(1e-4f));
                assertThat(placed.has(i)).isEqualTo(mask.has(source.grid().indexAt(target.position(i))));
            }
            double[] sorted = IntStream.range(0, source.voxels().length)
                    .mapToDouble(source::at)
                    .sorted()
                    .toArray();
            Sample sample = Sample.of(source);
            random.ints(5, 0, sorted.length)
                    .forEach(rank -> assertThat(sample.percentile(100.0 * rank / Math.max(1, sorted.length - 1)))
                            .isCloseTo(sorted[rank], within(1e-9)));
        }
    }

    @Test
    void masksOnDifferentGridsCannotBeCombinedAndAnEmptyOneHasNoMean() {
        Grid grid = Plane.AXIAL.gridOver(new PatientBox(Vector3.ZERO, Vector3.ZERO).widened(4), 1, 1);
        Mask here = Mask.of(grid, i -> true);
        Mask elsewhere = Mask.of(grid.shifted(new Vector3(3, 0, 0)), i -> true);

        assertThatThrownBy(() -> here.and(elsewhere)).hasMessageContaining("different grids");
        assertThatThrownBy(() -> here.or(elsewhere)).hasMessageContaining("different grids");
        assertThatThrownBy(() -> here.minus(elsewhere)).hasMessageContaining("different grids");
        assertThatThrownBy(() -> elsewhere.mean(here.indicator())).hasMessageContaining("different grids");
        assertThatThrownBy(() -> here.not().mean(here.indicator())).hasMessageContaining("no mean");
        assertThat(here.and(elsewhere.onto(grid)).count()).isPositive().isLessThan(here.count());
    }
}
