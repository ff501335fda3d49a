package org.biolattice.analysis;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.biolattice.analysis.followup.FirstVisit;
import org.biolattice.analysis.followup.FtvChoices;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.analysis.lesions.LesionSearch;
import org.biolattice.analysis.lesions.Segmenters;
import org.biolattice.analysis.measures.KineticRules;
import org.biolattice.analysis.phases.SiteRules;
import org.biolattice.text.Decimals;

/**
 * Everything besides the study and the model that a result depends on.
 *
 * @param regions if any are given, they are the lesions and the finder is not run
 * @param earlier the findings of earlier revisions, the latest first, which a drawing may repeat */
public record AnalysisSettings(
        SiteRules siteRules,
        boolean motionCorrection,
        KineticRules kineticRules,
        List<GivenRegion> regions,
        List<List<KeptFinding>> earlier,
        Segmenters segmenters,
        FirstVisit firstVisit,
        FtvChoices ftvChoices) {
    public static final AnalysisSettings DEFAULT =
            new AnalysisSettings(SiteRules.NONE, true, KineticRules.DEFAULT, List.of());

    public AnalysisSettings {
        regions = List.copyOf(regions);
    }

    /** With our own finder and anatomy. */
    public AnalysisSettings(
            SiteRules siteRules, boolean motionCorrection, KineticRules kineticRules, List<GivenRegion> regions) {
        this(
                siteRules,
                motionCorrection,
                kineticRules,
                regions,
                List.of(),
                Segmenters.NONE,
                FirstVisit.NONE,
                FtvChoices.NONE);
    }

    public LesionSearch.Sources lesionSources() {
        return new LesionSearch.Sources(regions, earlier, segmenters);
    }

    public AnalysisSettings withSegmenters(Segmenters given) {
        return new AnalysisSettings(
                siteRules, motionCorrection, kineticRules, regions, earlier, given, firstVisit, ftvChoices);
    }

    public AnalysisSettings withEarlier(List<List<KeptFinding>> revisions) {
        return new AnalysisSettings(
                siteRules, motionCorrection, kineticRules, regions, revisions, segmenters, firstVisit, ftvChoices);
    }

    public AnalysisSettings withRegions(List<? extends GivenRegion> given) {
        return new AnalysisSettings(
                siteRules,
                motionCorrection,
                kineticRules,
                List.copyOf(given),
                earlier,
                segmenters,
                firstVisit,
                ftvChoices);
    }

    /** As a later visit of the patient whose first is this. */
    public AnalysisSettings following(FirstVisit first) {
        return new AnalysisSettings(
                siteRules, motionCorrection, kineticRules, regions, earlier, segmenters, first, ftvChoices);
    }

    public AnalysisSettings withFtv(FtvChoices choices) {
        KineticRules own = choices.thresholds() == null
                ? kineticRules
                : choices.thresholds().applyTo(kineticRules);
        return new AnalysisSettings(
                siteRules, motionCorrection, own, regions, earlier, segmenters, firstVisit, choices);
    }

    /** Names the run's series, pre-contrast first; none leaves them to be found. */
    public AnalysisSettings withSeries(List<Integer> numbers) {
        var named = new SiteRules(
                siteRules.include(), siteRules.exclude(), siteRules.pre(), numbers, siteRules.assumeBreast());
        return new AnalysisSettings(
                named, motionCorrection, kineticRules, regions, earlier, segmenters, firstVisit, ftvChoices);
    }

    /** By the names of their flags, in a fixed order. Those that are not set are left out. */
    public Map<String, Object> described() {
        Map<String, Object> flags = new LinkedHashMap<>();
        flags.put("motion-correction", motionCorrection);
        flags.put("early-phase", Decimals.exact(kineticRules.earlySeconds()) + "s");
        flags.put("late-phase", Decimals.exact(kineticRules.lateSeconds()) + "s");
        flags.put("ftv-enhancement", kineticRules.enhancementPercent());
        flags.put("ftv-background", kineticRules.backgroundPercent());
        flags.put("ftv-neighbours", kineticRules.neighbours());
        flags.put("assume-breast", siteRules.assumeBreast());
        Optional.ofNullable(siteRules.include()).ifPresent(rule -> flags.put("include-series", rule.pattern()));
        Optional.ofNullable(siteRules.exclude()).ifPresent(rule -> flags.put("exclude-series", rule.pattern()));
        Optional.ofNullable(siteRules.pre()).ifPresent(rule -> flags.put("pre-series", rule.pattern()));
        if (!siteRules.seriesNumbers().isEmpty()) {
            flags.put("series", siteRules.seriesNumbers());
        }
        if (!segmenters.folders().isEmpty()) {
            flags.put(
                    "segmenter",
                    segmenters.uses().stream().map(Segmenters.Use::name).toList());
            flags.put("segmenter-mode", segmenters.quick() ? "quick" : "whole");
        }
        return flags;
    }
}
