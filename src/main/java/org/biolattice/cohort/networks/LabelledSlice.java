package org.biolattice.cohort.networks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.analysis.lesions.LesionMap;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.cohort.validation.KnownLesions;
import org.biolattice.model.slices.SliceTrainer;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.Protocol;
import org.biolattice.phantom.VariedScan;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/** A square of one slice for the lesion network to learn from: its three channels, and the share of lesion in each pixel. */
record LabelledSlice(List<Volume> channels, Volume lesion) {
    static final int TILE_SIDE = 48;
    private static final int SIDE = 72;
    private static final int ON_LESION = 12;
    private static final int ELSEWHERE = 8;

    /** A published volume may be of more than the scan shows, so nothing under this share of the peak is labelled to reach it. */
    private static final double MIN_SHARE_OF_PEAK = 0.25;

    static LabelledSlice ofPhantom(long seed) throws IOException {
        if (seed % 4 == 0) {
            return ofPlainPhantom(seed);
        }
        VariedScan scan = VariedScan.ofBreast(seed, SIDE, LesionMap.PIXEL_MM);
        return new LabelledSlice(LesionMap.channels(scan.pre(), scan.early(), scan.late()), scan.lesions());
    }

    /** Through a mass or anywhere in a breast, on pixels of any size. */
    private static LabelledSlice ofPlainPhantom(long seed) throws IOException {
        Phantom phantom = plainPhantom(seed, 2);
        var random = new SplittableRandom(seed);
        Vector3 mass = phantom.masses()
                .get(random.nextInt(phantom.masses().size()))
                .shape()
                .centre();
        Vector3 centre = mass.plus(Vector3.of(axis -> random.nextDouble(-1, 1)).times(random.nextBoolean() ? 3 : 30));
        Grid scan = phantom.grid();
        int z = (int) Math.max(
                0, Math.min(scan.nz() - 1, Math.round(scan.locate(centre).z())));
        VoxelBox square = scan.voxelsIn(new PatientBox(centre, centre).widened(SIDE * LesionMap.PIXEL_MM / 2))
                .slices(z, z + 1);
        Grid grid = scan.crop(square).respaced(axis -> axis == 2 ? scan.spacingMm(2) : LesionMap.PIXEL_MM);
        List<Volume> phases = new ArrayList<>();
        for (int phase : List.of(0, 1, phantom.protocol().phases() - 1)) {
            phases.add(Resampling.onto(grid, phantom.phase(phase).read(square)));
        }
        return new LabelledSlice(
                LesionMap.channels(phases.get(0), phases.get(1), phases.get(2)),
                massesOf(phantom, grid).indicator());
    }

    /** The demo's kind of phantom, whose scan is sooner after the injection and may be much coarser. */
    static Phantom plainPhantom(long seed, int masses) {
        var random = new SplittableRandom(seed);
        double pixelMm = random.nextInt(3) > 0 ? LesionMap.PIXEL_MM : random.nextDouble(LesionMap.PIXEL_MM, 3);
        return new Phantom(
                seed,
                Protocol.varied(seed)
                        .withVoxels(pixelMm, pixelMm * random.nextDouble(1, 2))
                        .withMotion(0),
                masses);
    }

    static Mask massesOf(Phantom phantom, Grid grid) {
        return Mask.union(
                grid,
                phantom.masses().stream()
                        .map(mass -> Mask.of(
                                grid,
                                i -> grid.position(i).distanceTo(mass.shape().centre()) < 3 * mass.meanRadiusMm()
                                        && phantom.isIn(mass, grid.position(i))))
                        .toList());
    }

    /** Slices through her lesions, and through what else enhances most: organs, vessels, gland and motion edges. */
    static List<LabelledSlice> ofWoman(RunAligner.Aligned aligned, BodyParts parts, KnownLesions known)
            throws IOException {
        Grid block = aligned.pre()
                .grid()
                .crop(parts.searchRegion().or(known.onto(aligned.pre().grid())).block());
        List<Volume> channels = LesionMap.channels(aligned, block);
        Grid grid = channels.get(0).grid();
        Volume subtraction =
                Filters.gaussian(Resampling.onto(grid, aligned.post().minus(aligned.pre())), 0.7);
        Mask truth = known.onto(grid);
        Mask lesion = known instanceof KnownLesions.Boxes
                ? withinBox(truth.minus(parts.chest().onto(grid)), subtraction, known.volumeMl())
                : truth;
        if (known.any() && lesion.isEmpty()) {
            throw new IOException("her truth holds nothing that enhances in front of the chest");
        }
        Volume labels = lesion.indicator();
        List<LabelledSlice> slices = new ArrayList<>();
        List<Integer> onLesion = lesion.indices()
                .map(i -> grid.coordinate(i, 2))
                .distinct()
                .boxed()
                .toList();
        int count = Math.min(ON_LESION, onLesion.size());
        for (int i = 0; i < count; i++) {
            int z = onLesion.get((2 * i + 1) * onLesion.size() / (2 * count));
            slices.add(cut(
                    channels,
                    labels,
                    lesion.onto(grid.crop(grid.all().slices(z, z + 1))).centroid()));
        }
        if (!Breasts.isWindow(aligned.pre().grid())) {
            Volume bulk = Filters.gaussian(channels.get(1), 2);
            Volume highest = Filters.maximum(bulk, 12);
            truth.dilated(10)
                    .not()
                    .indices()
                    .filter(i -> bulk.at(i) == highest.at(i))
                    .boxed()
                    .sorted(Comparator.comparingDouble(i -> -bulk.at(i)))
                    .limit(ELSEWHERE)
                    .forEach(i -> slices.add(cut(channels, labels, grid.position(i))));
        }
        return slices;
    }

