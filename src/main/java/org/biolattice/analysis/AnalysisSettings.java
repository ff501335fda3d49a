package org.biolattice.analysis;

import java.util.List;
import org.biolattice.analysis.lesion.GivenRegion;
import org.biolattice.analysis.lesion.KineticRules;
import org.biolattice.analysis.phases.SiteRules;

/**
 * Everything besides the study and the model that a result depends on.
 *
 * @param regions if any are given, they are the lesions and the finder is not run
 */
public record AnalysisSettings(
        SiteRules siteRules, boolean motionCorrection, KineticRules kineticRules, List<GivenRegion> regions) {
    public static final AnalysisSettings DEFAULT =
            new AnalysisSettings(SiteRules.NONE, true, KineticRules.DEFAULT, List.of());

    public AnalysisSettings {
        regions = List.copyOf(regions);
    }

    public AnalysisSettings withRegions(List<? extends GivenRegion> given) {
        return new AnalysisSettings(siteRules, motionCorrection, kineticRules, List.copyOf(given));
    }

    /** Names the run's series, pre-contrast first; none leaves them to be found. */
    public AnalysisSettings withSeries(List<Integer> numbers) {
        var named = new SiteRules(
                siteRules.include(), siteRules.exclude(), siteRules.pre(), numbers, siteRules.assumeBreast());
        return new AnalysisSettings(named, motionCorrection, kineticRules, regions);
    }

    /** Site rules are left out: they act only through the choice of images, which is counted by itself. */
    String identity() {
        return motionCorrection + " " + kineticRules + " "
                + regions.stream().map(GivenRegion::identity).toList();
    }
}
