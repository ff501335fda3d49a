package org.biolattice.report.measures;

import java.util.List;
import org.biolattice.analysis.measures.BreastTissue;

/** What is said of each breast. */
public final class BreastMeasures {
    public static final List<Measure<BreastTissue>> ALL = List.of(
            Measure.number(
                    "volumeMl",
                    Code.dicom("112193", "Volume of breast"),
                    Unit.MILLILITRE,
                    1,
                    0,
                    BreastTissue::volumeMl),
            Measure.number(
                    "glandMl",
                    Code.dicom("112192", "Volume of parenchymal tissue"),
                    Unit.MILLILITRE,
                    1,
                    0,
                    BreastTissue::glandMl),
            Measure.number(
                    "glandPercent",
                    Code.dicom("111046", "Percent Fibroglandular Tissue"),
                    Unit.PERCENT,
                    1,
                    0,
                    BreastTissue::glandPercent),
            Measure.number(
                    "bpePercent",
                    Code.own("BPE", "Background parenchymal enhancement"),
                    Unit.PERCENT,
                    1,
                    0,
                    BreastTissue::bpePercent),
            Measure.uncoded("whole", "Wholly in view", BreastTissue::whole));

    private BreastMeasures() {}
}
