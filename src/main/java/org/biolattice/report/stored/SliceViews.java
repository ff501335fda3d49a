package org.biolattice.report.stored;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.diffusion.Companions;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.analysis.measures.Kinetics;
import org.biolattice.report.pictures.CourseColours;
import org.biolattice.report.pictures.Picture;
import org.biolattice.report.pictures.Rendering;
import org.biolattice.report.wording.Wording;
import org.biolattice.result.StoredCandidate;
import org.biolattice.result.StoredLesion;
import org.biolattice.result.StoredResult;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

/** The slices of one stored run as a page shows them: turned the way radiologists expect, with outlines and colour. Thread-safe. */
public final class SliceViews {

    public static final String SUBTRACTION = "subtraction";
    public static final String COLOUR = "colour";
    public static final String ANATOMY = "anatomy";

    /** What a viewer needs to know before it asks for a slice. Pixels and slices count from 0. */
    public record Layout(
            Grid grid,
            List<View> views,
            List<String> sliceNames,
            String orientation,
            List<Outlined> findings,
            List<Outlined> candidates) {}

    /** A phase's time is absent if it is unknown. */
    public record View(String name, String label, @Nullable Double seconds) {}

    private record Shown(StoredLesion lesion, Mask mask, boolean rejected) {}

    private final StoredRun run;
    private final Grid grid;
    private final List<Shown> findings = new ArrayList<>();
    private final Map<Integer, Mask> candidates = new TreeMap<>();
    private final List<Mask> tissues = new ArrayList<>();
    private final @Nullable Grid projection;
    private final GreyViews greys;

    public SliceViews(
            StoredRun run,
            int runNumber,
            StoredResult result,
            List<KeptFinding> kept,
            StoredSearch search,
            Companions companions)
            throws IOException {
        if (runNumber <= search.runs().size()) {
            tissues.add(search.runs().get(runNumber - 1).breast().unpacked());
            tissues.add(search.runs().get(runNumber - 1).gland().unpacked());
        }
        projection = runNumber <= search.runs().size()
                ? search.runs().get(runNumber - 1).projection()
                : null;
        this.run = run;
        grid = run.grid().turnedToward(Plane.of(run.grid())::axis);
        for (int i = 0; i < kept.size(); i++) {
            StoredLesion lesion = result.findings().get(i);
            Mask mask = kept.get(i).voxels().unpacked();
            if (lesion.run() == runNumber) {
                findings.add(new Shown(lesion, placed(mask), kept.get(i).rejected()));
            }
        }
        for (StoredCandidate candidate : result.candidates()) {
            if (candidate.run() == runNumber
                    && candidate.number()
                            <= Math.min(
                                    StoredCandidate.MAX_SHOWN,
                                    search.candidates().size())) {
                Mask rough = search.candidates().get(candidate.number() - 1).unpacked();
                candidates.put(candidate.number(), placed(rough));
            }
        }
        candidates.values().removeIf(Mask::isEmpty);
        Grid typical = slice(findings.isEmpty() ? grid.nz() / 2 : sliceOf(findings.get(0)));
        greys = new GreyViews(
                run,
                grid,
                typical,
                findings.stream().map(Shown::lesion).toList(),
                findings.stream()
                        .filter(shown -> !shown.rejected)
                        .map(Shown::mask)
                        .findFirst(),
                companions);
    }

    public Layout layout() {
        return new Layout(
                grid,
                greys.views(),
                IntStream.range(0, grid.nz())
                        .mapToObj(z -> Wording.slice(run.phases().get(1), (int) Math.round(
                                run.grid().locate(grid.position(0, 0, z)).z())))
                        .toList(),
                Stream.of(grid.stepX().times(-1), grid.stepX(), grid.stepY().times(-1), grid.stepY())
                        .map(Wording::direction)
                        .collect(Collectors.joining()),
                findings.stream().map(each -> outlined(each, each.rejected)).toList(),
                candidates.entrySet().stream()
                        .map(each -> unmeasured(each.getKey(), each.getValue(), false))
                        .toList());
    }

    /** Those of a reader's findings that lie in this run. One that this revision has measured as it is keeps its curve. */
    public List<Outlined> outlined(List<KeptFinding> edited) throws IOException {
        List<Outlined> outlines = new ArrayList<>();
        for (KeptFinding finding : edited) {
            Mask mask = placed(finding.voxels().unpacked());
            if (!mask.isEmpty()) {
                outlines.add(findings.stream()
                        .filter(shown -> shown.lesion.isOf(finding))
                        .findFirst()
                        .map(shown -> outlined(shown, finding.rejected()))
                        .orElseGet(() -> unmeasured(finding.number(), mask, finding.rejected())));
            }
        }
        return outlines;
    }

    /**
     * The voxels at one index along an axis of the shown grid, in their order there, as little-endian 16-bit numbers. Empty if there is no
     * such view or index.
     */
    public Optional<byte[]> signal(String view, int axis, int index) throws IOException {
        if (index >= grid.size(axis)) {
            return Optional.empty();
        }
        Grid cut = grid.crop(
                VoxelBox.of(each -> each == axis ? index : 0, each -> each == axis ? index + 1 : grid.size(each)));
        return greys.signal(view, cut);
    }

