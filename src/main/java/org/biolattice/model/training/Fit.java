package org.biolattice.model.training;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.biolattice.model.Calibration;
import org.biolattice.model.ModelException;
import org.biolattice.model.Processor;
import org.biolattice.model.Score;

/**
 * A network that was trained on one split. Its weights, calibration and threshold were chosen on the validation part.
 *
 * @param testScores of the test part's patients, in their order
 */
public record Fit(
        Split split,
        List<Epoch> epochs,
        Weights weights,
        Calibration calibration,
        double threshold,
        List<Score> testScores) {

    /** Hears of each step. */
    public interface Listener {
        /** The loss is the mean so far of the epoch that follows those that are done */
        void stepped(List<Epoch> done, int stepsDone, double loss);

        void epochEnded(List<Epoch> done);

        void resumed(List<Epoch> done, int stepsDone);
    }

    /** How many steps {@link #train} takes in all. */
    public static int steps(Experiment experiment, Split split) {
        return NetworkTrainer.stepsPerEpoch(experiment.plan(), split.training().size())
                * experiment.plan().epochs();
    }

    /** Goes on from the checkpoint if there is one, and renews it after each epoch. */
    public static Fit train(
            Experiment experiment, Split split, Processor processor, Path checkpointFile, Listener listener)
            throws IOException {
        Checkpoint saved = Checkpoint.read(checkpointFile);
        try (var trainer = new NetworkTrainer(
                experiment.plan(),
                experiment.recipe(),
                split.training(),
                experiment.classNames().size(),
                processor)) {
            if (!saved.epochs().isEmpty()) {
                trainer.restore(saved.latest(), saved.epochs().size());
                listener.resumed(saved.epochs(), saved.epochs().size() * trainer.stepsPerEpoch());
            }
            while (saved.epochs().size() < experiment.plan().epochs()) {
                saved = nextEpoch(trainer, saved, split, experiment.plan(), listener);
                saved.write(checkpointFile);
                listener.epochEnded(saved.epochs());
            }
            trainer.restore(saved.best(), saved.epochs().size());
            int[] labels = split.validation().stream().mapToInt(Patient::label).toArray();
            List<double[]> logits = split.validation().stream()
                    .map(patient -> trainer.logits(patient.cube()))
                    .toList();
            Calibration calibration = experiment.calibrate() ? Tuning.calibration(logits, labels) : Calibration.NONE;
            double threshold = experiment.threshold() != null
                    ? experiment.threshold()
                    : Tuning.threshold(logits.stream().map(calibration::apply).toList(), labels);
            List<Score> scores = split.test().stream()
                    .map(patient -> calibration.apply(trainer.logits(patient.cube())))
                    .toList();
            return new Fit(split, saved.epochs(), saved.best(), calibration, threshold, scores);
        }
    }

    private static Checkpoint nextEpoch(
            NetworkTrainer trainer, Checkpoint last, Split split, TrainingPlan plan, Listener listener)
            throws ModelException {
        var steps = new AtomicInteger(last.epochs().size() * trainer.stepsPerEpoch());
        double loss = trainer.trainEpoch(soFar -> listener.stepped(
                last.epochs(), steps.incrementAndGet(), Double.isFinite(soFar) ? soFar : Float.MAX_VALUE));
        var epoch = new Epoch(last.epochs().size() + 1, loss, trainer.loss(split.validation()));
        if (!Double.isFinite(epoch.trainingLoss() + epoch.validationLoss())) {
            throw new ModelException(
                    "the loss is no longer finite in epoch " + epoch.number() + "; try a lower learning rate");
        }
        List<Epoch> epochs =
                Stream.concat(last.epochs().stream(), Stream.of(epoch)).toList();
        return new Checkpoint(
                epochs,
                epoch.number() == plan.epochs() ? Checkpoint.NO_WEIGHTS : trainer.state(),
                Epoch.best(epochs).equals(epoch) ? trainer.weights() : last.best());
    }
}
