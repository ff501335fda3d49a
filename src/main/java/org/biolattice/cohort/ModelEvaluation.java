package org.biolattice.cohort;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Recipe;
import org.biolattice.dicom.FileScan;
import org.biolattice.model.ModelCard;
import org.biolattice.model.Scorer;
import org.biolattice.model.evaluation.Figures;
import org.biolattice.model.evaluation.Outcome;
import org.biolattice.model.training.Patient;
import org.biolattice.model.training.TrainingRecord;
import org.biolattice.report.evaluation.Evaluation;
import org.biolattice.text.Decimals;
import org.jspecify.annotations.Nullable;

/** Measures a model on a cohort, and says which of its patients the model has seen. */
public final class ModelEvaluation {
    private static final int FEW_PATIENTS = 10;

    /** Which patients count. */
    public enum Part {
        ALL,
        /** Those that the model was neither trained nor tuned on. */
        UNSEEN,
        TEST,
        VALIDATION,
        TRAINING;

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private final Scorer scorer;
    private final Optional<TrainingRecord> training;
    private final Map<String, String> parts;

    public ModelEvaluation(Scorer scorer, Optional<TrainingRecord> training) {
        this.scorer = scorer;
        this.training = training;
        this.parts = training.map(TrainingRecord::partsByPatient).orElse(Map.of());
    }

    /** The column and rule are those that the model was trained with, unless others are given. */
    public LabelledCohort cohort(
            CubeFolder cubes,
            Path labels,
            @Nullable String column,
            @Nullable String ruleText,
            LabelledCohort.Remarks remarks)
            throws IOException {
        LabelTable table = LabelTable.read(
                labels,
                column != null
                        ? column
                        : training.map(TrainingRecord::labelColumn).orElse(null));
        Optional<TrainingRecord> same =
                training.filter(known -> Columns.plain(known.labelColumn()).equals(Columns.plain(table.column())));
        String text = ruleText != null
                ? ruleText
                : same.map(TrainingRecord::labelRule).orElse(null);
        LabelRule own = LabelRule.named(scorer.card().classNames());
        boolean byValue = text == null ? !table.isDukes() : text.equals(LabelRule.EACH);
        return byValue
                        && (same.isPresent()
                                || table.values(cubes.files()::containsKey).stream()
                                        .allMatch(own::lists))
                ? LabelledCohort.join(cubes, table, own, remarks)
                : LabelledCohort.join(cubes, table, text, remarks);
    }

    public Evaluation evaluate(
            LabelledCohort cohort, Part part, List<String> earlierWarnings, FileScan.Progress progress)
            throws IOException {
        ModelCard card = scorer.card();
        List<String> warnings = new ArrayList<>(earlierWarnings);
        List<Integer> modelLabels = matchClasses(cohort.rule().classNames(), warnings);
        cohort.folder()
                .recipe()
                .filter(recipe -> !recipe.weavesLike(card.recipe()))
                .ifPresent(recipe -> warnings.add(mismatch(recipe, card)));
        List<Outcome> outcomes = new ArrayList<>();
        List<String> far = new ArrayList<>();
        List<Patient> patients = choose(cohort.patients(), part);
        for (Patient patient : patients) {
            MicroCube cube = patient.cube();
            outcomes.add(
                    Outcome.of(patient.id(), modelLabels.get(patient.label()), scorer.score(cube), card.threshold()));
            card.objectionTo(cube).ifPresent(objection -> far.add(patient.id()));
            progress.update(outcomes.size(), patients.size());
        }
        List<String> seen =
                patients.stream().map(Patient::id).filter(this::wasSeen).toList();
        List<Outcome> unseen = outcomes.stream()
                .filter(outcome -> !wasSeen(outcome.patientId()))
                .toList();
        if (!seen.isEmpty()) {
            warnings.add(
                    "the model was trained on %d of these %d patients, or tuned on them, so the figures flatter it; --split unseen leaves them out: %s"
                            .formatted(seen.size(), patients.size(), LabelledCohort.some(seen)));
        } else if (training.isEmpty() && !card.syntheticOnly()) {
            warnings.add(
                    "the model has no " + TrainingRecord.FILE_NAME + ", so it may have been trained on these patients");
        }
        if (!far.isEmpty()) {
            warnings.add(far.size() + " cubes are far from the training data: " + LabelledCohort.some(far));
        }
        Figures figures = Figures.of(outcomes, card.classNames());
        figures.classes().stream()
                .filter(own -> own.patients() > 0)
                .min(Comparator.comparingInt(Figures.OfClass::patients))
                .ifPresent(smallest -> warnings.addAll(doubts(smallest, figures.auc())));
        String subject = patients.size() + (part == Part.ALL ? "" : " " + part.label()) + " patients";
        Figures onUnseen = seen.isEmpty() || unseen.isEmpty() ? null : Figures.of(unseen, card.classNames());
        return new Evaluation(card, subject, figures, warnings, onUnseen, null, List.of(), List.of());
    }

    public static String mismatch(Recipe woven, ModelCard card) {
        return "woven with " + woven.describe() + ", but the model expects "
                + card.recipe().describe();
    }

    private static List<String> doubts(Figures.OfClass smallest, @Nullable Double auc) {
        List<String> doubts = new ArrayList<>();
        if (smallest.patients() < FEW_PATIENTS) {
            doubts.add("the class \"" + smallest.name() + "\" has only " + smallest.patients()
                    + " of these patients, so the figures are rough");
        }
        if (auc != null && auc == 1) {
            // With n separate pairs all in order, the exact 95% bound on a pair's chance of that is 0.025^(1/n).
            doubts.add(
                    "the classes separate fully, so the bootstrap interval has no width; with this few patients the true AUC could still be as low as "
                            + Decimals.fixed(Math.pow(0.025, 1.0 / smallest.patients()), 2));
        }
        return doubts;
    }

    private List<Patient> choose(List<Patient> patients, Part part) throws IOException {
        if (part != Part.ALL && training.isEmpty()) {
            throw new IOException("the model has no " + TrainingRecord.FILE_NAME + ", so its splits are unknown");
        }
        List<Patient> chosen = patients.stream()
                .filter(patient -> part == Part.ALL
                        || (part == Part.UNSEEN
                                ? !wasSeen(patient.id())
                                : part.label().equals(parts.get(patient.id()))))
                .toList();
        if (chosen.isEmpty()) {
            throw new IOException("none of these patients is among the model's " + part.label() + " patients");
        }
        return chosen;
    }

    private boolean wasSeen(String patientId) {
        return !parts.getOrDefault(patientId, TrainingRecord.TEST).equals(TrainingRecord.TEST);
    }

    /** The model's index for each of the table's classes: by name if the names agree, and otherwise in order. */
    private List<Integer> matchClasses(List<String> names, List<String> warnings) throws IOException {
        List<String> known = scorer.card().classNames();
        List<Integer> places = names.stream()
                .map(LabelRule::canonical)
                .map(known.stream().map(LabelRule::canonical).toList()::indexOf)
                .toList();
        if (!places.contains(-1)) {
            return places;
        }
        if (names.size() != known.size()
                || IntStream.range(0, places.size()).anyMatch(i -> places.get(i) >= 0 && places.get(i) != i)) {
            throw new IOException("the labels make the classes " + names + ", but the model tells " + known
                    + "; give a --label-rule");
        }
        warnings.add("the labels' classes " + names + " were taken, in this order, for the model's " + known);
        return IntStream.range(0, names.size()).boxed().toList();
    }
}
