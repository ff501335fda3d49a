package org.biolattice.cohort.bundled;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.model.Scorer;
import org.biolattice.model.evaluation.Roc;
import org.biolattice.model.training.Example;
import org.biolattice.model.training.LabelledCube;
import org.biolattice.model.training.NetworkTrainer;
import org.biolattice.text.Decimals;

/** Scores each patient's cubes with a network that was trained without her. */
final class CrossValidation {
    private final List<Specimen> tested = new ArrayList<>();
    private final List<Double> logits = new ArrayList<>();

    /** Trains on the given examples. The caller closes the result. */
    interface Training {
        NetworkTrainer on(List<Example> examples, String name) throws IOException;
    }

    /** Patients are dealt to the folds in turn. Every fold trains on the given phantoms too. */
    CrossValidation(List<List<Specimen>> patients, List<LabelledCube> phantoms, int folds, Training training)
            throws IOException {
        for (int fold = 0; fold < folds; fold++) {
            List<List<Specimen>> seen = new ArrayList<>();
            List<Specimen> unseen = new ArrayList<>();
            for (int i = 0; i < patients.size(); i++) {
                if (i % folds == fold) {
                    patients.get(i).stream()
                            .filter(each -> each.origin() != Specimen.Origin.VARIANT)
                            .forEach(unseen::add);
                } else {
                    seen.add(patients.get(i));
                }
            }
            try (NetworkTrainer trainer =
                    training.on(examples(seen, phantoms), "Fold " + (fold + 1) + " of " + folds)) {
                tested.addAll(unseen);
                unseen.forEach(each -> logits.add(trainer.logit(each.cube())));
            }
        }
    }

    static List<Example> examples(List<List<Specimen>> patients, List<LabelledCube> phantoms) {
        return Stream.<Example>concat(
                        patients.stream()
                                .flatMap(List::stream)
                                .filter(each -> each.origin() != Specimen.Origin.DOUBTFUL_BOX),
                        phantoms.stream())
                .toList();
    }

    Map<String, Number> figures(double threshold) {
        Map<String, Number> figures = new LinkedHashMap<>();
        figures.put(
                "patientLesionCubes", tested.stream().filter(Specimen::isLesion).count());
        figures.put(
                "patientOtherCubes",
                tested.stream().filter(each -> !each.isLesion()).count());
        Roc.auc(
                        logits.stream().mapToDouble(Double::doubleValue).toArray(),
                        i -> tested.get(i).isLesion())
                .ifPresent(auc -> figures.put("patientAuc", Decimals.round(auc, 4)));
        shareAbove(threshold, Specimen.Origin.PUBLISHED_BOX, Specimen.Origin.DOUBTFUL_BOX)
                .ifPresent(share -> figures.put("publishedBoxesAboveThreshold", Decimals.round(share, 4)));
        shareAbove(threshold, Specimen.Origin.FINDING)
                .ifPresent(share -> figures.put("foundLesionsAboveThreshold", Decimals.round(share, 4)));
        shareAbove(threshold, Specimen.Origin.OTHER_TISSUE)
                .ifPresent(share -> figures.put("otherTissueAboveThreshold", Decimals.round(share, 4)));
        return figures;
    }

    private OptionalDouble shareAbove(double threshold, Specimen.Origin... origins) {
        return IntStream.range(0, tested.size())
                .filter(i -> List.of(origins).contains(tested.get(i).origin()))
                .mapToDouble(i -> Scorer.probability(logits.get(i)) >= threshold ? 1 : 0)
                .average();
    }
}
