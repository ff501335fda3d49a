package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.checks.Refusal;
import org.biolattice.model.segmenter.Segmenter;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Mask;

/**
 * Where a study's lesions are: as a person gave them, or else by an {@link AutomaticSearch}. The model that scores them has no say in it.
 *
 * @param findings by number, with those that were rejected
 * @param candidates what a search considered and left out, the likeliest first
 */
public record LesionSearch(List<SearchedRun> runs, List<Finding> findings, List<LeftOut> candidates) {
    private static final double LARGEST_LESION_ML = 2000;

    /**
     * What gives the lesions: the regions if there are any, and else the segmenters or the finder.
     *
     * @param earlier the findings of earlier revisions, the latest first, which a drawing may repeat
     */
    public record Sources(List<GivenRegion> regions, List<List<KeptFinding>> earlier, Segmenters segmenters) {}

    public static Checked<LesionSearch> in(List<RunAligner.Aligned> runs, Sources sources, Segmenter.Progress progress)
            throws IOException {
        return Checked.gather(checks -> search(runs, sources, progress, checks));
    }

    private static LesionSearch search(
            List<RunAligner.Aligned> runs, Sources sources, Segmenter.Progress progress, List<Check> checks)
            throws IOException {
        List<AutomaticSearch.Subject> subjects = new ArrayList<>();
        for (RunAligner.Aligned aligned : runs) {
            var networks = new RunSegmentation(sources.segmenters(), aligned.run(), progress);
            BodyParts parts = networks.anatomy(BodyParts.of(aligned));
            subjects.add(new AutomaticSearch.Subject(aligned, parts, networks));
        }
        LesionSearch search = (sources.regions().isEmpty()
                        ? AutomaticSearch.in(subjects, sources.segmenters().finder())
                        : given(subjects, sources))
                .addingTo(checks);
        for (Finding lesion : search.lesions()) {
            requirePossible(lesion.outline());
            if (!lesion.outline().source().isAutomatic() && !search.covers(lesion)) {
                checks.add(Check.warning(
                                CheckKind.REGION_OUTSIDE_BREAST, "most of it lies in the air or behind the chest wall")
                        .aboutFinding(lesion.number()));
            }
        }
        return search;
    }

    static LesionSearch of(List<AutomaticSearch.Subject> subjects, List<Finding> findings, List<LeftOut> candidates) {
        var runs = subjects.stream()
                .map(subject -> new SearchedRun(subject.aligned().run(), subject.parts()));
        return new LesionSearch(runs.toList(), findings, candidates);
    }

    /** The index lesion first, and none that was rejected. */
    public List<Finding> lesions() {
        return findings.stream().filter(finding -> !finding.rejected()).toList();
    }

    public BodyParts anatomyOf(AlignedRun run) {
        return runs.stream()
                .filter(searched -> searched.run().equals(run))
                .findFirst()
                .orElseThrow()
                .anatomy();
    }

    private static Checked<LesionSearch> given(List<AutomaticSearch.Subject> subjects, Sources sources)
            throws IOException {
        List<Check> checks = new ArrayList<>();
        List<RunAligner.Aligned> runs =
                subjects.stream().map(AutomaticSearch.Subject::aligned).toList();
        List<GivenRegion> regions = sources.regions().stream()
                .filter(region -> !(region instanceof GivenRegion.Nothing))
                .toList();
        List<Finding> findings = new ArrayList<>();
        if (regions.stream().anyMatch(GivenRegion::isDrawn)) {
            boolean nothingElse = regions.size() < sources.regions().size();
            findings.addAll(Redrawing.of(regions, nothingElse, earlier(subjects, sources), runs));
        }
        for (GivenRegion region : findings.isEmpty() ? regions : List.<GivenRegion>of()) {
            Finding placed = Finding.place(region, findings.size() + 1, runs);
            findings.add(placed);
            if (region instanceof GivenRegion.Voxels voxels) {
                voxels.doubtOn(placed.run().grid()).ifPresent(doubt -> checks.add(doubt.aboutFinding(placed.number())));
            }
        }
        if (findings.stream()
                .map(lesion -> lesion.outline().source())
                .anyMatch(source -> source.isAutomatic() || source == Outline.Source.CLICK)) {
            return new Checked<>(
                    AutomaticSearch.beside(subjects, sources.segmenters().finder(), findings)
                            .addingTo(checks),
                    checks);
        }
        return new Checked<>(of(subjects, findings, List.of()), checks);
    }

    /** Where no revision is at hand, as offline, a drawing can only have begun from what the search finds. */
    private static List<List<Finding>> earlier(List<AutomaticSearch.Subject> subjects, Sources sources)
            throws IOException {
        List<RunAligner.Aligned> runs =
                subjects.stream().map(AutomaticSearch.Subject::aligned).toList();
        List<List<Finding>> revisions = new ArrayList<>();
        for (List<KeptFinding> revision : sources.earlier()) {
            List<Finding> findings = new ArrayList<>();
            for (KeptFinding finding : revision) {
                Finding.of(finding, finding.number(), runs).ifPresent(findings::add);
            }
            revisions.add(findings);
        }
        return revisions.isEmpty()
                ? List.of(AutomaticSearch.in(subjects, sources.segmenters().finder())
                        .value()
                        .findings())
                : revisions;
    }

    private static void requirePossible(Outline outline) throws Refusal {
        if (outline.mask().volumeMl() > LARGEST_LESION_ML) {
            String size = Decimals.brief(outline.mask().volumeMl() / 1000) + " L, which is more than a breast holds";
            throw new Refusal(
                    CheckKind.IMPOSSIBLE_LESION,
                    "a lesion from the " + outline.source().label() + " would be " + size);
        }
    }

    private boolean covers(Finding lesion) {
        Mask mask = lesion.outline().mask();
        return runs.stream()
                .anyMatch(run -> 2 * run.region().onto(mask.grid()).and(mask).count() >= mask.count());
    }
}