    /** A box says only where: the lesion is its most enhancing voxels, as many as its published volume, or those above half of its peak. */
    private static Mask withinBox(Mask box, Volume subtraction, Optional<Double> volumeMl) {
        double peak = Outline.peakWithin(box, subtraction);
        double level = volumeMl.map(ml -> Sample.of(box.indices().mapToDouble(subtraction::at))
                        .percentile(100 * Math.max(0, 1 - ml / Math.max(ml, box.volumeMl()))))
                .orElse(peak / 2);
        return box.where(i -> subtraction.at(i) > Math.max(level, MIN_SHARE_OF_PEAK * peak));
    }

    private static LabelledSlice cut(List<Volume> channels, Volume labels, Vector3 centre) {
        Grid grid = labels.grid();
        Vector3 at = grid.locate(centre);
        IntUnaryOperator side = axis -> axis == 2 ? 1 : Math.min(SIDE, grid.size(axis));
        IntUnaryOperator first = axis -> Math.max(
                0,
                Math.min(
                        grid.size(axis) - side.applyAsInt(axis),
                        (int) Math.round(at.get(axis)) - side.applyAsInt(axis) / 2));
        VoxelBox block = VoxelBox.of(first, axis -> first.applyAsInt(axis) + side.applyAsInt(axis));
        return new LabelledSlice(
                channels.stream().map(channel -> channel.read(block)).toList(), labels.read(block));
    }

    /** Moved, turned, scaled and mirrored at its edges so that place says nothing, with other noise, dose, motion and fat. */
    SliceTrainer.Tile tile(SplittableRandom random, boolean mayShrink) {
        Grid own = lesion.grid();
        double step = mayShrink && random.nextInt(3) == 0 ? random.nextDouble(1.3, 3) : random.nextDouble(0.75, 1.3);
        double angle = random.nextBoolean() ? random.nextInt(4) * Math.PI / 2 : random.nextDouble(2 * Math.PI);
        double cos = step * Math.cos(angle);
        double sin = step * Math.sin(angle);
        double centreX = own.nx() * random.nextDouble(0.15, 0.85);
        double centreY = own.ny() * random.nextDouble(0.15, 0.85);
        int handedness = random.nextBoolean() ? 1 : -1;
        double level = Math.exp(random.nextDouble(-0.3, 0.3));
        double dose = Math.exp(random.nextDouble(-0.35, 0.3));
        double noise = random.nextBoolean() ? 0 : random.nextDouble(0.15);
        double motion = random.nextInt(4) == 0 ? random.nextDouble(0.7) : 0;
        double brightFat = mayShrink && random.nextInt(8) == 0 ? random.nextDouble(1.5, 3) : 0;
        // Sooner after the injection, what keeps rising has more of its rise still to come.
        double sooner = random.nextInt(3) == 0 ? random.nextDouble(0.8) : 0;
        double lateShare = random.nextInt(10) < 3 ? 0 : random.nextDouble(0.6, 1.3);
        Grid grid = own.crop(new VoxelBox(0, 0, 0, TILE_SIDE, TILE_SIDE, 1));
        List<Volume> inputs = Stream.generate(() -> new Volume(grid)).limit(3).toList();
        var shares = new Volume(grid);
        for (int i = 0; i < grid.voxelCount(); i++) {
            double u = handedness * (i % TILE_SIDE - TILE_SIDE / 2.0);
            double v = Math.floorDiv(i, TILE_SIDE) - TILE_SIDE / 2.0;
            double x = reflected(centreX + cos * u - sin * v, own.nx() - 1);
            double y = reflected(centreY + sin * u + cos * v, own.ny() - 1);
            double pre = channels.get(0).sample(x, y, 0);
            double share = lesion.sample(x, y, 0);
            double fat = brightFat * (1 - share) * Math.max(0, Math.min(1, 1.8 - 1.6 * pre));
            double toCome = sooner
                    * Math.max(
                            0,
                            Math.min(
                                    channels.get(2).sample(x, y, 0),
                                    channels.get(1).sample(x, y, 0) / 2));
            double early = dose * (channels.get(1).sample(x, y, 0) - toCome)
                    + (motion == 0 ? 0 : channels.get(0).sample(x + motion * cos, y + motion * sin, 0) - pre);
            double scale = level / (1 + 0.8 * brightFat);
            shares.voxels()[i] = (float) share;
            inputs.get(0).voxels()[i] = (float) LesionMap.bounded(scale * (pre + fat + noise * random.nextGaussian()));
            inputs.get(1).voxels()[i] = (float) LesionMap.bounded(scale * (early + noise * random.nextGaussian()));
            inputs.get(2).voxels()[i] = (float) LesionMap.bounded(scale
                    * lateShare
                    * (dose * (channels.get(2).sample(x, y, 0) + toCome) + noise * random.nextGaussian()));
        }
        // A small lesion has few pixels, and would otherwise count for nothing.
        double area =
                IntStream.range(0, grid.voxelCount()).mapToDouble(shares::at).sum();
        double weight = Math.max(1, Math.min(2.5, Math.sqrt(120 / (area + 1))));
        return new SliceTrainer.Tile(inputs, List.of(Volume.of(grid, i -> 1 - shares.at(i)), shares.times(weight)));
    }

    private static double reflected(double position, int last) {
        return last == 0 ? 0 : Math.abs(position - 2.0 * last * Math.rint(position / (2.0 * last)));
    }
}
