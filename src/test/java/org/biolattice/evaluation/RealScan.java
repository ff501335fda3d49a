package org.biolattice.evaluation;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.biolattice.analysis.Analyser;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.testing.TestData;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.VoxelBox;

/**
 * A real study in memory, with the truth about its lesion, to be transformed for evaluation.
 *
 * @param truth the functional voxels of the published box
 */
record RealScan(List<Volume> phases, Mask truth) {

    static RealScan load(String name, int phaseCount) throws IOException {
        Lesion published = TestData.analyse(
                        TestData.study(name), TestData.boxWithoutMotion(TestData.publishedBox(name)))
                .lesions()
                .get(0);
        List<Volume> phases = new ArrayList<>();
        for (Phase phase : published.run().phases().subList(0, phaseCount)) {
            phases.add(phase.volume().read(published.run().grid().all()));
        }
        return new RealScan(phases, published.kinetics().functionalVoxels());
    }

    Grid grid() {
        return phases.get(0).grid();
    }

    Analysis analyse() throws IOException {
        return analyse(phases);
    }

    static Analysis analyse(List<? extends VolumeSource> volumes) throws IOException {
        List<Phase> named = IntStream.range(0, volumes.size())
                .mapToObj(i -> new Phase("phase " + i, volumes.get(i), null, null))
                .toList();
        return new Analyser(TestData.bundledModel(), AnalysisSettings.DEFAULT).analysePhases(named, List.of());
    }

    /** Compared on the truth's own voxels, widened to hold all of the finding. */
    double dice(Lesion lesion) {
        Mask found = lesion.outline().mask();
        Mask wide = truth.trimmed(100);
        Mask placed = found.onto(wide.grid());
        return 2.0
                * placed.where(wide::has).count()
                / (Math.max(placed.count(), found.volumeMl() / wide.grid().voxelMl()) + wide.count());
    }

    interface Change {
        Volume apply(Volume volume, int phase) throws IOException;
    }

    RealScan with(Change change) throws IOException {
        List<Volume> changed = new ArrayList<>();
        for (int i = 0; i < phases.size(); i++) {
            changed.add(change.apply(phases.get(i), i));
        }
        return new RealScan(changed, truth);
    }

    RealScan mirrored() throws IOException {
        return new RealScan(
                with((volume, phase) -> new Volume(mirrored(volume.grid()), volume.voxels())).phases,
                Mask.of(mirrored(truth.grid()), truth::has));
    }

    RealScan resliced(Plane plane) throws IOException {
        return with((volume, phase) -> Resampling.onto(plane.gridOver(grid().bounds(), 0.9, 2), volume));
    }

    RealScan halfResolution() throws IOException {
        Grid fine = grid();
        Grid half = Grid.of(
                axis -> fine.size(axis) / 2,
                fine.position(0.5, 0.5, 0.5),
                axis -> fine.step(axis).times(2));
        return with((volume, phase) -> Resampling.onto(half, volume));
    }

    /** Stored as whole numbers, as a scanner would. */
    RealScan scaled(double factor) throws IOException {
        return with((volume, phase) -> mapped(volume, value -> Math.rint(value * factor)));
    }

    /** The deviation is a share of the lesion's signal before contrast. */
    RealScan noisy(double share) throws IOException {
        double deviation = share * truth.onto(grid()).mean(phases.get(0));
        var random = new Random(1);
        return with((volume, phase) -> mapped(volume, value -> Math.abs(value + deviation * random.nextGaussian())));
    }

    /** Every phase but the first post-contrast one moves, each in its own direction. */
    RealScan moved(double distanceMm) throws IOException {
        var random = new Random(2);
        return with((volume, phase) -> {
            Vector3 shift = Vector3.of(axis -> random.nextGaussian()).unit().times(phase == 1 ? 0 : distanceMm);
            return new Volume(
                    grid(), Resampling.onto(grid().shifted(shift), volume).voxels());
        });
    }

    RealScan firstTwoPhases() {
        return new RealScan(phases.subList(0, 2), truth);
    }

    RealScan leftHalf() throws IOException {
        PatientBox all = grid().bounds();
        VoxelBox left = grid().voxelsIn(
                        new PatientBox(new Vector3(0, all.min().y(), all.min().z()), all.max()));
        return with((volume, phase) -> volume.read(left));
    }

    private static Volume mapped(Volume volume, DoubleUnaryOperator change) {
        var result = new Volume(volume.grid());
        for (int i = 0; i < result.voxels().length; i++) {
            result.voxels()[i] = (float) change.applyAsDouble(volume.at(i));
        }
        return result;
    }

    private static Grid mirrored(Grid grid) {
        UnaryOperator<Vector3> mirror = vector -> new Vector3(-vector.x(), vector.y(), vector.z());
        return Grid.of(grid::size, mirror.apply(grid.origin()), axis -> mirror.apply(grid.step(axis)));
    }
}
