package org.biolattice.analysis.diffusion;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.biolattice.analysis.phases.SeriesUse;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.text.Causes;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;

/**
 * The images that go with a dynamic run, the best of each kind first. A study of one breast at a time has several.
 *
 * @param roles in words, by series UID or file name
 * @param used those of them that may be measured in
 * @param checks why some cannot be
 */
public record Companions(
        List<Diffusion> diffusion,
        List<VolumeSource> t2,
        Map<String, String> roles,
        Set<String> used,
        List<Check> checks) {

    public static final Companions NONE = new Companions(List.of(), List.of(), Map.of(), Set.of(), List.of());

    /** With the roles of those that are no phases. */
    public List<SeriesUse> explain(List<SeriesUse> series) {
        return series.stream()
                .map(use -> use.used() || !roles.containsKey(use.seriesInstanceUid())
                        ? use
                        : use.with(
                                used.contains(use.seriesInstanceUid()),
                                requireNonNull(roles.get(use.seriesInstanceUid()))))
                .toList();
    }

    public Optional<Diffusion> diffusionAt(Vector3 place) {
        return diffusion.stream()
                .filter(scan -> scan.grid().indexAt(place) >= 0)
                .findFirst();
    }

    public Optional<VolumeSource> t2At(Vector3 place) {
        return t2.stream().filter(image -> image.grid().indexAt(place) >= 0).findFirst();
    }

    /**
     * The ADC map for a picture of a run, on any grid of it. Empty if there is none that can be read.
     *
     * @param lesion the map is shifted to lie on it
     */
    public Optional<VolumeSource> adcOver(Grid run, Optional<Mask> lesion) {
        Optional<Diffusion> scan = lesion.flatMap(mask -> diffusionAt(mask.centroid()))
                .or(() -> diffusion.stream()
                        .filter(each -> each.grid().bounds().overlap(run.bounds()) > 0)
                        .findFirst());
        try {
            if (scan.isEmpty()) {
                return Optional.empty();
            }
            Volume adc = scan.get().adc();
            Vector3 shift = lesion.isEmpty()
                    ? Vector3.ZERO
                    : EchoPlanarShift.of(lesion.get(), scan.get().fitted());
            return Optional.of(within(new Volume(adc.grid().shifted(shift.times(-1)), adc.voxels()), run));
        } catch (IOException saidByACheck) {
            return Optional.empty();
        }
    }

    public Optional<VolumeSource> t2Over(Grid run) {
        return t2.stream()
                .filter(image -> image.grid().bounds().overlap(run.bounds()) > 0)
                .findFirst()
                .map(image -> within(image, run));
    }

    /** It is 0 beyond the image, where resampling would repeat its edge. */
    private static VolumeSource within(VolumeSource image, Grid run) {
        return VolumeSource.computed(run, block -> {
            Volume values = Resampling.onto(block, image);
            return Volume.of(block, i -> image.grid().indexAt(block.position(i)) < 0 ? 0 : values.at(i));
        });
    }

    /** Collects them. What cannot be used becomes a remark, since it must not cost the rest of the result. */
    static final class Builder {
        private final List<Diffusion> diffusion = new ArrayList<>();
        private final List<VolumeSource> t2 = new ArrayList<>();
        private final Map<String, String> roles = new HashMap<>();
        private final Set<String> used = new HashSet<>();
        private final List<Check> checks = new ArrayList<>();

        void addWeighted(List<String> keys, String label, ParallelTasks.Task<List<Diffusion.Weighted>> images) {
            attempt(keys, label, "diffusion", CheckKind.UNUSABLE_DIFFUSION, () -> {
                diffusion.add(Diffusion.of(images.run()));
                return "diffusion, " + diffusion.get(diffusion.size() - 1).describe();
            });
        }

        /** After all weighted images, since a map serves only where nothing can be fitted. */
        void addMap(String key, String label, ParallelTasks.Task<VolumeSource> map) {
            attempt(List.of(key), label, "the scanner's ADC map", CheckKind.UNUSABLE_DIFFUSION, () -> {
                diffusion.add(Diffusion.ofMap(map.run()));
                return "the scanner's ADC map";
            });
            if (diffusion.stream().anyMatch(scan -> !scan.isScannersMap())
                    && !String.valueOf(roles.get(key)).startsWith("diffusion")) {
                used.remove(key);
            }
        }

        void addT2(String key, String label, ParallelTasks.Task<VolumeSource> image) {
            attempt(List.of(key), label, "T2-weighted", CheckKind.UNUSABLE_T2, () -> {
                t2.add(image.run());
                return "T2-weighted";
            });
        }

        Companions build() {
            return new Companions(
                    List.copyOf(diffusion), List.copyOf(t2), Map.copyOf(roles), Set.copyOf(used), List.copyOf(checks));
        }

        private void attempt(
                List<String> keys, String label, String role, CheckKind fault, ParallelTasks.Task<String> adding) {
            String words;
            try {
                words = adding.run();
                used.addAll(keys);
            } catch (IOException | RuntimeException e) {
                boolean unclear = e instanceof Refusal refusal && refusal.kind() == CheckKind.UNCLEAR_B_VALUES;
                checks.add(Check.info(unclear ? CheckKind.UNCLEAR_B_VALUES : fault, Causes.describe(e))
                        .about(label)
                        .fixedBy("it was left out"));
                words = role + ", but " + Causes.describe(e);
            }
            for (String key : keys) {
                roles.putIfAbsent(key, words);
            }
        }
    }
}
