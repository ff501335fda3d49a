package org.biolattice.model.segmenter;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.biolattice.files.Digests;
import org.biolattice.files.Folders;
import org.biolattice.model.ModelCard;
import org.biolattice.model.ModelException;
import org.biolattice.model.Processor;
import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.VoxelBox;

/** A segmenter's folder, with the folds and mirrors that are to be used. TensorFlow loads when it is first needed. Thread-safe. */
public final class Segmenter implements AutoCloseable {
    private static final String GRAPH_FILE = "saved_model.pb";

    /** Told before each patch. It may throw, to give the inference up. */
    public interface Progress {
        Progress NONE = (done, total) -> {};

        void update(int done, int total) throws IOException;
    }

    private final Path folder;
    private final List<String> foldNames;
    private final SegmenterCard card;
    private final Map<String, Path> folds = new LinkedHashMap<>();
    private final boolean mirror;
    private final Processor processor;
    private final String digest;
    private final List<PatchNetwork> networks = new ArrayList<>();

    /** With no folds named, the first is used. */
    public Segmenter(Path folder, List<String> foldNames, boolean mirror, Processor processor) throws IOException {
        this.folder = folder;
        this.foldNames = List.copyOf(foldNames);
        card = SegmenterCard.read(folder);
        this.mirror = mirror;
        this.processor = processor;
        Map<String, String> known = card.foldFolders();
        List<Path> files = new ArrayList<>(List.of(folder.resolve(ModelCard.FILE_NAME)));
        for (String name :
                foldNames.isEmpty() ? List.of(known.keySet().iterator().next()) : foldNames) {
            if (!known.containsKey(name)) {
                throw new ModelException("the segmenter at " + folder + " has no fold " + name + "; it has "
                        + String.join(", ", known.keySet()));
            }
            Path own = folder.resolve(known.get(name));
            if (!Files.isRegularFile(own.resolve(GRAPH_FILE))) {
                throw new ModelException("no segmenter at " + folder + ": "
                        + own.resolve(GRAPH_FILE).normalize() + " is missing");
            }
            folds.put(name, own);
            files.add(own.resolve(GRAPH_FILE));
            files.addAll(Folders.list(own.resolve("variables")));
        }
        digest = Digests.sha256(files);
    }

    public Path folder() {
        return folder;
    }

    /** The folds as they were asked for; empty for the default. */
    public List<String> foldNames() {
        return foldNames;
    }

    public SegmenterCard card() {
        return card;
    }

    /** SHA-256 of the card and of the weights of the folds in use. */
    public String digest() {
        return digest;
    }

    public List<String> folds() {
        return List.copyOf(folds.keySet());
    }

    public boolean mirrors() {
        return mirror && !card.plan().mirrorAxes().isEmpty();
    }

    /** So that one which does not fit its card fails now, and not on a patient. */
    public synchronized void load() throws ModelException {
        for (Path fold : folds.values().stream().skip(networks.size()).toList()) {
            networks.add(PatchNetwork.load(fold, card, processor));
        }
    }

    /** Takes one image for each channel, all on one grid. */
    public LabelMap segment(List<? extends VolumeSource> images, Progress progress) throws IOException {
        return segment(images, SlidingWindow::everywhere, progress);
    }

    /** Runs the network only on patches around these places. The rest is background. */
    public LabelMap segmentAround(List<PatientBox> places, List<? extends VolumeSource> images, Progress progress)
            throws IOException {
        return segment(images, window -> window.around(places), progress);
    }

    @Override
    public synchronized void close() {
        networks.forEach(PatchNetwork::close);
        networks.clear();
    }

    private LabelMap segment(
            List<? extends VolumeSource> images, Function<SlidingWindow, List<VoxelBox>> placement, Progress progress)
            throws IOException {
        load();
        PreparedCase input = PreparedCase.of(images, card.plan());
        var blend = new SlidingWindow(input, card.plan(), card.labels().size());
        List<VoxelBox> windows = placement.apply(blend);
        int allowed = mirror
                ? card.plan().mirrorAxes().stream()
                        .mapToInt(axis -> 1 << (2 - axis))
                        .reduce(0, (a, b) -> a | b)
                : 0;
        int[] mirrors =
                IntStream.range(0, 8).filter(axes -> (axes & ~allowed) == 0).toArray();
        int done = 0;
        for (PatchNetwork network : networks) {
            for (VoxelBox window : windows) {
                for (int axes : mirrors) {
                    progress.update(done++, networks.size() * windows.size() * mirrors.length);
                    blend.add(window, axes, network);
                }
            }
        }
        return labelled(blend, input.cropped());
    }

    /** The logits go back to the image's own voxels one output at a time, and only then is a label chosen. */
    private LabelMap labelled(SlidingWindow blend, Grid cropped) {
        int sliceAxis = card.plan().sliceAxis(card.plan()::spacing, axis -> PreparedCase.spacingOf(cropped, axis));
        byte[] labels = new byte[cropped.voxelCount()];
        float[] best = new float[0];
        for (int output = 0; output < card.labels().size(); output++) {
            float[] logits = Resizing.to(cropped::size, blend.takeLogits(output), Resizing.Order.LINEAR, sliceAxis)
                    .voxels();
            byte value = (byte) card.labels().get(output).value();
            if (card.regions()) {
                IntStream.range(0, labels.length).filter(i -> logits[i] > 0).forEach(i -> labels[i] = value);
            } else if (output == 0) {
                best = logits;
                Arrays.fill(labels, value);
            } else {
                for (int i = 0; i < labels.length; i++) {
                    if (logits[i] > best[i]) {
                        best[i] = logits[i];
                        labels[i] = value;
                    }
                }
            }
        }
        return new LabelMap(cropped, labels, card);
    }
}
