package org.biolattice.analysis.diffusion;

import java.io.IOException;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.checks.Refusal;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.text.Causes;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

/**
 * A lesion's diffusion and T2 signal. Each is absent where the study has no such image, or a check says why.
 *
 * @param adcUm2PerS the mean over the voxels that lie within its outline
 * @param adcLowestUm2PerS that of its darkest region of about 5 mm in one slice
 * @param t2Ratio its mean signal over the median of the pectoral muscle behind it
 */
public record TissueContrast(
        @Nullable Double adcUm2PerS,
        @Nullable Double adcLowestUm2PerS,
        @Nullable Double t2Ratio) {

    /** EUSOBI's least for a region of interest. */
    private static final int MIN_VOXELS = 3;

    /** A voxel at the edge mixes in gland, whose ADC is nearly twice a cancer's. So whole voxels are taken if there are enough. */
    private static final List<Double> SHARES_INSIDE = List.of(0.99, 0.9, 0.75);

    private static final double REGION_RADIUS_MM = 2.6;

    /** Lower is fat or wrong b-values, and higher is more than free water at 37 °C. */
    private static final double MIN_ADC = 200;

    private static final double MAX_ADC = 3300;
    private static final double MUSCLE_REACH_MM = 50;
    private static final double MIN_MUSCLE_ML = 0.5;

    private static final Set<CheckKind> OWN_CAUSES = Set.of(
            CheckKind.TOO_FEW_DIFFUSION_VOXELS,
            CheckKind.NO_DIFFUSION_SIGNAL,
            CheckKind.UNCLEAR_B_VALUES,
            CheckKind.NO_T2_RATIO);

    /** No fault of these images is thrown. */
    public static Checked<TissueContrast> of(Mask lesion, Mask muscle, Companions images) {
        List<Check> checks = new ArrayList<>();
        Optional<double[]> adc = images.diffusion().isEmpty()
                ? Optional.empty()
                : attempt(() -> adcOf(lesion, images), CheckKind.UNUSABLE_DIFFUSION, "ADC", checks);
        Optional<Double> ratio = images.t2().isEmpty()
                ? Optional.empty()
                : attempt(() -> t2RatioOf(lesion, muscle, images), CheckKind.UNUSABLE_T2, "the T2 ratio", checks);
        return new Checked<>(
                new TissueContrast(
                        adc.map(both -> both[0]).orElse(null),
                        adc.map(both -> both[1]).orElse(null),
                        ratio.orElse(null)),
                checks);
    }

    private static <T> Optional<T> attempt(
            ParallelTasks.Task<T> measuring, CheckKind fault, String measure, List<Check> checks) {
        try {
            return Optional.of(measuring.run());
        } catch (IOException e) {
            checks.add(Check.info(
                            e instanceof Refusal refusal && OWN_CAUSES.contains(refusal.kind())
                                    ? refusal.kind()
                                    : fault,
                            Causes.describe(e))
                    .fixedBy(measure + " is absent"));
            return Optional.empty();
        }
    }

    /** The mean and the lowest. */
    private static double[] adcOf(Mask lesion, Companions images) throws IOException {
        Diffusion scan = images.diffusionAt(lesion.centroid())
                .orElseThrow(
                        () -> new Refusal(CheckKind.TOO_FEW_DIFFUSION_VOXELS, "it lies outside the diffusion scan"));
        Mask inside = voxelsWithin(lesion, scan.grid(), EchoPlanarShift.of(lesion, scan.fitted()))
                .orElseThrow(() -> new Refusal(
                        CheckKind.TOO_FEW_DIFFUSION_VOXELS,
                        "fewer than " + MIN_VOXELS + " voxels of the diffusion scan lie within it"));
        Grid grid = inside.grid();
        Volume adc = Resampling.onto(grid, scan.adc());
        Mask sound = inside.where(i -> adc.at(i) > 0);
        if (sound.count() < Math.max(MIN_VOXELS, inside.count() / 2)) {
            throw new Refusal(
                    CheckKind.NO_DIFFUSION_SIGNAL,
                    "in most of it the diffusion signal is at the noise, or does not fall with the b-value");
        }
        double mean = sound.mean(adc);
        if (mean < MIN_ADC || mean > MAX_ADC) {
            throw new Refusal(
                    CheckKind.UNCLEAR_B_VALUES,
                    "no tumour has an ADC of " + Math.round(mean)
                            + " µm²/s, so the b-values or the map's unit must be wrong");
        }
        return new double[] {
            mean,
            sound.indices()
                    .mapToDouble(i -> meanAround(i, sound, adc))
                    .filter(Double::isFinite)
                    .min()
                    .orElse(mean)
        };
    }

    /** NaN where the region has too few voxels. */
    private static double meanAround(int voxel, Mask sound, Volume adc) {
        Grid grid = sound.grid();
        double radiusMm = Math.max(REGION_RADIUS_MM, 1.01 * Math.max(grid.spacingMm(0), grid.spacingMm(1)));
        int reach = (int) (radiusMm / Math.min(grid.spacingMm(0), grid.spacingMm(1)));
        var values = new DoubleSummaryStatistics();
        for (int down = -reach; down <= reach; down++) {
            for (int across = -reach; across <= reach; across++) {
                int x = grid.coordinate(voxel, 0) + across;
                int y = grid.coordinate(voxel, 1) + down;
                if (Math.hypot(across * grid.spacingMm(0), down * grid.spacingMm(1)) <= radiusMm
                        && sound.has(x, y, grid.coordinate(voxel, 2))) {
                    values.accept(adc.at(x, y, grid.coordinate(voxel, 2)));
                }
            }
        }
        return values.getCount() < MIN_VOXELS ? Double.NaN : values.getAverage();
    }

    /** A coil's sensitivity falls with depth and along the body, so the muscle is taken from near the lesion's own slices and side. */
    private static double t2RatioOf(Mask lesion, Mask muscle, Companions images) throws IOException {
        Vector3 centre = lesion.centroid();
        VolumeSource image = images.t2At(centre)
                .orElseThrow(() -> new Refusal(CheckKind.NO_T2_RATIO, "it lies outside the T2-weighted scan"));
        Mask inside = voxelsWithin(lesion, image.grid(), Vector3.ZERO)
                .orElseThrow(() ->
                        new Refusal(CheckKind.NO_T2_RATIO, "too few voxels of the T2-weighted scan lie within it"));
        Mask near = muscle.where(i -> {
            Vector3 at = muscle.grid().position(i);
            return Math.abs(at.x() - centre.x()) <= MUSCLE_REACH_MM
                    && Math.abs(at.z() - centre.z()) <= MUSCLE_REACH_MM / 2
                    && image.grid().indexAt(at) >= 0;
        });
        if (near.volumeMl() < MIN_MUSCLE_ML) {
            throw new Refusal(
                    CheckKind.NO_T2_RATIO, "no pectoral muscle was made out behind it in the T2-weighted scan");
        }
        Mask tight = near.trimmed(0);
        Volume behind = Resampling.onto(tight.grid(), image);
        double reference = Sample.of(tight.indices().mapToDouble(behind::at)).median();
        if (!(reference > 0)) {
            throw new Refusal(CheckKind.NO_T2_RATIO, "the pectoral muscle has no T2 signal");
        }
        return inside.mean(Resampling.onto(inside.grid(), image)) / reference;
    }

    /** On a block of the scan. Empty if there are too few. */
    private static Optional<Mask> voxelsWithin(Mask lesion, Grid scan, Vector3 shiftMm) {
        VoxelBox block = scan.voxelsIn(lesion.grid().bounds().shifted(shiftMm));
        if (block.isEmpty()) {
            return Optional.empty();
        }
        Grid grid = scan.crop(block);
        Volume share = Volume.of(grid, i -> shareInside(lesion, grid, i, shiftMm));
        return SHARES_INSIDE.stream()
                .map(least -> Mask.of(grid, i -> share.at(i) >= least))
                .filter(mask -> mask.count() >= MIN_VOXELS)
                .findFirst();
    }

    /** Of its eight corners, its centre, and the points between. */
    private static double shareInside(Mask lesion, Grid grid, int voxel, Vector3 shiftMm) {
        Vector3 centre = lesion.grid().locate(grid.position(voxel).minus(shiftMm));
        Vector3 across = lesion.grid().inVoxels(grid.stepX().times(0.45));
        Vector3 down = lesion.grid().inVoxels(grid.stepY().times(0.45));
        Vector3 deep = lesion.grid().inVoxels(grid.stepZ().times(0.45));
        int inside = 0;
        for (int n = 0; n < 27; n++) {
            Vector3 at = centre.plus(across.times(n % 3 - 1.0))
                    .plus(down.times(Math.floorDiv(n, 3) % 3 - 1.0))
                    .plus(deep.times(Math.floorDiv(n, 9) - 1.0));
            inside += lesion.has((int) Math.round(at.x()), (int) Math.round(at.y()), (int) Math.round(at.z())) ? 1 : 0;
        }
        return inside / 27.0;
    }
}
