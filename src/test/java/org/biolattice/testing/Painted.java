package org.biolattice.testing;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.biolattice.analysis.Analyser;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.Protocol;
import org.biolattice.phantom.Trait;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.nifti.NiftiType;
import org.biolattice.volume.nifti.NiftiWriter;

/** A phantom's phases in memory, for a test to paint on or bend. */
public record Painted(List<Volume> phases) {
    public static final Protocol QUICK =
            Protocol.STANDARD.withVoxels(1.6, 2.4).withPhases(3).withMotion(0);

    private static final Map<Phantom, Map<Integer, Volume>> DRAWN = new WeakHashMap<>();

    public static Painted of(Phantom phantom) throws IOException {
        List<Volume> phases = new ArrayList<>();
        for (int i = 0; i < phantom.protocol().phases(); i++) {
            phases.add(voxels(phantom, i));
        }
        return new Painted(phases);
    }

    /** A copy of its own. Many tests share a phantom, and drawing it takes as long as much of an analysis. */
    public static synchronized Volume voxels(Phantom phantom, int phase) throws IOException {
        Map<Integer, Volume> drawn = DRAWN.computeIfAbsent(phantom, absent -> new HashMap<>());
        if (!drawn.containsKey(phase)) {
            drawn.put(phase, phantom.phase(phase).read(phantom.grid().all()));
        }
        return new Volume(drawn.get(phase).grid(), drawn.get(phase).voxels().clone());
    }

    public static Painted of(long seed, Protocol protocol, int lesions, Trait... traits) throws IOException {
        return of(new Phantom(seed, protocol, lesions, null, Set.of(traits)));
    }

    public Grid grid() {
        return phases.get(0).grid();
    }

    /** Gives the places one signal for each phase. */
    public Painted paint(Predicate<Vector3> places, double... signals) {
        Mask mask = Mask.of(grid(), i -> places.test(grid().position(i)));
        for (int phase = 0; phase < phases.size(); phase++) {
            float[] voxels = phases.get(phase).voxels();
            float signal = (float) signals[phase];
            mask.indices().forEach(i -> voxels[i] = signal);
        }
        return this;
    }

    public RunAligner.Aligned aligned() throws IOException {
        return RunAligner.align(named(), false).value();
    }

    public Analysis analyse() throws IOException {
        return analyse(TestData.STILL);
    }

    public Analysis analyse(AnalysisSettings settings) throws IOException {
        return new Analyser(TestData.bundledModel(), settings).analysePhases(named(), List.of());
    }

    public static void write(VolumeSource volume, Path file) throws IOException {
        Files.createDirectories(file.getParent());
        try (OutputStream out = Files.newOutputStream(file)) {
            new NiftiWriter(NiftiType.FLOAT32, false, 0, null)
                    .write(List.of(volume), out, file.toString().endsWith(".gz"));
        }
    }

    public List<Phase> named() {
        return IntStream.range(0, phases.size())
                .mapToObj(i -> new Phase("phase " + i, phases.get(i), null, null))
                .toList();
    }
}
