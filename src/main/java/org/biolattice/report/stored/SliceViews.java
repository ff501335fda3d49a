package org.biolattice.report.stored;

import java.awt.image.BufferedImage;
import java.awt.image.DataBufferByte;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.analysis.measures.Kinetics;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.report.pictures.CourseColours;
import org.biolattice.report.pictures.Rendering;
import org.biolattice.report.wording.Wording;
import org.biolattice.result.StoredCandidate;
import org.biolattice.result.StoredLesion;
import org.biolattice.result.StoredResult;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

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

    public record View(String name, String label) {}

    /** A finding's middle and width in pixels, the slice of its long axis, and an SVG path for each slice. */
    public record Outlined(int number, int slice, double x, double y, double widthMm, Map<Integer, String> paths) {}

    private record Shown(StoredLesion lesion, Mask mask) {}

    private final StoredRun run;
    private final Grid grid;
    private final List<Shown> findings = new ArrayList<>();
    private final Map<Integer, Mask> candidates = new TreeMap<>();
    private final List<Mask> tissues = new ArrayList<>();
    private final double white;
    private final double subtractionWhite;

    public SliceViews(StoredRun run, int runNumber, StoredResult result, List<KeptFinding> kept, StoredSearch search)
            throws IOException {
        if (runNumber <= search.runs().size()) {
            tissues.add(search.runs().get(runNumber - 1).breast().unpacked());
            tissues.add(search.runs().get(runNumber - 1).gland().unpacked());
        }
        this.run = run;
        grid = run.grid().turnedToward(Plane.of(run.grid())::axis);
        for (int i = 0; i < kept.size(); i++) {
            StoredLesion lesion = result.findings().get(i);
            Mask mask = kept.get(i).voxels().unpacked();
            if (lesion.run() == runNumber) {
                findings.add(new Shown(
                        lesion, mask.onto(grid.crop(grid.voxelsIn(mask.grid().bounds())))));
            }
        }
        for (StoredCandidate candidate : result.candidates()) {
            if (candidate.run() == runNumber
                    && candidate.number()
                            <= Math.min(
                                    StoredCandidate.MAX_SHOWN,
                                    search.candidates().size())) {
                Mask rough = search.candidates().get(candidate.number() - 1).unpacked();
                candidates.put(
                        candidate.number(),
                        rough.onto(grid.crop(grid.voxelsIn(rough.grid().bounds()))));
            }
        }
        candidates.values().removeIf(Mask::isEmpty);
        Grid typical = slice(findings.isEmpty() ? grid.nz() / 2 : sliceOf(findings.get(0)));
        double brightestFinding = findings.stream()
                .flatMap(shown -> shown.lesion().kinetics().meanSignalByPhase().stream())
                .mapToDouble(Float::doubleValue)
                .max()
                .orElse(0);
        double greatestRise =
                findings.stream().mapToDouble(this::meanEnhancement).max().orElse(0);
        white = Math.max(Sample.of(run.read(1, typical)).percentile(99.5), 1.5 * brightestFinding);
        subtractionWhite = Math.max(white / 3, 1.7 * greatestRise);
    }

    public Layout layout() {
        List<View> views = new ArrayList<>();
        for (Phase phase : run.phases()) {
            Double seconds = phase.seconds();
            views.add(new View(
                    String.valueOf(views.size()),
                    views.isEmpty()
                            ? "Pre"
                            : "Post " + views.size() + (seconds == null ? "" : ", " + Math.round(seconds) + " s")));
        }
        views.add(new View(SUBTRACTION, "Subtraction"));
        return new Layout(
                grid,
                views,
                IntStream.range(0, grid.nz())
                        .mapToObj(z -> Wording.slice(run.phases().get(1), (int) Math.round(
                                run.grid().locate(grid.position(0, 0, z)).z())))
                        .toList(),
                Stream.of(grid.stepX().times(-1), grid.stepX(), grid.stepY().times(-1), grid.stepY())
                        .map(Wording::direction)
                        .collect(Collectors.joining()),
                findings.stream()
                        .map(each -> outlined(each.lesion.number(), each.mask, sliceOf(each)))
                        .toList(),
                candidates.entrySet().stream()
                        .map(each -> outlined(each.getKey(), each.getValue(), (int) Math.round(
                                grid.locate(each.getValue().centroid()).z())))
                        .toList());
    }

    /** Empty if there is no such view or slice. */
    public Optional<byte[]> png(String view, int z) throws IOException {
        boolean phase = view.matches("\\d{1,4}")
                && Integer.parseInt(view) < run.phases().size();
        if (z < 0
                || z >= grid.nz()
                || !(phase || view.equals(SUBTRACTION) || view.equals(COLOUR) || view.equals(ANATOMY))) {
            return Optional.empty();
        }
        BufferedImage image = phase
                ? grey(run.read(Integer.parseInt(view), slice(z)), white)
                : view.equals(ANATOMY)
                        ? anatomy(slice(z))
                        : view.equals(COLOUR) ? colours(slice(z)) : grey(subtraction(slice(z)), subtractionWhite);
        return Optional.of(Rendering.encode(image, "png", 100));
    }

    private Volume subtraction(Grid target) throws IOException {
        return run.read(run.searchPhase(), target).minus(run.read(0, target));
    }

    private static BufferedImage grey(Volume slice, double white) {
        var image = new BufferedImage(slice.grid().nx(), slice.grid().ny(), BufferedImage.TYPE_BYTE_GRAY);
        byte[] pixels = ((DataBufferByte) image.getRaster().getDataBuffer()).getData();
        for (int i = 0; i < pixels.length; i++) {
            pixels[i] = (byte) Math.max(0, Math.min(255, 255 * slice.at(i) / white));
        }
        return image;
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
            Volume rise = subtraction(own);
            double least = meanEnhancement(finding) / 3;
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

    private double meanEnhancement(Shown finding) {
        List<Float> curve = finding.lesion().kinetics().meanSignalByPhase();
        return curve.get(run.searchPhase()) - curve.get(0);
    }

    private Outlined outlined(int number, Mask mask, int keySlice) {
        Grid own = mask.grid();
        VoxelBox block = grid.blockMatching(own).orElseThrow();
        Map<Integer, StringBuilder> edges = new TreeMap<>();
        mask.indices().forEach(i -> {
            int x = own.coordinate(i, 0);
            int y = own.coordinate(i, 1);
            int z = own.coordinate(i, 2);
            StringBuilder path = edges.computeIfAbsent(block.z0() + z, slice -> new StringBuilder());
            for (int side = 0; side <= 1; side++) {
                if (!mask.has(x + 2 * side - 1, y, z)) {
                    path.append("M" + (block.x0() + x + side) + " " + (block.y0() + y) + "v1");
                }
                if (!mask.has(x, y + 2 * side - 1, z)) {
                    path.append("M" + (block.x0() + x) + " " + (block.y0() + y + side) + "h1");
                }
            }
        });
        return new Outlined(
                number,
                keySlice,
                (block.x0() + block.x1()) / 2.0,
                (block.y0() + block.y1()) / 2.0,
                Math.max(own.nx() * own.spacingMm(0), own.ny() * own.spacingMm(1)),
                edges.entrySet().stream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey, entry -> entry.getValue().toString())));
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
