package org.biolattice.research;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.model.segmenter.Segmenter;

/** The node's own settings, as the flags of a run, so that the run measures as the node does. */
final class NodeFlags {
    private static final Set<String> SITE = Set.of("include-series", "exclude-series", "pre-series", "assume-breast");
    private static final Set<String> KINETIC =
            Set.of("early-phase", "late-phase", "ftv-enhancement", "ftv-background", "ftv-neighbours");

    private NodeFlags() {}

    /** A run that names a segmenter of its own, or is given its lesions for weaving, does not get the node's. */
    static List<String> of(AnalysisSettings settings, Task task, Set<String> ownOptions) {
        if (!Set.of(Task.WEAVE, Task.VALIDATE, Task.ANALYZE, Task.TRAIN_SEGMENTER)
                .contains(task)) {
            return List.of();
        }
        List<String> flags = new ArrayList<>();
        settings.described().forEach((flag, value) -> {
            if (SITE.contains(flag) || (task == Task.ANALYZE && KINETIC.contains(flag))) {
                flags.add("--" + flag + "=" + value);
            }
        });
        if (task != Task.WEAVE && !settings.motionCorrection()) {
            flags.add("--no-motion-correction");
        }
        List<Segmenter> networks = settings.segmenters().networks();
        if (task != Task.TRAIN_SEGMENTER
                && !settings.segmenters().folders().isEmpty()
                && Collections.disjoint(
                        ownOptions, task == Task.WEAVE ? Set.of("boxes", "masks") : Set.of("segmenter"))) {
            settings.segmenters().folders().forEach(folder -> flags.add("--segmenter=" + folder.toAbsolutePath()));
            networks.stream()
                    .flatMap(network -> network.foldNames().stream())
                    .distinct()
                    .forEach(fold -> flags.add("--segmenter-folds=" + fold));
            flags.add("--segmenter-mirror=" + networks.stream().anyMatch(Segmenter::mirrors));
            if (settings.segmenters().quick() && !ownOptions.contains("segmenter-mode")) {
                flags.add("--segmenter-mode=quick");
            }
        }
        return flags;
    }
}
