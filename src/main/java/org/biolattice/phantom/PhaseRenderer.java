package org.biolattice.phantom;

import static java.util.Objects.requireNonNull;

import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.VoxelBox;

/** Computes one phase of a phantom: tissues, vessels and masses, then the coil's shading and Rician noise. */
final class PhaseRenderer implements VolumeSource {
    private static final double LUNG = 20;
    private static final double BLOOD_ENHANCEMENT = 2.4;
    private static final double HEART_MUSCLE_ENHANCEMENT = 1.1;

    private final Phantom phantom;
    private final Anatomy anatomy;
    private final long noiseSeed;
    private final Weighting weighting;
    private final double edgeMm;
    private final Map<Uptake, Double> uptakes = new EnumMap<>(Uptake.class);
    private final Vector3 rightShift;
    private final Vector3 leftShift;

    /** Other weightings than T1 are of phase 0, before contrast. */
    PhaseRenderer(Phantom phantom, int phase, Weighting weighting) {
        this.weighting = weighting;
        this.phantom = phantom;
        this.anatomy = phantom.anatomy();
        noiseSeed = SeededRandom.mix(SeededRandom.mix(phantom.seed()) + weighting.noiseKey());
        edgeMm = weighting.edgeMm();
        double seconds = (phase - 0.5) * Protocol.PHASE_SECONDS;
        EnumSet.allOf(Uptake.class).forEach(uptake -> uptakes.put(uptake, uptake.at(seconds)));
        rightShift = phantom.shiftMm(phase, Side.RIGHT).plus(weighting.shiftMm());
        leftShift = phantom.shiftMm(phase, Side.LEFT).plus(weighting.shiftMm());
    }

    @Override
    public Grid grid() {
        return weighting.grid();
    }

    @Override
    public Volume read(VoxelBox block) {
        var volume = new Volume(grid().crop(block));
        Grid grid = volume.grid();
        forEachVoxel(grid, grid.all(), (i, position) -> volume.voxels()[i] = (float) tissue(atRest(position)));
        paintVessels(volume);
        phantom.masses().forEach(mass -> paintMass(volume, mass));
        forEachVoxel(
                grid,
                grid.all(),
                (i, position) ->
                        volume.voxels()[i] = measured(volume.at(i) * coilGain(position), grid().indexAt(position)));
        return volume;
    }

    private interface VoxelAction {
        void at(int index, Vector3 position);
    }

    private static void forEachVoxel(Grid grid, VoxelBox box, VoxelAction action) {
        IntStream.range(box.z0(), box.z1()).parallel().forEach(z -> {
            for (int y = box.y0(); y < box.y1(); y++) {
                for (int x = box.x0(); x < box.x1(); x++) {
                    action.at(grid.index(x, y, z), grid.position(x, y, z));
                }
            }
        });
    }

    /** Where the tissue now at this position lay before contrast. Each breast moves as a whole. */
    private Vector3 atRest(Vector3 position) {
        double leftShare = Math.max(0, Math.min(1, 0.5 + position.x() / 30));
        return position.minus(leftShift.times(leftShare)).minus(rightShift.times(1 - leftShare));
    }

    private double tissue(Vector3 point) {
        Side side = point.x() > 0 ? Side.LEFT : Side.RIGHT;
        double torsoMm = anatomy.torso.depthMm(point);
        double breastMm = anatomy.breast(side).depthMm(point);
        double bodyMm = Math.max(torsoMm, breastMm);
        if (bodyMm < -Anatomy.NIPPLE_RADIUS_MM - edgeMm) {
            return 0;
        }
        if (torsoMm > anatomy.fatMm + edgeMm) {
            return blend(muscle(), thorax(point), torsoMm - anatomy.fatMm - anatomy.muscleMm);
        }
        double signal = enhanced(weighting.fat(), 0.05, Uptake.GRADUAL) * (1 + 0.12 * anatomy.texture.at(point, 3));
        double clearanceMm = Math.min(breastMm, anatomy.fatMm - torsoMm);
        if (clearanceMm > 0) {
            double background = anatomy.glandEnhancement * (1 + 0.9 * anatomy.texture.at(point, 7));
            signal += anatomy.gland(point, clearanceMm)
                    * (enhanced(weighting.gland(), background, Uptake.GRADUAL) - signal);
        }
        signal = blend(signal, muscle(), torsoMm - anatomy.fatMm);
        signal = blend(
                0, blend(enhanced(weighting.skin(), 0.35, Uptake.GRADUAL), signal, bodyMm - Anatomy.SKIN_MM), bodyMm);
        return blend(
                signal,
                enhanced(weighting.skin(), 0.9, Uptake.PERSISTENT),
                Anatomy.NIPPLE_RADIUS_MM - point.distanceTo(anatomy.nipple(side)));
    }

