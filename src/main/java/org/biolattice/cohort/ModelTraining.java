package org.biolattice.cohort;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.biolattice.dicom.FileScan;
import org.biolattice.files.FolderLock;
import org.biolattice.files.Folders;
import org.biolattice.files.JsonFiles;
import org.biolattice.model.CubeStatistics;
import org.biolattice.model.ModelCard;
import org.biolattice.model.ModelException;
import org.biolattice.model.Processor;
import org.biolattice.model.Scorer;
import org.biolattice.model.evaluation.Figures;
import org.biolattice.model.evaluation.Outcome;
import org.biolattice.model.training.Epoch;
import org.biolattice.model.training.Experiment;
import org.biolattice.model.training.Fit;
import org.biolattice.model.training.Patient;
import org.biolattice.model.training.SavedModelWriter;
import org.biolattice.model.training.Split;
import org.biolattice.model.training.TrainingRecord;
import org.biolattice.report.evaluation.Evaluation;
import org.biolattice.text.Decimals;
import org.jspecify.annotations.Nullable;

/** Turns a labelled cohort into a model folder. The card is written last, so a folder with a card is whole. */
public final class ModelTraining {
    private static final String CHECKPOINTS = "checkpoints";
    private static final String EXPORT = ".export";
    private static final double EXPORT_TOLERANCE = 1e-3;

    /** Gives each network that is trained a listener. */
    public interface Watcher {
        /** The name is empty for the final model */
        Fit.Listener watch(String name, int stepsBefore, int stepsInAll);
    }

    private final LabelledCohort cohort;
    private final Experiment experiment;
    private final Comparisons comparisons;
    private final Path folder;
    private final List<Split> splits;
    private final TrainingRecord training;

    public ModelTraining(LabelledCohort cohort, Experiment experiment, Comparisons comparisons, Path folder)
            throws IOException {
        this.comparisons = comparisons;
        this.cohort = cohort;
        this.experiment = experiment;
        this.folder = folder;
        splits = experiment.splits(cohort.patients(), comparisons.keptAside());
        training = TrainingRecord.of(experiment, cohort.column(), cohort.rule().text(), splits);
    }

    public Split split() {
        return splits.get(0);
    }

    /** Resumes if the folder holds the same run. Another run's folder is replaced only if that is asked for. */
    public Evaluation run(String name, Processor processor, boolean overwrite, List<String> warnings, Watcher watcher)
            throws IOException {

        FolderLock lock = FolderLock.take(folder, "another run is training into " + folder);
        try (lock) {
            begin(overwrite);
            int stepsInAll = splits.stream()
                    .mapToInt(split -> Fit.steps(experiment, split))
                    .sum();
            int stepsBefore = 0;
            List<Fit> fits = new ArrayList<>();
            for (Split split : splits) {
                int fold = fits.size();
                Path checkpoint = folder.resolve(CHECKPOINTS).resolve((fold == 0 ? "model" : "fold-" + fold) + ".npz");
                String label = fold == 0 ? "" : "fold " + fold + " of " + experiment.folds();
                fits.add(Fit.train(
                        experiment, split, processor, checkpoint, watcher.watch(label, stepsBefore, stepsInAll)));
                stepsBefore += Fit.steps(experiment, split);
            }
            return publish(name, fits, warnings);
        }
    }

    private void begin(boolean overwrite) throws IOException {
        Path checkpoints = folder.resolve(CHECKPOINTS);
        Optional<TrainingRecord> earlier = overwrite ? Optional.empty() : TrainingRecord.read(checkpoints);
        if (earlier.isPresent() && !earlier.get().equals(training)) {
            throw new IOException(folder + " holds a run with other "
                    + (earlier.get().experiment().equals(experiment) ? "cubes or labels" : "settings")
                    + "; choose another folder, or add --overwrite");
        }
        if (earlier.isPresent()) {
            return;
        }
        for (String name : List.of(ModelCard.FILE_NAME, "saved_model.pb", "variables")) {
            if (!overwrite && Files.exists(folder.resolve(name))) {
                throw new IOException(folder + " holds another model; choose another folder, or add --overwrite");
            }
        }
        for (Path file : Folders.list(Files.createDirectories(checkpoints))) {
            if (Folders.nameOf(file).matches("(model|fold-\\d+)\\.npz")) {
                Files.delete(file);
            }
        }
        // A model that is being replaced keeps its own record, and goes on working until the new one is ready.
        if (!Files.exists(folder.resolve(ModelCard.FILE_NAME))) {
            JsonFiles.write(folder.resolve(TrainingRecord.FILE_NAME), training);
        }
        JsonFiles.write(checkpoints.resolve(TrainingRecord.FILE_NAME), training);
    }

