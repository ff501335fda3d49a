package org.biolattice.analysis.diffusion;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/** How far a lesion lies on a diffusion scan from its place in the dynamic run, by the scan's distortion and her own movement. */
final class EchoPlanarShift {

    private static final double REACH_MM = 7;
    private static final double MARGIN_MM = 6;
    private static final int MAX_POINTS = 3000;

    /** A lesion that stands out less than this would be moved by noise, and stays where it is. */
    private static final double MIN_CORRELATION = 0.3;

    /** On a scanner's map, a voxel whose ADC is this near the lesion's own looks like it. */
    private static final double ALIKE_UM2_PER_S = 300;

    private final Volume image;
    private final List<Vector3> places;
    private final double[] expected;

    private EchoPlanarShift(Mask lesion, Volume image) throws IOException {
        this.image = image;
        PatientBox box = lesion.grid().bounds().widened(MARGIN_MM);
        Vector3 sides = box.max().minus(box.min());
        double stepMm = Math.max(1.5, Math.cbrt(sides.x() * sides.y() * sides.z() / MAX_POINTS));
        Grid lattice = Plane.AXIAL.gridOver(box, stepMm, stepMm);
        Volume share = Filters.gaussian(lesion.onto(lattice).indicator(), 1.5);
        places = IntStream.range(0, lattice.voxelCount())
                .mapToObj(i -> image.grid().locate(lattice.position(i)))
                .toList();
        double mean = Mask.empty(lattice).not().mean(share);
        double length = Math.sqrt(IntStream.range(0, places.size())
                .mapToDouble(i -> Math.pow(share.at(i) - mean, 2))
                .sum());
        expected = IntStream.range(0, places.size())
                .mapToDouble(i -> (share.at(i) - mean) / length)
                .toArray();
    }

    /** The shift at which the lesion's shape best matches what is bright at the highest b-value. */
    static Vector3 of(Mask lesion, Diffusion.Fitted scan) throws IOException {
        var search =
                new EchoPlanarShift(lesion, scan.strongest() == null ? likeness(lesion, scan.adc()) : scan.strongest());
        Vector3 best = Vector3.ZERO;
        double highest = search.correlation(best);
        for (double stepMm = 2; stepMm >= 0.5; ) {
            Vector3 from = best;
            for (int n = 0; n < 27; n++) {
                Vector3 trial =
                        from.plus(new Vector3(n % 3 - 1.0, Math.floorDiv(n, 3) % 3 - 1.0, Math.floorDiv(n, 9) - 1.0)
                                .times(stepMm));
                double correlation = trial.length() <= REACH_MM ? search.correlation(trial) : 0;
                if (correlation > highest) {
                    highest = correlation;
                    best = trial;
                }
            }
            stepMm = best.equals(from) ? stepMm / 2 : stepMm;
        }
        return highest >= MIN_CORRELATION ? best : Vector3.ZERO;
    }

    private double correlation(Vector3 shiftMm) {
        Vector3 shift = image.grid().inVoxels(shiftMm);
        double sum = 0;
        double squares = 0;
        double products = 0;
        for (int i = 0; i < expected.length; i++) {
            Vector3 at = places.get(i);
            double value = image.sample(at.x() + shift.x(), at.y() + shift.y(), at.z() + shift.z());
            sum += value;
            squares += value * value;
            products += value * expected[i];
        }
        double spread = squares - sum * sum / expected.length;
        return spread > 0 ? products / Math.sqrt(spread) : 0;
    }

    private static Volume likeness(Mask lesion, Volume adc) {
        double[] own = lesion.indices()
                .map(i -> adc.grid().indexAt(lesion.grid().position(i)))
                .filter(i -> i >= 0 && adc.at(i) > 0)
                .mapToDouble(adc::at)
                .toArray();
        double usual = own.length == 0 ? 0 : Sample.of(Arrays.stream(own)).median();
        return Volume.of(adc.grid(), i -> Math.exp(-Math.pow((adc.at(i) - usual) / ALIKE_UM2_PER_S, 2)));
    }
}
