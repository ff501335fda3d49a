package org.biolattice.cli.terminal;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

/** A progress bar on standard error. It appears only on a terminal, and only once the work has proved long. */
public final class ProgressLine implements AutoCloseable {
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final String task;
    private final long startNanos = System.nanoTime();
    private @Nullable ProgressBar bar;

    public ProgressLine(String task) {
        this.task = task;
    }

    /** The launcher knows whether standard error is a terminal; Java can tell only for input and output together. */
    public static boolean isTerminal() {
        return Boolean.getBoolean("biolattice.terminal");
    }

    public void update(int done, int total) {
        if (bar == null && System.nanoTime() - startNanos > PATIENCE_NANOS && isTerminal()) {
            bar = new ProgressBarBuilder()
                    .setTaskName(task)
                    .setInitialMax(total)
                    .setStyle(ProgressBarStyle.ASCII)
                    .setUpdateIntervalMillis(200)
                    .startsFrom(done, Duration.ofNanos(System.nanoTime() - startNanos))
                    .setConsumer(new ConsoleProgressBarConsumer(System.err, 80))
                    .build();
        }
        if (bar != null) {
            bar.stepTo(done);
        }
    }

    /** The same volumes, advancing the bar by each slice that is read. */
    public List<VolumeSource> watching(List<? extends VolumeSource> volumes) {
        var done = new AtomicInteger();
        return volumes.stream()
                .<VolumeSource>map(volume -> new VolumeSource() {
                    @Override
                    public Grid grid() {
                        return volume.grid();
                    }

                    @Override
                    public Volume read(VoxelBox block) throws IOException {
                        update(done.addAndGet(block.size(2)), volumes.size() * grid().nz());
                        return volume.read(block);
                    }
                })
                .toList();
    }

    @Override
    public void close() {
        if (bar != null) {
            bar.close();
        }
    }
}
