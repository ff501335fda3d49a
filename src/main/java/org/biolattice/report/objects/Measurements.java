package org.biolattice.report.objects;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.model.ModelCard;
import org.biolattice.result.measures.Code;
import org.biolattice.result.measures.Measure;

/** A lesion's numbers as coded content items, for both structured reports. */
final class Measurements {
    private Measurements() {}

    /** Empty if the measure has no code, or this subject no value. */
    static <T> Optional<Content> of(Measure<T> measure, T subject) {
        Code concept = measure.concept();
        Object value = measure.value().apply(subject);
        if (concept == null || value == null) {
            return Optional.empty();
        }
        if (value instanceof Measure.Term term) {
            return Optional.of(Content.code(concept, term.code()));
        }
        double amount = ((Number) requireNonNull(measure.stored(subject))).doubleValue();
        return Optional.of(Content.number(
                concept, amount, measure.shownPlaces(), measure.unit().code()));
    }

    static <T> List<Content> of(List<Measure<T>> measures, T subject) {
        return measures.stream()
                .flatMap(measure -> of(measure, subject).stream())
                .toList();
    }

    static Content site(Lesion lesion) {
        return Content.code(Code.snomed("363698007", "Finding Site"), Code.BREAST)
                .with(Content.code(Code.snomed("272741003", "Laterality"), Code.of(lesion.side()))
                        .asModifier())
                .asModifier();
    }

    /** With the model that gave it (TID 4019), and the class that it speaks for. */
    static Content score(Lesion lesion, Analysis analysis) {
        ModelCard model = analysis.model();
        return Content.number(Code.own("MODEL_SCORE", "Model score"), lesion.probability(), 4, Code.NO_UNITS)
                .with(modifier(Code.dicom("111001", "Algorithm Name"), model.name()))
                .with(modifier(Code.dicom("111003", "Algorithm Version"), analysis.modelDigest()))
                .with(modifier(Code.own("SCORED_CLASS", "Scored class"), model.reportedClass(lesion.score())));
    }

    private static Content modifier(Code concept, String text) {
        return Content.text(concept, text).asModifier();
    }

    /** OHIF chooses its tool by how this begins. */
    static String trackingId(Lesion lesion) {
        return "Cornerstone3DTools@^0.1.0:Bidirectional:Finding " + lesion.number();
    }

    static String trackingUid(Lesion lesion, ResultHeader header) {
        return header.uid("lesion " + lesion.number());
    }
}