    /** The figures are those of the exported model, which is what will serve. */
    private Evaluation publish(String name, List<Fit> fits, List<String> warnings) throws IOException {
        Fit fit = fits.get(0);
        Path export = folder.resolve(EXPORT);
        Folders.delete(export);
        SavedModelWriter.write(fit.weights(), experiment.recipe().size(), export);
        ModelCard unmeasured = card(name, fit);
        unmeasured.write(export);
        Evaluation test;
        try (Scorer scorer = Scorer.load(export)) {
            test = new ModelEvaluation(scorer, Optional.of(training))
                    .evaluate(cohort, ModelEvaluation.Part.TEST, warnings, FileScan.Progress.NONE);
        }
        requireAgreement(test.figures().outcomes(), outcomes(fit));
        ModelCard card = unmeasured.withPerformance(performance(fit, test.figures()));
        List<Fit> folds = fits.subList(1, fits.size());
        List<Outcome> pooled = new ArrayList<>();
        List<Figures> each = new ArrayList<>();
        for (Fit fold : folds) {
            pooled.addAll(outcomes(fold));
            each.add(Figures.of(outcomes(fold), card.classNames()));
        }
        var crossed =
                folds.isEmpty() ? null : new Evaluation.CrossValidation(Figures.of(pooled, card.classNames()), each);
        List<Evaluation.Baseline> baselines = new ArrayList<>(comparisons.beside(List.of(split()), outcomes(fit), ""));
        if (!folds.isEmpty()) {
            baselines.addAll(comparisons.beside(splits.subList(1, splits.size()), pooled, ", in the folds"));
        }
        var evaluation = new Evaluation(
                card, test.subject(), test.figures(), test.warnings(), null, crossed, fit.epochs(), baselines);
        evaluation.writeTo(export);
        JsonFiles.write(export.resolve(TrainingRecord.FILE_NAME), training);
        Files.delete(export.resolve(ModelCard.FILE_NAME));
        Files.deleteIfExists(folder.resolve(ModelCard.FILE_NAME));
        for (Path part : Folders.list(export)) {
            Folders.delete(folder.resolve(export.relativize(part)));
            Files.move(part, folder.resolve(export.relativize(part)));
        }
        Files.delete(export);
        card.write(folder);
        return evaluation;
    }

    private ModelCard card(String name, Fit fit) {
        List<String> classes =
                experiment.classNames().stream().map(each -> "\"" + each + "\"").toList();
        List<Patient> learnt = fit.split().training();
        boolean synthetic = cohort.folder().isSynthetic();
        String task = "Tell " + cohort.column() + " "
                + (classes.size() == 2
                        ? classes.get(1) + " from " + classes.get(0)
                        : "among " + String.join(", ", classes));
        List<Integer> labels = learnt.stream().map(Patient::label).toList();
        String data = learnt.size() + (synthetic ? " synthetic phantoms (" : " patients (")
                + LabelledCohort.census(cohort.rule(), labels) + "), with weights from epoch "
                + Epoch.best(fit.epochs()).number() + " of " + fit.epochs().size() + ".";
        List<String> limits = new ArrayList<>();
        if (!cohort.isAllInManifest()) {
            limits.add("Some training cubes were woven elsewhere, so the recipe is assumed.");
        }
        limits.add("Its figures come from " + fit.split().test().size()
                + (comparisons.keptAside().isEmpty()
                        ? " test cases of the cohort that it was trained on, and from no other site."
                        : " test cases of one site that it was not trained on."));
        limits.add("It puts any cube into one of its classes, even one that holds no such lesion.");
        return new ModelCard(
                name,
                task,
                experiment.classNames(),
                experiment.recipe(),
                fit.threshold(),
                data,
                synthetic,
                Map.of(),
                limits,
                fit.calibration(),
                CubeStatistics.of(learnt.stream().map(Patient::cube)),
                ModelCard.Output.LOGITS,
                null);
    }

    private static Map<String, Number> performance(Fit fit, Figures test) {
        Map<String, Number> figures = new LinkedHashMap<>();
        figures.put("parameters", fit.weights().parameterCount());
        figures.put("testPatients", test.patients());
        List<Double> interval = requireNonNull(test.aucInterval(), "a test split has every class");
        BiConsumer<String, @Nullable Double> put =
                (name, value) -> figures.put(name, Decimals.round(requireNonNull(value), 4));
        put.accept("auc", test.auc());
        put.accept("aucLow", interval.get(0));
        put.accept("aucHigh", interval.get(1));
        put.accept("accuracy", test.accuracy());
        put.accept("sensitivity", test.sensitivity());
        put.accept("specificity", test.specificity());
        return figures;
    }

    private static List<Outcome> outcomes(Fit fit) {
        List<Patient> test = fit.split().test();
        return IntStream.range(0, test.size())
                .mapToObj(i -> Outcome.of(
                        test.get(i).id(), test.get(i).label(), fit.testScores().get(i), fit.threshold()))
                .toList();
    }

    private static void requireAgreement(List<Outcome> exported, List<Outcome> trained) throws ModelException {
        Map<String, double[]> expected =
                trained.stream().collect(Collectors.toMap(Outcome::patientId, Outcome::probabilities));
        for (Outcome outcome : exported) {
            double[] other = requireNonNull(expected.get(outcome.patientId()));
            if (!IntStream.range(0, other.length)
                    .allMatch(k -> Math.abs(other[k] - outcome.probabilities()[k]) <= EXPORT_TOLERANCE)) {
                throw new ModelException("the exported model's probabilities differ from the trained network's");
            }
        }
    }
}
