package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.checks.Check;
import org.biolattice.checks.Refusal;
import org.biolattice.model.segmenter.Segmenter;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Mask;

/**
 * Where a study's lesions are: as a person gave them, or else by an {@link AutomaticSearch}. The model that scores them has no say in it.
 *
 * @param findings by number, with those that were rejected
 */
public record LesionSearch(List<SearchedRun> runs, List<Located> findings) {

    private static final double LARGEST_LESION_ML = 2000;

    /**
     * What gives the lesions: the regions if there are any, and else the segmenters or the finder.
     *
     * @param earlier the findings of earlier revisions, the latest first, which a drawing may repeat
     */
    public record Sources(List<GivenRegion> regions, List<List<KeptFinding>> earlier, Segmenters segmenters) {}

    public static LesionSearch in(
            List<RunAligner.Aligned> runs, Sources sources, Consumer<Check> checks, Segmenter.Progress progress)
            throws IOException {
        List<AutomaticSearch.Subject> subjects = new ArrayList<>();
        for (RunAligner.Aligned aligned : runs) {
            var networks = new RunSegmentation(sources.segmenters(), aligned.run(), progress);
            BodyParts parts = networks.anatomy(BodyParts.of(aligned));
            subjects.add(new AutomaticSearch.Subject(aligned, parts, networks));
            if (!parts.fatSuppressed()) {
                checks.accept(
                        Check.warning(
                                "fat-not-suppressed",
                                "fat is not suppressed, so I-SPY's thresholds do not fit: FTV leaves out a lesion that is darker than the fat around it, and PE and background enhancement are low where a voxel holds fat"));
            }
        }
        var search = new LesionSearch(
                subjects.stream()
                        .map(subject -> new SearchedRun(subject.aligned().run(), subject.parts()))
                        .toList(),
                sources.regions().isEmpty() ? AutomaticSearch.in(subjects, checks) : given(subjects, sources, checks));
        for (Located lesion : search.lesions()) {
            requirePossible(lesion.outline());
            if (!lesion.outline().source().isAutomatic() && !search.covers(lesion)) {
                checks.accept(Check.warning(
                        "region-outside-breast",
                        "most of finding " + lesion.number() + " lies in the air or behind the chest wall"));
            }
        }
        return search;
    }

    /** The index lesion first, and none that was rejected. */
    public List<Located> lesions() {
        return findings.stream().filter(finding -> !finding.rejected()).toList();
    }

    public BodyParts anatomyOf(AlignedRun run) {
        return runs.stream()
                .filter(searched -> searched.run().equals(run))
                .findFirst()
                .orElseThrow()
                .anatomy();
    }

    private static List<Located> given(List<AutomaticSearch.Subject> subjects, Sources sources, Consumer<Check> checks)
            throws IOException {
        List<RunAligner.Aligned> runs =
                subjects.stream().map(AutomaticSearch.Subject::aligned).toList();
        List<GivenRegion> regions = sources.regions().stream()
                .filter(region -> !(region instanceof GivenRegion.Nothing))
                .toList();
        List<Located> located = new ArrayList<>();
        if (regions.stream().anyMatch(GivenRegion::isDrawn)) {
            Redrawing.of(regions, earlier(subjects, sources), runs).ifPresent(located::addAll);
        }
        for (GivenRegion region : located.isEmpty() ? regions : List.<GivenRegion>of()) {
            Located placed = Located.place(region, located.size() + 1, runs);
            located.add(placed);
            if (region instanceof GivenRegion.Voxels voxels) {
                voxels.doubtOn(placed.run().grid()).ifPresent(checks);
            }
        }
        if (located.stream()
                .map(lesion -> lesion.outline().source())
                .anyMatch(source -> source.isAutomatic() || source == Outline.Source.CLICK)) {
            AutomaticSearch.repeatDoubts(subjects, located, checks);
        }
        return located;
    }

    /** Where no revision is at hand, as offline, a drawing can only have begun from what the search finds. */
    private static List<List<Located>> earlier(List<AutomaticSearch.Subject> subjects, Sources sources)
            throws IOException {
        List<RunAligner.Aligned> runs =
                subjects.stream().map(AutomaticSearch.Subject::aligned).toList();
        List<List<Located>> revisions = new ArrayList<>();
        for (List<KeptFinding> revision : sources.earlier()) {
            List<Located> findings = new ArrayList<>();
            for (KeptFinding finding : revision) {
                Located.of(finding, finding.number(), runs).ifPresent(findings::add);
            }
            revisions.add(findings);
        }
        return revisions.isEmpty() ? List.of(AutomaticSearch.in(subjects, check -> {})) : revisions;
    }

    private static void requirePossible(Outline outline) throws Refusal {
        if (outline.mask().volumeMl() > LARGEST_LESION_ML) {
            throw new Refusal(
                    "impossible-lesion",
                    "a lesion from the %s would be %s L, which is more than a breast holds"
                            .formatted(
                                    outline.source().label(),
                                    Decimals.brief(outline.mask().volumeMl() / 1000)));
        }
    }

    private boolean covers(Located lesion) {
        Mask mask = lesion.outline().mask();
        return runs.stream()
                .anyMatch(run -> 2 * run.region().onto(mask.grid()).and(mask).count() >= mask.count());
    }
}