    private double muscle() {
        return enhanced(weighting.muscle(), 0.18, Uptake.GRADUAL);
    }

    private double thorax(Vector3 point) {
        double signal = blend(LUNG, enhanced(weighting.gland(), 0.9, Uptake.PLATEAU), anatomy.liver.depthMm(point));
        double heartMm = anatomy.heart.depthMm(point);
        double bloodMm = anatomy.bloodDepthMm(point, heartMm);
        if (bloodMm < heartMm) {
            signal = blend(signal, enhanced(weighting.muscle(), HEART_MUSCLE_ENHANCEMENT, Uptake.PLATEAU), heartMm);
        }
        return blend(signal, blood(), Math.max(bloodMm, anatomy.aorta.depthMm(point)));
    }

    private double blood() {
        return enhanced(weighting.muscle(), BLOOD_ENHANCEMENT, Uptake.BLOOD);
    }

    private void paintVessels(Volume volume) {
        // Segments overlap at their joints, so their shares are merged before they are painted.
        float[] shares = new float[volume.voxels().length];
        for (Anatomy.Segment segment : anatomy.vessels) {
            PatientBox reach =
                    PatientBox.around(List.of(segment.from(), segment.to())).widened(segment.radiusMm());
            double thinness = Math.min(1, 2 * segment.radiusMm() / edgeMm);
            forEachVoxel(
                    volume.grid(),
                    near(reach, volume.grid()),
                    (i, position) -> shares[i] =
                            (float) Math.max(shares[i], blend(0, thinness, segment.depthMm(atRest(position)))));
        }
        for (int i = 0; i < shares.length; i++) {
            volume.voxels()[i] += (float) (shares[i] * (blood() - volume.at(i)));
        }
    }

    private void paintMass(Volume volume, Mass mass) {
        forEachVoxel(volume.grid(), near(mass.reach(), volume.grid()), (i, position) -> {
            Vector3 point = atRest(position);
            double depthMm = mass.enhancingDepthMm(point, anatomy.texture);
            double signal = enhanced(
                    weighting.mass().applyAsDouble(mass),
                    mass.enhancementAt(point, depthMm, anatomy.texture),
                    mass.uptake());
            volume.voxels()[i] = (float) blend(volume.at(i), signal, depthMm);
        });
    }

    private VoxelBox near(PatientBox box, Grid grid) {
        VoxelBox voxels = grid.voxelsIn(box.widened(
                edgeMm + phantom.protocol().motionMm() + weighting.shiftMm().length()));
        return voxels.isEmpty() ? voxels.slices(0, 0) : voxels;
    }

    private double enhanced(double signal, double enhancement, Uptake uptake) {
        return signal * (1 + enhancement * requireNonNull(uptakes.get(uptake)));
    }

    /** Partial volume: from one tissue to the other over about a voxel around their border. */
    private double blend(double outside, double inside, double depthMm) {
        return outside + (inside - outside) * Math.max(0, Math.min(1, 0.5 + depthMm / edgeMm));
    }

    /** A breast coil loses signal toward the back, and toward the ends of the scan. */
    private double coilGain(Vector3 position) {
        double behind = Math.max(0, position.y() + 40) / 75;
        double along = position.z() / 160;
        return (0.15 + 0.85 / (1 + behind * behind))
                * (1 - along * along)
                * (1 + 0.12 * anatomy.texture.at(position, 70));
    }

    /** Noise depends only on the voxel, so any block agrees with the whole. */
    private float measured(double signal, int voxel) {
        long bits = SeededRandom.mix(noiseSeed + voxel * 0x9E3779B97F4A7C15L);
        double deviation = phantom.protocol().noise() * Weighting.T1_GLAND;
        double real = signal + deviation * nearlyNormal((int) bits);
        double imaginary = deviation * nearlyNormal((int) (bits >> 32));
        return (float) Math.rint(Math.sqrt(real * real + imaginary * imaginary));
    }

    /** The sum of four uniform bytes, scaled to unit variance. */
    static double nearlyNormal(int bits) {
        return ((bits & 0xFF) + ((bits >> 8) & 0xFF) + ((bits >> 16) & 0xFF) + (bits >>> 24) - 510) / 147.8;
    }
}
