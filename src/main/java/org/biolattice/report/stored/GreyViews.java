package org.biolattice.report.stored;

import java.awt.image.BufferedImage;
import java.awt.image.DataBufferByte;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.biolattice.analysis.diffusion.Companions;
import org.biolattice.result.StoredLesion;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;

/** The grey views of one stored run, each with its own window: the phases by their numbers, the subtraction, and any ADC and T2. */
final class GreyViews {
    /** Free water's, in µm²/s. */
    private static final double WHITE_ADC = 3000;

    /** In a cut's signal, what a picture shows as white. Brighter tissue has room above it, and dim tissue many steps below. */
    private static final int WHITE = 1024;

    private interface Signal {
        Volume on(Grid cut) throws IOException;
    }

    private record Grey(SliceViews.View view, Signal signal, double white) {}

    private final Map<String, Grey> byName = new LinkedHashMap<>();

    /**
     * @param grid the run's, as it is shown
     * @param typical the slice that sets the windows, unless a finding is brighter
     * @param index the finding at which the diffusion scan is brought into line
     */
    GreyViews(
            StoredRun run,
            Grid grid,
            Grid typical,
            List<StoredLesion> findings,
            Optional<Mask> index,
            Companions companions)
            throws IOException {
        double brightestFinding = findings.stream()
                .flatMap(finding -> finding.kinetics().meanSignalByPhase().stream())
                .mapToDouble(Float::doubleValue)
                .max()
                .orElse(0);
        double white = Math.max(Sample.of(run.read(1, typical)).percentile(99.5), 1.5 * brightestFinding);
        for (int i = 0; i < run.phases().size(); i++) {
            int phase = i;
            Double seconds = run.phases().get(phase).seconds();
            String label =
                    phase == 0 ? "Pre" : "Post " + phase + (seconds == null ? "" : ", " + Math.round(seconds) + " s");
            add(new SliceViews.View(String.valueOf(phase), label, seconds), cut -> run.read(phase, cut), white);
        }
        double strongest = findings.stream()
                .mapToDouble(finding -> meanEnhancement(finding, run))
                .max()
                .orElse(0);
        add(
                new SliceViews.View(SliceViews.SUBTRACTION, "Subtraction", null),
                run::subtraction,
                Math.max(white / 3, 1.7 * strongest));
        companions
                .adcOver(grid, index)
                .ifPresent(map -> add(new SliceViews.View("adc", "ADC", null), blocksOf(map), WHITE_ADC));
        companions.t2Over(grid).ifPresent(image -> addT2(blocksOf(image), typical, white));
    }

    static double meanEnhancement(StoredLesion finding, StoredRun run) {
        List<Float> curve = finding.kinetics().meanSignalByPhase();
        return curve.get(run.searchPhase()) - curve.get(0);
    }

    List<SliceViews.View> views() {
        return byName.values().stream().map(Grey::view).toList();
    }

    /** Empty if there is no such view. */
    Optional<byte[]> signal(String view, Grid cut) throws IOException {
        Grey grey = byName.get(view);
        if (grey == null) {
            return Optional.empty();
        }
        double scale = WHITE / grey.white;
        ByteBuffer bytes = ByteBuffer.allocate(Short.BYTES * cut.voxelCount()).order(ByteOrder.LITTLE_ENDIAN);
        for (float value : grey.signal.on(cut).voxels()) {
            bytes.putShort((short) Math.max(0, Math.min(8 * WHITE, scale * value)));
        }
        return Optional.of(bytes.array());
    }

    /** Empty if there is no such view. */
    Optional<BufferedImage> picture(String view, Grid slice) throws IOException {
        Grey grey = byName.get(view);
        if (grey == null) {
            return Optional.empty();
        }
        Volume signal = grey.signal.on(slice);
        var image = new BufferedImage(slice.nx(), slice.ny(), BufferedImage.TYPE_BYTE_GRAY);
        byte[] pixels = ((DataBufferByte) image.getRaster().getDataBuffer()).getData();
        for (int i = 0; i < pixels.length; i++) {
            pixels[i] = (byte) Math.max(0, Math.min(255, 255 * signal.at(i) / grey.white));
        }
        return Optional.of(image);
    }

    private void add(SliceViews.View view, Signal signal, double white) {
        byName.put(view.name(), new Grey(view, signal, white));
    }

    private void addT2(Signal signal, Grid typical, double whiteIfEmpty) {
        try {
            double brightest = Sample.of(signal.on(typical)).percentile(99.5);
            add(new SliceViews.View("t2", "T2", null), signal, brightest > 0 ? brightest : whiteIfEmpty);
        } catch (IOException saidByACheck) {
            // The phases are shown without it.
        }
    }

    private static Signal blocksOf(VolumeSource image) {
        return cut -> image.read(image.grid().blockMatching(cut).orElseThrow());
    }
}
