package org.biolattice.workflow.setup;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;
import java.util.UUID;
import org.biolattice.archive.Durable;
import org.biolattice.files.Folders;
import org.biolattice.files.JsonFiles;
import org.biolattice.files.WholeFile;
import org.biolattice.model.ModelCard;
import org.biolattice.model.ModelException;
import org.biolattice.model.ModelFolder;
import org.biolattice.model.Processor;
import org.biolattice.model.Scorer;
import org.biolattice.model.training.TrainingRecord;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;

/**
 * The model that scores studies: the configured one, or one that was chosen since. A choice is a copy in the data
 * folder, so it outlasts a restart and a change to its source, and every worker follows it.
 */
public final class ServingModel {
    /** @param replaces the {@code model} setting at the time; a later change of that setting wins over the choice */
    record Chosen(String digest, String replaces) {}

    private final Path models;
    private final Path choiceFile;
    private final @Nullable Path configured;
    private final Processor processor;
    private final ModelCard configuredCard;
    private volatile @Nullable Scorer scorer;
    private Optional<Path> loadedChoice = Optional.empty();

    /** Loads no engine. With no folder configured, the bundled model serves. */
    public ServingModel(Path dataDir, @Nullable Path configured, Processor processor) throws IOException {
        this.models = dataDir.toAbsolutePath().resolve("models");
        this.choiceFile = models.resolve("serving.json");
        this.configured = configured;
        this.processor = processor;
        configuredCard = configured == null ? ModelFolder.bundledCard() : new ModelFolder(configured).card();
    }

    /** Tries a copy of a model, and throws if it is unfit. */
    public interface Trial {
        void run(Path copy) throws IOException;
    }

    public ModelCard card() throws IOException {
        Optional<Path> chosen = chosen();
        return chosen.isPresent() ? ModelCard.read(chosen.get()) : configuredCard;
    }

    /** Empty for the bundled model. */
    public Optional<Path> folder() throws IOException {
        return chosen().or(() -> Optional.ofNullable(configured).map(Path::toAbsolutePath));
    }

    public boolean isChosen() throws IOException {
        return chosen().isPresent();
    }

    /** Loads the model if the choice has changed, and then closes the one before; so only one thread may score. */
    public synchronized Scorer scorer() throws IOException {
        Optional<Path> chosen = chosen();
        Scorer current = scorer;
        if (current != null && chosen.equals(loadedChoice)) {
            return current;
        }
        Scorer fresh = load(chosen);
        scorer = fresh;
        loadedChoice = chosen;
        if (current != null) {
            current.close();
        }
        return fresh;
    }

    /** Empty until the model has been loaded, which in a receiver is never. */
    public Optional<Processor> processor() {
        return Optional.ofNullable(scorer).map(Scorer::processor);
    }

    /** Takes effect from the next analysis on. */
    public void choose(Path folder, Trial trial) throws IOException {
        var source = new ModelFolder(folder);
        source.card();
        Path copy = models.resolve("." + UUID.randomUUID());
        try {
            for (Path file : source.files()) {
                Path target = copy.resolve(folder.relativize(file));
                Files.createDirectories(requireNonNull(target.getParent()));
                WholeFile.write(target, out -> Files.copy(file, out));
                Durable.sync(requireNonNull(target.getParent()));
            }
            if (Files.exists(folder.resolve(TrainingRecord.FILE_NAME))) {
                Files.copy(folder.resolve(TrainingRecord.FILE_NAME), copy.resolve(TrainingRecord.FILE_NAME));
            }
            trial.run(copy);
            String digest = new ModelFolder(copy).digest();
            if (!Files.exists(models.resolve(digest))) {
                Files.move(copy, models.resolve(digest), StandardCopyOption.ATOMIC_MOVE);
            }
            JsonFiles.write(choiceFile, new Chosen(digest, setting()));
            Durable.sync(models);
        } finally {
            Folders.delete(copy);
        }
    }

    /** Returns to the configured model. */
    public void revert() throws IOException {
        Files.deleteIfExists(choiceFile);
    }

    private Scorer load(Optional<Path> chosen) throws IOException {
        if (chosen.isEmpty()) {
            return Scorer.startLoading(configured, processor).loaded();
        }
        try {
            return Scorer.load(chosen.get(), processor);
        } catch (ModelException e) {
            throw new ModelException(
                    Causes.describe(e) + "; delete " + choiceFile + " to return to the configured model", e);
        }
    }

    private Optional<Path> chosen() throws IOException {
        try {
            Chosen chosen = JsonFiles.read(choiceFile, Chosen.class, "a choice of model");
            return setting().equals(chosen.replaces())
                    ? Optional.of(models.resolve(chosen.digest()))
                    : Optional.empty();
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
    }

    private String setting() {
        return configured == null ? "" : configured.toAbsolutePath().normalize().toString();
    }
}
