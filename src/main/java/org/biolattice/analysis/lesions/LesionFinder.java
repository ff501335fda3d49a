package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.checks.Checked;
import org.biolattice.model.slices.SliceNetwork;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/** Proposes generously what may be lesions, and describes each. Anatomy only divides the proposals; it removes none. */
public final class LesionFinder {
    /** What the network takes for a lesion is outlined at the first level. What only reaches the second is proposed too. */
    private static final double LIKELY = 0.5;

    private static final double POSSIBLE = 0.35;

    private static final double SURE = 0.9;

    /** Unless the network is sure, what enhances within this range of her gland is proposed apart from what exceeds it. */
    private static final double BACKGROUND_QUARTILES = 3;

    private static final double MAX_BACKGROUND = 1.2;

    /** What lies this near a proposal is its blurred edge. */
    private static final double FRINGE_MM = 4.6;

    /** A ball of 5 mm. */
    static final double MIN_VOLUME_ML = 0.065;

    private static final int FIRST_MARGIN_SLICES = 4;

    private LesionFinder() {}

    /** Each with the doubts that would go with it as a finding, and all with those on the study. */
    public static Checked<List<Checked<Candidate>>> find(
            RunAligner.Aligned aligned, BodyParts parts, SliceNetwork network) throws IOException {
        var enhancement = new Enhancement(aligned, parts);
        Grid grid = enhancement.grid;
        Mask chest = parts.chest().onto(grid);
        Volume seen = LesionMap.of(aligned, grid, network);
        Volume probability = withRisingLesionsWhole(seen, aligned, enhancement, chest, network);
        Mask likely = Mask.of(grid, i -> probability.at(i) > LIKELY);
        Mask possible = Mask.of(grid, i -> probability.at(i) > POSSIBLE);
        Sample background = enhancement.background(
                parts.breasts().count() < 2 ? possible : Mask.of(grid, i -> probability.at(i) > SURE));
        double ceiling = Math.min(
                MAX_BACKGROUND,
                background.median() + BACKGROUND_QUARTILES * (background.percentile(75) - background.median()));
        Mask aboveBackground =
                likely.minus(chest).where(i -> probability.at(i) > SURE || enhancement.relative(i) > ceiling);
        List<Candidate> proposals = Grouping.lesions(partsOf(aboveBackground, enhancement), grid).stream()
                .flatMap(lesion -> massesOf(lesion, enhancement))
                .collect(Collectors.toCollection(ArrayList::new));
        Mask taken = Mask.union(grid, proposals.stream().map(Candidate::mask).toList());
        proposals.addAll(partsOf(possible.minus(chest).minus(taken.dilated(FRINGE_MM)), enhancement));
        Mask organs = likely.and(chest);
        for (Mask organ : organs.dilated(FRINGE_MM).components()) {
            Mask own = organs.onto(organ.grid()).and(organ);
            if (own.volumeMl() >= MIN_VOLUME_ML) {
                proposals.add(new Candidate(own, enhancement.strength(own)));
            }
        }
        List<Map<Cue, Double>> cues = new Cues(enhancement, seen, background.percentile(75))
                .of(proposals.stream().map(Candidate::mask).toList());
        List<Checked<Candidate>> candidates = IntStream.range(0, proposals.size())
                .parallel()
                .mapToObj(i -> {
                    Candidate each = proposals.get(i);
                    return new Checked<>(
                            new Candidate(each.mask(), each.strength(), cues.get(i)),
                            Doubts.about(each.mask(), enhancement));
                })
                .toList();
        return new Checked<>(candidates, Doubts.aboutBackground(background.median()));
    }

    /** A late rise tells gland from a lesion, but not from one that rises too. Such a one reaches as far as the early phase says. */
    private static Volume withRisingLesionsWhole(
            Volume seen, RunAligner.Aligned aligned, Enhancement enhancement, Mask chest, SliceNetwork network)
            throws IOException {
        Grid grid = enhancement.grid;
        List<Mask> rising = Mask.of(grid, i -> seen.at(i) > SURE).minus(chest).components().stream()
                .filter(part -> part.volumeMl() > Cues.SPECK_ML && enhancement.keepsRising(part))
                .toList();
        if (rising.isEmpty()) {
            return seen;
        }
        Mask seeds = Mask.union(grid, rising);
        int across = LesionMap.acrossSlices(aligned);
        // The network sees each slice by itself, so those beyond the lesions' ends need no second look.
        for (int margin = FIRST_MARGIN_SLICES; ; margin *= 4) {
            int slices = margin;
            VoxelBox slab = seeds.block()
                    .widened(axis -> axis == across ? slices : grid.size(axis))
                    .clippedTo(grid.all());
            Volume early = LesionMap.ofEarlyPhase(aligned, grid, grid.crop(slab), network);
            Mask whole = Mask.of(early.grid(), i -> early.at(i) > LIKELY)
                    .onto(grid)
                    .minus(chest)
                    .connectedTo(seeds);
            VoxelBox reach = whole.or(seeds).block().widened(axis -> 1).clippedTo(grid.all());
            if (reach.clippedTo(slab).equals(reach)) {
                var mended = new Volume(grid, seen.voxels().clone());
                whole.indices()
                        .forEach(i -> mended.voxels()[i] =
                                Math.max(seen.at(i), early.at(early.grid().indexAt(grid.position(i)))));
                return mended;
            }
        }
    }

    private static Stream<Candidate> massesOf(Candidate lesion, Enhancement enhancement) {
        List<Mask> masses = JoinedMasses.apart(lesion.mask(), enhancement.fine);
        return masses.size() == 1
                ? Stream.of(lesion)
                : masses.stream().map(mass -> new Candidate(mass, enhancement.strength(mass)));
    }

    private static List<Candidate> partsOf(Mask voxels, Enhancement enhancement) {
        return voxels.components().stream()
                .filter(part -> part.volumeMl() >= MIN_VOLUME_ML)
                .map(part -> new Candidate(part, enhancement.strength(part)))
                .toList();
    }
}
