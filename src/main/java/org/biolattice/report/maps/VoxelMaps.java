package org.biolattice.report.maps;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.lesions.SearchedRun;
import org.biolattice.analysis.measures.KineticRules;
import org.biolattice.analysis.measures.Kinetics;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Side;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;

/** A run's maps on the scan's own grid. Each is computed as it is read, so none is ever whole in memory. */
public record VoxelMaps(SearchedRun searched, KineticRules rules) {
    /** Below this rise of the late phase, as a share of "pre", SER is a ratio of two noises. */
    private static final double LEAST_LATE_RISE = 0.1;

    public VolumeSource phase(int index) {
        return computed(block -> run().read(index, block));
    }

    public VolumeSource subtraction() {
        return computed(run()::subtraction);
    }

    /** In percent, at the early phase; 0 outside the breasts and their chest wall. */
    public VolumeSource enhancement() {
        return computed(block -> {
            Volume pre = run().read(0, block);
            Volume early = run().read(rules.earlyPhase(run().phases()), block);
            return inRegion(block, i -> Phase.enhancementPercent(pre.at(i), early.at(i)));
        });
    }

    public boolean hasLatePhase() {
        return rules.latePhase(run().phases()) != rules.earlyPhase(run().phases());
    }

    public VolumeSource signalEnhancementRatio() {
        return computed(block -> {
            Volume pre = run().read(0, block);
            Volume early = run().read(rules.earlyPhase(run().phases()), block);
            Volume late = run().read(rules.latePhase(run().phases()), block);
            return inRegion(
                    block,
                    i -> pre.at(i) > 0 && late.at(i) - pre.at(i) > LEAST_LATE_RISE * pre.at(i)
                            ? (early.at(i) - pre.at(i)) / (late.at(i) - pre.at(i))
                            : 0);
        });
    }

    /**
     * 1 persistent, 2 plateau and 3 washout, where a voxel and its surroundings pass FTV's threshold of enhancement, and
     * 0 elsewhere. Each voxel's course starts at its own highest phase up to the early one.
     */
    public VolumeSource curveClass() {
        return computed(block -> {
            int earlyPhase = rules.earlyPhase(run().phases());
            Volume pre = run().read(0, block);
            Volume early = run().read(earlyPhase, block);
            Volume late = run().read(rules.latePhase(run().phases()), block);
            float[] peak = early.voxels().clone();
            for (int phase = 1; phase < earlyPhase; phase++) {
                Volume sooner = run().read(phase, block);
                IntStream.range(0, peak.length).forEach(i -> peak[i] = Math.max(peak[i], sooner.at(i)));
            }
            return inRegion(
                    block,
                    i -> Phase.enhancementPercent(pre.at(i), early.at(i)) >= rules.enhancementPercent()
                                    && risesAround(i, pre, early)
                            ? classNumber(Kinetics.Course.of(peak[i], late.at(i)))
                            : 0);
        });
    }

    public static int classNumber(Kinetics.Course course) {
        return switch (course) {
            case PERSISTENT -> 1;
            case PLATEAU -> 2;
            case WASHOUT -> 3;
        };
    }

    /** 1 is the right breast, and 2 the left. */
    public VolumeSource breasts() {
        return sided(searched.anatomy().breast());
    }

    public VolumeSource gland() {
        return sided(searched.anatomy().gland());
    }

    /** In dark fat, noise alone lifts single voxels past any percentage. */
    private boolean risesAround(int voxel, Volume pre, Volume early) {
        Grid grid = pre.grid();
        int x = grid.coordinate(voxel, 0);
        int y = grid.coordinate(voxel, 1);
        double before = 0;
        double after = 0;
        for (int row = Math.max(0, y - 2); row <= Math.min(grid.ny() - 1, y + 2); row++) {
            for (int column = Math.max(0, x - 2); column <= Math.min(grid.nx() - 1, x + 2); column++) {
                int near = voxel + (row - y) * grid.nx() + column - x;
                before += pre.at(near);
                after += early.at(near);
            }
        }
        return Phase.enhancementPercent(before, after) >= rules.enhancementPercent();
    }

    private VolumeSource sided(Mask tissue) {
        Mask right = searched.anatomy().breastOn(Side.RIGHT).and(tissue);
        Mask left = searched.anatomy().breastOn(Side.LEFT).and(tissue);
        return computed(block -> {
            Volume labels = right.onto(block).indicator();
            left.onto(block).indices().forEach(i -> labels.voxels()[i] = 2);
            return labels;
        });
    }

    private Volume inRegion(Grid block, IntToDoubleFunction value) {
        Mask region = searched.region().onto(block);
        return Volume.of(block, i -> region.has(i) ? value.applyAsDouble(i) : 0);
    }

    private VolumeSource computed(VolumeSource.Blocks blocks) {
        return VolumeSource.computed(run().grid(), blocks);
    }

    private AlignedRun run() {
        return searched.run();
    }
}