    /** Each phase's mean over 3 by 3 pixels around the point, since one voxel is mostly noise. Empty outside the scan. */
    public List<Double> curveAt(Vector3 point) throws IOException {
        int voxel = grid.indexAt(point);
        List<Double> signals = new ArrayList<>();
        for (int phase = 0; voxel >= 0 && phase < run.phases().size(); phase++) {
            Grid around = grid.crop(
                    VoxelBox.of(axis -> grid.coordinate(voxel, axis), axis -> grid.coordinate(voxel, axis) + 1)
                            .widened(axis -> axis == 2 ? 0 : 1)
                            .clippedTo(grid.all()));
            signals.add(Mask.empty(around).not().mean(run.read(phase, around)));
        }
        return signals;
    }

    /**
     * What enhances most behind a point of the overview's projection, given as shares of its width and height. Empty beside the scan,
     * and for a revision of an earlier format.
     */
    public Optional<Vector3> behindProjection(double across, double down) throws IOException {
        if (projection == null) {
            return Optional.empty();
        }
        Vector3 voxel = grid.locate(Picture.placeInProjection(projection, across, down));
        int x = (int) Math.round(voxel.x());
        int y = (int) Math.round(voxel.y());
        if (!grid.all().contains(x, y, 0)) {
            return Optional.empty();
        }
        Grid column = grid.crop(new VoxelBox(x - 1, y - 1, 0, x + 2, y + 2, grid.nz()).clippedTo(grid.all()));
        Volume rise = run.subtraction(column);
        List<Mask> shown = new ArrayList<>(tissues);
        findings.forEach(each -> shown.add(each.mask));
        Mask inFront = Mask.union(column, shown);
        return (inFront.isEmpty() ? inFront.not() : inFront)
                .indices()
                .boxed()
                .max(Comparator.comparingDouble(rise::at))
                .map(column::position);
    }

    /** Empty if there is no such view or slice. */
    public Optional<byte[]> png(String view, int z) throws IOException {
        if (z < 0 || z >= grid.nz()) {
            return Optional.empty();
        }
        Optional<BufferedImage> image =
                switch (view) {
                    case ANATOMY -> Optional.of(anatomy(slice(z)));
                    case COLOUR -> Optional.of(colours(slice(z)));
                    default -> greys.picture(view, slice(z));
                };
        return image.isEmpty() ? Optional.empty() : Optional.of(Rendering.encode(image.get(), "png", 100));
    }

    /** Transparent but for the findings' voxels that enhance; a necrotic centre has no curve class. */
    private BufferedImage colours(Grid slice) throws IOException {
        var image = new BufferedImage(slice.nx(), slice.ny(), BufferedImage.TYPE_INT_ARGB);
        for (Shown finding : findings) {
            StoredLesion.Curve kinetics = finding.lesion().kinetics();
            VoxelBox block = slice.voxelsIn(finding.mask().grid().bounds());
            if (block.isEmpty() || kinetics.peakPhase() == null || kinetics.latePhase() == null) {
                continue;
            }
            Grid own = slice.crop(block);
            Volume peak = run.read(kinetics.peakPhase(), own);
            Volume late = run.read(kinetics.latePhase(), own);
            Volume rise = run.subtraction(own);
            double least = GreyViews.meanEnhancement(finding.lesion(), run) / 3;
            finding.mask()
                    .onto(own)
                    .where(i -> rise.at(i) >= least)
                    .indices()
                    .forEach(i -> image.setRGB(
                            block.x0() + own.coordinate(i, 0),
                            block.y0() + own.coordinate(i, 1),
                            0xFF000000 | CourseColours.rgb(Kinetics.Course.of(peak.at(i), late.at(i)))));
        }
        return image;
    }

    /** Transparent but for the edges of the breast, in blue, and of the gland, in green. */
    private BufferedImage anatomy(Grid slice) {
        var image = new BufferedImage(slice.nx(), slice.ny(), BufferedImage.TYPE_INT_ARGB);
        for (int tissue = 0; tissue < tissues.size(); tissue++) {
            Mask mask = tissues.get(tissue).onto(slice);
            for (int i : mask.indices().toArray()) {
                int x = slice.coordinate(i, 0);
                int y = slice.coordinate(i, 1);
                if (!(mask.has(x - 1, y, 0)
                        && mask.has(x + 1, y, 0)
                        && mask.has(x, y - 1, 0)
                        && mask.has(x, y + 1, 0))) {
                    image.setRGB(x, y, tissue == 0 ? 0xFF6699FF : 0xFF66DD88);
                }
            }
        }
        return image;
    }

    /** On a block of the shown grid. */
    private Mask placed(Mask mask) {
        VoxelBox block = grid.voxelsIn(mask.grid().bounds());
        return block.isEmpty() ? Mask.empty(mask.grid()) : mask.onto(grid.crop(block));
    }

    private Outlined outlined(Shown shown, boolean rejected) {
        return Outlined.of(
                shown.lesion.number(),
                shown.mask,
                grid,
                sliceOf(shown),
                rejected,
                shown.lesion.kinetics().meanSignalByPhase());
    }

    private Outlined unmeasured(int number, Mask mask, boolean rejected) {
        return Outlined.of(
                number,
                mask,
                grid,
                (int) Math.round(grid.locate(mask.centroid()).z()),
                rejected,
                List.of());
    }

    private int sliceOf(Shown finding) {
        StoredLesion.KeyImage stated = finding.lesion().keyImage();
        return (int) Math.round(grid.locate(
                        stated != null
                                ? run.grid().position(0, 0, stated.slice())
                                : finding.mask().centroid())
                .z());
    }

    private Grid slice(int z) {
        return grid.crop(grid.all().slices(z, z + 1));
    }
}
