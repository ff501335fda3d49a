package org.biolattice.model.slices;

import java.io.IOException;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.volume.Volume;
import org.jspecify.annotations.Nullable;

/**
 * A network's answers for images that it keeps being asked about. Each correction has the same images analysed again, and the networks
 * take half of that time. The collector may drop them. Thread-safe.
 */
final class RecentRuns {
    /** Two studies' worth, as an analysis asks each network twice at most. */
    private static final int REMEMBERED = 4;

    private record Run(List<Volume> inputs, List<Volume> outputs) {
        boolean hasInputs(List<Volume> others) {
            return IntStream.range(0, inputs.size())
                    .allMatch(i -> inputs.get(i).grid().equals(others.get(i).grid())
                            && Arrays.equals(
                                    inputs.get(i).voxels(), others.get(i).voxels()));
        }
    }

    /** By the checksum of the inputs. Most images are analysed once, so the first sight of them keeps nothing but that. */
    private final Map<Integer, SoftReference<Run>> runs = new LinkedHashMap<>(REMEMBERED, 1, true);

    List<Volume> answer(List<Volume> inputs, ParallelTasks.Task<List<Volume>> inference) throws IOException {
        int checksum = inputs.stream()
                .map(input -> Arrays.hashCode(input.voxels()))
                .toList()
                .hashCode();
        SoftReference<Run> earlier = recall(checksum);
        Run known = earlier == null ? null : earlier.get();
        if (known != null && known.hasInputs(inputs)) {
            return known.outputs();
        }
        List<Volume> outputs = inference.run();
        remember(checksum, new SoftReference<>(earlier == null ? null : new Run(inputs, outputs)));
        return outputs;
    }

    private synchronized @Nullable SoftReference<Run> recall(int checksum) {
        return runs.get(checksum);
    }

    private synchronized void remember(int checksum, SoftReference<Run> run) {
        runs.put(checksum, run);
        if (runs.size() > REMEMBERED) {
            runs.remove(runs.keySet().iterator().next());
        }
    }
}
