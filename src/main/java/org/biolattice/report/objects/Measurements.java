package org.biolattice.report.objects;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.checks.Check;
import org.biolattice.checks.Doubt;
import org.biolattice.checks.Doubted;
import org.biolattice.model.ModelCard;
import org.biolattice.result.measures.Code;
import org.biolattice.result.measures.Measure;

/** A lesion's numbers as coded content items, for both structured reports. */
final class Measurements {
    private Measurements() {}

    /** Empty if the measure has no code, or this subject no value. */
    static <T extends Doubted> Optional<Content> of(Measure<T> measure, T subject) {
        Code concept = measure.concept();
        Object value = measure.valueOf(subject);
        if (concept == null || value == null) {
            return Optional.empty();
        }
        Content item = value instanceof Measure.Term term
                ? Content.code(concept, term.code())
                : Content.number(
                        concept,
                        ((Number) requireNonNull(measure.stored(subject))).doubleValue(),
                        measure.shownPlaces(),
                        measure.unit().code());
        return Optional.of(marked(item, subject.checksOn(measure.parts())));
    }

    private static Content marked(Content item, List<Check> checks) {
        String names =
                checks.stream().filter(Check::warns).map(Check::name).distinct().collect(Collectors.joining(", "));
        return names.isEmpty() ? item : item.with(modifier(Code.own("DOUBTFUL", "Doubtful"), names));
    }

    /** Says which coded measures a warning withholds, and why. */
    private static <T extends Doubted> List<Content> absences(List<Measure<T>> measures, T subject) {
        return subject.checks().stream()
                .filter(check -> !check.withholds().isEmpty())
                .map(check -> Content.text(
                        Code.own("WITHHELD", "Not measured"),
                        measures.stream()
                                .filter(measure -> measure.concept() != null
                                        && !Collections.disjoint(measure.parts(), check.withholds()))
                                .map(Measure::label)
                                .collect(Collectors.joining("; ", "", " [" + check.name() + "]"))))
                .toList();
    }

    static <T extends Doubted> List<Content> of(List<Measure<T>> measures, T subject) {
        return Stream.concat(
                        measures.stream().flatMap(measure -> of(measure, subject).stream()),
                        absences(measures, subject).stream())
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
        Content score = Content.number(Code.own("MODEL_SCORE", "Model score"), lesion.probability(), 4, Code.NO_UNITS)
                .with(modifier(Code.dicom("111001", "Algorithm Name"), model.name()))
                .with(modifier(Code.dicom("111003", "Algorithm Version"), analysis.modelDigest()))
                .with(modifier(Code.own("SCORED_CLASS", "Scored class"), model.reportedClass(lesion.score())));
        return marked(score, lesion.checksOn(List.of(Doubt.SCORE)));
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
