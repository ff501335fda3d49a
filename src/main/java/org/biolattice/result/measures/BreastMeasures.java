package org.biolattice.result.measures;

import java.util.List;
import org.biolattice.analysis.measures.BreastTissue;
import org.biolattice.checks.Doubt;

/** What is said of each breast. */
public final class BreastMeasures {
    public static final Measure<BreastTissue> VOLUME = Measure.<BreastTissue>number(
                    "volumeMl", Code.dicom("112193", "Volume of breast"), Unit.MILLILITRE, 1, 0, BreastTissue::volumeMl)
            .partOf(Doubt.BREASTS);
    public static final Measure<BreastTissue> GLAND_SHARE = Measure.<BreastTissue>percent(
                    "glandPercent", Code.dicom("111046", "Percent Fibroglandular Tissue"), BreastTissue::glandPercent)
            .partOf(Doubt.BREASTS, Doubt.GLAND);
    public static final Measure<BreastTissue> BPE = Measure.<BreastTissue>percent(
                    "bpePercent", Code.own("BPE", "Background parenchymal enhancement"), BreastTissue::bpePercent)
            .partOf(Doubt.BREASTS, Doubt.GLAND, Doubt.KINETICS);

    public static final Measure<BreastTissue> WHOLE = Measure.uncoded("whole", "Wholly in view", BreastTissue::whole);

    public static final List<Measure<BreastTissue>> ALL = List.of(
            VOLUME,
            Measure.<BreastTissue>number(
                            "glandMl",
                            Code.dicom("112192", "Volume of parenchymal tissue"),
                            Unit.MILLILITRE,
                            1,
                            0,
                            BreastTissue::glandMl)
                    .partOf(Doubt.BREASTS, Doubt.GLAND),
            GLAND_SHARE,
            BPE,
            WHOLE);

    private BreastMeasures() {}
}
