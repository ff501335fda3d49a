package org.biolattice.cli.options;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.biolattice.analysis.lesions.Finder;
import org.biolattice.analysis.lesions.Segmenters;
import org.biolattice.model.Processor;
import org.biolattice.model.segmenter.Segmenter;
import org.biolattice.model.segmenter.SegmenterCard;
import org.biolattice.text.Causes;
import picocli.CommandLine.Option;

/** Networks that outline lesions or anatomy in our place. */
public final class SegmenterOptions {
    enum Mode {
        WHOLE,
        QUICK
    }

    @Option(
            names = "--segmenter",
            paramLabel = "DIR",
            split = "\\s*,\\s*",
            splitSynopsisLabel = ",",
            description =
                    "A segmenter from train-segmenter or model import, instead of our finder or anatomy. One of each may be given.")
    private List<Path> folders = new ArrayList<>();

    @Option(
            names = "--segmenter-mode",
            paramLabel = "MODE",
            description = "whole, or quick for patches around the finder's candidates alone (default: whole).")
    private Mode mode = Mode.WHOLE;

    @Option(
            names = "--segmenter-folds",
            paramLabel = "FOLD",
            split = "\\s*,\\s*",
            splitSynopsisLabel = ",",
            description = "The folds to average, of a segmenter that has several (default: the first).")
    private List<String> folds = new ArrayList<>();

    @Option(
            names = "--segmenter-mirror",
            description = "Also average over mirror images, which takes up to eight times as long.")
    private boolean mirror;

    /** Reads their cards. Their networks load when they are first needed. */
    public Segmenters open(Processor processor) throws IOException {
        List<Segmenter> networks = new ArrayList<>();
        Finder trained = null;
        for (Path folder : folders) {
            if (Finder.isIn(folder)) {
                trained = trained == null ? Finder.read(folder) : trained;
                continue;
            }
            Map<String, String> own = SegmenterCard.read(folder).folds();
            networks.add(new Segmenter(folder, own == null || own.size() == 1 ? List.of() : folds, mirror, processor));
        }
        try {
            return new Segmenters(networks, mode == Mode.QUICK, trained);
        } catch (IllegalArgumentException e) {
            throw new IOException(Causes.describe(e), e);
        }
    }
}
