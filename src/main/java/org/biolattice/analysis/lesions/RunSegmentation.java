package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.model.segmenter.LabelMap;
import org.biolattice.model.segmenter.Segmenter;
import org.biolattice.model.segmenter.SegmenterCard;
import org.biolattice.model.segmenter.SegmenterCard.Meaning;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.VolumeSource;

/** The segmenters' answers for one run. Each network runs once, and only if something needs it. */
final class RunSegmentation {
    private final Segmenters segmenters;
    private final AlignedRun run;
    private final Segmenter.Progress progress;
    private final Map<Segmenter, LabelMap> answers = new HashMap<>();

    RunSegmentation(Segmenters segmenters, AlignedRun run, Segmenter.Progress progress) {
        this.segmenters = segmenters;
        this.run = run;
        this.progress = progress;
    }

    /** Ours, with a network's breast and gland in their places. */
    BodyParts anatomy(BodyParts ours) throws IOException {
        BodyParts parts = ours;
        Optional<Segmenter> breast = segmenters.forAnatomy(Meaning.BREAST);
        if (breast.isPresent()) {
            Mask outline = whole(breast.get())
                    .of(Meaning.BREAST, Meaning.GLAND, Meaning.LESION)
                    .onto(ours.breast().grid());
            if (outline.isEmpty()) {
                throw new Refusal(
                        CheckKind.SEGMENTER_FOUND_NO_BREAST,
                        "segmenter " + breast.get().card().name() + " finds no breast, so nothing could be searched");
            }
            parts = parts.withBreast(outline);
        }
        Optional<Segmenter> gland = segmenters.forAnatomy(Meaning.GLAND);
        return gland.isEmpty()
                ? parts
                : parts.withGland(whole(gland.get())
                        .of(Meaning.GLAND, Meaning.LESION)
                        .onto(ours.breast().grid()));
    }

    /** On the scan's own grid; empty if no network outlines lesions. */
    Optional<Mask> lesions(ParallelTasks.Task<List<PatientBox>> candidates) throws IOException {
        Optional<Segmenter> network = segmenters.giving(Meaning.LESION);
        if (network.isEmpty()) {
            return Optional.empty();
        }
        LabelMap labels = segmenters.quick()
                ? network.get().segmentAround(candidates.run(), channelsOf(network.get()), progress)
                : whole(network.get());
        return Optional.of(labels.of(Meaning.LESION).onto(run.grid()));
    }

    /** What the network marked earlier, as far as a reader has kept it; empty if no network outlines lesions. */
    Optional<Mask> lesionsAmong(List<Finding> findings) {
        List<Mask> own = findings.stream()
                .filter(each -> each.run().equals(run) && each.outline().source() == Outline.Source.SEGMENTER)
                .map(each -> each.outline().mask())
                .toList();
        return segmenters.giving(Meaning.LESION).map(network -> Mask.union(run.grid(), own));
    }

    private LabelMap whole(Segmenter network) throws IOException {
        LabelMap known = answers.get(network);
        if (known == null) {
            known = network.segment(channelsOf(network), progress);
            answers.put(network, known);
        }
        return known;
    }

    private List<VolumeSource> channelsOf(Segmenter network) throws Refusal {
        List<VolumeSource> channels = new ArrayList<>();
        // Networks learn from NIfTI, in which the rows of DICOM are reversed.
        Grid scan = run.grid();
        Grid asInNifti = run.reference().acquisition() == null
                ? scan
                : scan.turnedToward(axis -> scan.step(axis).times(axis == 1 ? -1 : 1));
        for (String channel : network.card().channels()) {
            boolean subtraction = channel.equals(SegmenterCard.SUBTRACTION);
            int phase = channel.equals(SegmenterCard.PRE) || subtraction
                    ? 0
                    : channel.equals(SegmenterCard.LAST)
                            ? run.phases().size() - 1
                            : Integer.parseInt(channel.substring("post".length()));
            if (phase >= run.phases().size()) {
                throw new Refusal(
                        CheckKind.SEGMENTER_LACKS_PHASE,
                        "segmenter " + network.card().name() + " needs post-contrast phase " + phase
                                + ", and the run has " + (run.phases().size() - 1));
            }
            channels.add(
                    VolumeSource.computed(asInNifti, subtraction ? run::subtraction : block -> run.read(phase, block)));
        }
        return channels;
    }
}
