package org.biolattice.analysis.lesions;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.analysis.surface.DepthMap;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/** Describes the candidates of one run. */
record Cues(Enhancement enhancement, Volume probability, double background) {
    /** A Fibonacci lattice spreads these evenly over a hemisphere. */
    private static final List<Vector3> DIRECTIONS = IntStream.range(0, 64)
            .mapToObj(i -> {
                double z = (i + 0.5) / 64;
                double angle = i * Math.PI * (3 - Math.sqrt(5));
                return new Vector3(Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z);
            })
            .toList();

    /** Blur carries a lesion's enhancement this far, and its surroundings reach as far again. */
    private static final double MARGIN_MM = 3.1;

    /** A ball of 9 mm. */
    static final double SPECK_ML = 0.4;

    List<Map<Cue, Double>> of(List<Mask> proposals) {
        List<Map<Cue, Double>> all = proposals.parallelStream().map(this::of).toList();
        all.stream()
                .max(Comparator.comparingDouble(cues -> requireNonNull(cues.get(Cue.NETWORK))))
                .filter(surest -> Breasts.isWindow(enhancement.parts.breasts().grid()))
                .ifPresent(surest -> surest.put(Cue.WINDOW, 1.0));
        return all;
    }

    private Map<Cue, Double> of(Mask proposed) {
        BodyParts anatomy = enhancement.parts;
        Mask part = toItsEdge(proposed);
        double peak = enhancement.peak(part);
        double early = Math.max(1e-3 * peak, mean(part, enhancement.fine));
        double relative = within(0.1, early / mean(part, enhancement.pre), 1.5);
        double certainty =
                within(0.01, Sample.of(enhancement.in(proposed, probability)).percentile(90), 0.998);
        Mask padded = part.trimmed(2 * MARGIN_MM);
        Mask near = padded.dilated(MARGIN_MM);
        Volume density = Filters.gaussian(padded.indicator(), MARGIN_MM);
        boolean window = Breasts.isWindow(anatomy.breasts().grid());
        double inChest = Enhancement.shareIn(part, anatomy.chest());
        Map<Cue, Double> cues = new EnumMap<>(Cue.class);
        cues.put(Cue.NETWORK, Math.log(certainty / (1 - certainty)) / 3);
        double sizeMl = Math.min(5, part.volumeMl());
        cues.put(Cue.SIZE, Math.log(sizeMl));
        cues.put(Cue.ENHANCEMENT, Math.log(relative));
        cues.put(Cue.STRENGTH, Math.log(within(0.1, enhancement.strength(part), 1)));
        cues.put(Cue.BACKGROUND, within(0, background / relative, 1.5));
        cues.put(Cue.PERSISTENCE, enhancement.late == null ? 0 : within(-0.3, mean(part, enhancement.late) / early, 1));
        cues.put(
                Cue.SURROUNDINGS,
                within(0, enhancement.peak(near.dilated(MARGIN_MM).minus(near)) / peak, 1));
        double continuation = within(0, continuation(part) / peak, 1) / (1 + part.volumeMl());
        cues.put(Cue.CONTINUATION, continuation);
        cues.put(Cue.ISOLATION, Math.max(0, 1 - 2 * continuation * (1 + sizeMl)) * Math.min(1, sizeMl / SPECK_ML));
        cues.put(
                Cue.THICKNESS,
                Math.log(padded.indices().mapToDouble(density::at).max().orElseThrow()));
        cues.put(Cue.MIRROR, within(0, mirrored(near) / peak, 1));
        cues.put(Cue.CHEST, inChest);
        cues.put(
                Cue.WALL,
                window
                        ? 0
                        : Enhancement.shareIn(part, anatomy.searchRegion())
                                - Enhancement.shareIn(part, anatomy.breast()));
        cues.put(Cue.DEPTH, within(0, depthMm(part.centroid()) / 30, 2));
        cues.put(Cue.SKIN, Enhancement.shareIn(part, anatomy.skin()));
        cues.put(Cue.WINDOW, 0.0);
        return cues;
    }

    /** Where the network is unsure it marks only the core of a mass, which would then be described as small and thin. */
    private Mask toItsEdge(Mask proposed) {
        Mask core = proposed.trimmed(MARGIN_MM);
        Grid grid = core.grid();
        double level = enhancement.peak(proposed) / 2;
        return core.dilated(MARGIN_MM)
                .where(i -> core.has(i) || at(grid.position(i)) > level)
                .connectedTo(core);
    }

    private double depthMm(Vector3 place) {
        DepthMap curve = enhancement.parts.breasts().chestCurve();
        return curve.behindMm(Math.max(0, curve.grid().indexAt(place)));
    }

    private double continuation(Mask part) {
        Vector3 centre = part.centroid();
        double reachMm = MARGIN_MM + Math.cbrt(750 / Math.PI * part.volumeMl());
        return DIRECTIONS.stream()
                .map(direction -> direction.times(reachMm))
                .mapToDouble(offset -> (at(centre.plus(offset)) + at(centre.minus(offset))) / 2)
                .max()
                .orElseThrow();
    }

    /** Breasts hang differently, so the place is taken from each one's nipple. */
    private double mirrored(Mask part) {
        List<Vector3> nipples = enhancement.parts.breasts().nipples();
        if (nipples.size() < 2) {
            return 0;
        }
        double sumX = nipples.get(0).x() + nipples.get(1).x();
        Vector3 centre = part.centroid();
        int own = centre.distanceTo(nipples.get(0)) < centre.distanceTo(nipples.get(1)) ? 0 : 1;
        double upMm = nipples.get(1 - own).z() - nipples.get(own).z();
        return Sample.of(part.indices()
                        .mapToObj(part.grid()::position)
                        .mapToDouble(p -> at(new Vector3(sumX - p.x(), p.y(), p.z() + upMm))))
                .percentile(90);
    }

    private double at(Vector3 place) {
        Vector3 voxel = enhancement.grid.locate(place);
        return enhancement.grid.indexAt(place) < 0 ? 0 : enhancement.fine.sample(voxel.x(), voxel.y(), voxel.z());
    }

    private double mean(Mask part, Volume volume) {
        return enhancement.in(part, volume).average().orElseThrow();
    }

    private static double within(double low, double value, double high) {
        return value > low ? Math.min(value, high) : low;
    }
}
