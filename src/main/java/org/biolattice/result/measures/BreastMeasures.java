package org.biolattice.result.measures;

import java.util.List;
import org.biolattice.analysis.measures.BreastTissue;

/** What is said of each breast. */
public final class BreastMeasures {
    public static final Measure<BreastTissue> VOLUME = Measure.number(
            "volumeMl", Code.dicom("112193", "Volume of breast"), Unit.MILLILITRE, 1, 0, BreastTissue::volumeMl);
    public static final Measure<BreastTissue> GLAND_SHARE = Measure.percent(
            "glandPercent", Code.dicom("111046", "Percent Fibroglandular Tissue"), BreastTissue::glandPercent);
    public static final Measure<BreastTissue> BPE = Measure.percent(
            "bpePercent", Code.own("BPE", "Background parenchymal enhancement"), BreastTissue::bpePercent);

    public static final Measure<BreastTissue> WHOLE = Measure.uncoded("whole", "Wholly in view", BreastTissue::whole);

    public static final List<Measure<BreastTissue>> ALL = List.of(
            VOLUME,
            Measure.number(
                    "glandMl",
                    Code.dicom("112192", "Volume of parenchymal tissue"),
                    Unit.MILLILITRE,
                    1,
                    0,
                    BreastTissue::glandMl),
            GLAND_SHARE,
            BPE,
            WHOLE);

    private BreastMeasures() {}
}
