package org.biolattice.cohort.networks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import org.biolattice.analysis.anatomy.Tissue;
import org.biolattice.analysis.anatomy.TissueMaps;
import org.biolattice.model.slices.SliceTrainer;
import org.biolattice.phantom.VariedScan;
import org.biolattice.volume.Volume;

/** Trains the anatomy network. No slice is seen twice, and none is of a patient. */
public final class AnatomyTraining {
    private static final int SIDE = 80;
    private static final int BATCH = 6;
    private static final long FIRST_SEED = 1L << 32;

    private AnatomyTraining() {}

    /** Goes on from a checkpoint in the folder, if there is one. */
    public static void run(int steps, Path folder, SliceTrainer.Listener listener) throws IOException {
        Path checkpoint = Files.createDirectories(folder).resolve("checkpoint.npz");
        new SliceTrainer(TissueMaps.DESIGN, SIDE, BATCH, steps, 0.003)
                .train(TissueMaps.DESIGN.untrained(1), AnatomyTraining::tile, checkpoint, listener)
                .write(folder.resolve(TissueMaps.FILE_NAME));
    }

    private static SliceTrainer.Tile tile(long number) {
        VariedScan scan = VariedScan.ofChest(FIRST_SEED + number, SIDE, TissueMaps.PIXEL_MM);
        // A study's level is that of all its slices, so one slice's may be well above or below it.
        double level = Math.max(0.2, TissueMaps.levelOf(scan.pre()))
                * Math.exp(new SplittableRandom(number).nextDouble(-0.4, 0.6));
        // Most pixels are air or chest, whose insides are easy.
        Volume air = scan.share(Tissue.AIR);
        Volume chest = scan.share(Tissue.CHEST);
        List<Volume> targets = scan.tissues().stream()
                .map(share -> Volume.of(air.grid(), i -> share.at(i) * (2.4 - 1.8 * (air.at(i) + chest.at(i)))))
                .toList();
        return new SliceTrainer.Tile(TissueMaps.inputs(scan.pre(), scan.early(), level), targets);
    }
}
