package org.biolattice.report.objects;

import java.util.ArrayList;
import java.util.List;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.Lesion;
import org.biolattice.analysis.lesion.Kinetics;
import org.biolattice.report.measures.Code;

/** A lesion's numbers as coded content items, for both structured reports. */
final class Measurements {
    private Measurements() {}

    static Content longAxis(Lesion lesion) {
        return Content.number(Code.LONG_AXIS, lesion.axes().longAxis().lengthMm(), 1, Code.MILLIMETRE);
    }

    static Content shortAxis(Lesion lesion) {
        return Content.number(Code.SHORT_AXIS, lesion.axes().shortAxis().lengthMm(), 1, Code.MILLIMETRE);
    }

    static List<Content> volumesAndKinetics(Lesion lesion) {
        Kinetics kinetics = lesion.kinetics();
        List<Content> items = new ArrayList<>(List.of(
                Content.number(Code.snomed("118565006", "Volume"), lesion.volumeMl(), 2, Code.MILLILITRE),
                Content.number(
                        Code.own("FTV", "Functional tumour volume"), kinetics.functionalVolumeMl(), 2, Code.MILLILITRE),
                Content.number(
                        Code.own("FTV_UNCORRECTED", "Functional tumour volume without motion correction"),
                        kinetics.uncorrectedVolumeMl(),
                        2,
                        Code.MILLILITRE),
                Content.number(Code.own("PE", "Early enhancement"), kinetics.enhancementPercent(), 0, Code.PERCENT),
                Content.number(
                        Code.own("PEAK_PE", "Peak early enhancement"),
                        kinetics.peakEnhancementPercent(),
                        0,
                        Code.PERCENT)));
        Kinetics.Delayed delayed = kinetics.delayed();
        if (delayed != null) {
            if (delayed.signalEnhancementRatio() != null) {
                items.add(Content.number(
                        Code.own("SER", "Signal enhancement ratio"), delayed.signalEnhancementRatio(), 2, Code.RATIO));
            }
            for (Kinetics.Course course : Kinetics.Course.values()) {
                items.add(Content.number(
                        Code.own(course.name(), "Share of " + course.label() + " voxels"),
                        delayed.percentOf(course),
                        0,
                        Code.PERCENT));
            }
        }
        return items;
    }

    static Content site(Lesion lesion) {
        return Content.code(Code.snomed("363698007", "Finding Site"), Code.BREAST)
                .with(Content.code(Code.snomed("272741003", "Laterality"), Code.of(lesion.side()))
                        .asModifier())
                .asModifier();
    }

    /** With the model that gave it (TID 4019), and the class that it speaks for. */
    static Content score(Lesion lesion, Analysis analysis) {
        return Content.number(Code.own("MODEL_SCORE", "Model score"), lesion.probability(), 4, Code.NO_UNITS)
                .with(Content.text(
                                Code.dicom("111001", "Algorithm Name"),
                                analysis.model().name())
                        .asModifier())
                .with(Content.text(Code.dicom("111003", "Algorithm Version"), analysis.modelDigest())
                        .asModifier())
                .with(Content.text(
                                Code.own("SCORED_CLASS", "Scored class"),
                                analysis.model().reportedClass(lesion.score()))
                        .asModifier());
    }

    /** OHIF chooses its tool by how this begins. */
    static String trackingId(Lesion lesion) {
        return "Cornerstone3DTools@^0.1.0:Bidirectional:Finding " + lesion.number();
    }

    static String trackingUid(Lesion lesion, ResultHeader header) {
        return header.uid("lesion " + lesion.number());
    }
}
