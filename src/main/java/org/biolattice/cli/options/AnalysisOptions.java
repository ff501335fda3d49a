package org.biolattice.cli.options;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.lesions.Segmenters;
import org.biolattice.analysis.measures.KineticRules;
import org.biolattice.cohort.BoxTable;
import org.biolattice.model.Scorer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that {@code analyze} and {@code serve} share. */
public final class AnalysisOptions {
    @Mixin
    private SiteOptions site;

    @Option(names = "--model", paramLabel = "DIR", description = "A model folder (default: the bundled model).")
    @Nullable
    public Path model;

    @Mixin
    public DeviceOption device;

    @Mixin
    private SegmenterOptions segmenters;

    @Option(
            names = "--boxes",
            paramLabel = "TABLE",
            description =
                    "Boxes by patient ID (xlsx or CSV), in voxels or millimetres. A listed patient's box replaces the finder.")
    private @Nullable Path boxTable;

    @Option(names = "--no-motion-correction", description = "Do not shift the phases into line.")
    private boolean noMotionCorrection;

    @Option(
            names = "--early-phase",
            paramLabel = "TIME",
            description = "The early phase is the one nearest this time after injection (default: 150s).")
    private Duration early = Duration.ofSeconds((long) KineticRules.DEFAULT.earlySeconds());

    @Option(
            names = "--late-phase",
            paramLabel = "TIME",
            description = "The late phase is the one nearest this time (default: 450s).")
    private Duration late = Duration.ofSeconds((long) KineticRules.DEFAULT.lateSeconds());

    @Option(
            names = "--ftv-enhancement",
            paramLabel = "PERCENT",
            description = "Least early enhancement of a functional voxel (default: 70).")
    private double enhancementPercent = KineticRules.DEFAULT.enhancementPercent();

    @Option(
            names = "--ftv-background",
            paramLabel = "PERCENT",
            description = "Its least pre-contrast signal, against the box's 95th percentile (default: 60).")
    private double backgroundPercent = KineticRules.DEFAULT.backgroundPercent();

    @Option(
            names = "--ftv-neighbours",
            paramLabel = "N",
            description = "How many of its 26 neighbours must pass too (default: 4).")
    private int neighbours = KineticRules.DEFAULT.neighbours();

    public Segmenters segmenters() throws IOException {
        return segmenters.open(device.processor);
    }

    /** TensorFlow loads while the study is read. */
    public Scorer loadModel() throws IOException {
        return Scorer.startLoading(model, device.processor);
    }

    public boolean hasBoxTable() {
        return boxTable != null;
    }

    /** Regions that were given already win over the table. */
    public Optional<BoxTable> boxTableFor(AnalysisSettings settings) throws IOException {
        return boxTable == null || !settings.regions().isEmpty()
                ? Optional.empty()
                : Optional.of(BoxTable.read(boxTable));
    }

    public AnalysisSettings settings(List<Integer> seriesNumbers) {
        var kinetics = new KineticRules(
                early.toMillis() / 1000.0, late.toMillis() / 1000.0, enhancementPercent, backgroundPercent, neighbours);
        return new AnalysisSettings(site.rules(seriesNumbers), !noMotionCorrection, kinetics, List.of());
    }
}
