package org.biolattice.model.segmenter;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.biolattice.dicom.FileScan;
import org.biolattice.files.JsonFiles;
import org.biolattice.files.PendingOutput;
import org.biolattice.model.ModelCard;
import org.biolattice.model.ModelException;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;

/**
 * Makes a segmenter from an nnU-Net v2 model. Nothing in a checkpoint is run.
 *
 * @param channels empty to go by the data set's names
 */
public record NnUnetImport(
        String name,
        @Nullable String origin,
        @Nullable String licence,
        List<String> channels,
        Map<String, SegmenterCard.Meaning> meanings) {
    /** The folder appears only when it is whole. The first fold lies beside the card, so the folder is a SavedModel itself. */
    public SegmenterCard run(Path source, Path out, FileScan.Progress progress) throws IOException {
        try (NnUnetFolder model = NnUnetFolder.open(source);
                var pending = new PendingOutput(out);
                var scratch = new PendingOutput(out)) {
            var plans = new NnUnetPlans(model.json(NnUnetFolder.PLANS), model.json("dataset.json"));
            Map<String, Path> checkpoints = model.checkpoints();
            Map<String, String> folders = new LinkedHashMap<>();
            checkpoints.keySet().forEach(fold -> folders.put(fold, folders.isEmpty() ? "." : "fold_" + fold));
            JsonNode configuration;
            SegmenterCard card;
            try (UnetWeights first =
                    model.weights(checkpoints.values().iterator().next(), scratch.path())) {
                configuration = plans.configuration(first.configuration()
                        .orElseThrow(() -> new IllegalArgumentException(
                                "its checkpoint names no configuration, so nnU-Net v2 did not write it")));
                card = cardOf(plans, plans.plan(configuration, first.mirrorAxes()), folders);
            }
            Architecture architecture = Architecture.of(configuration);
            architecture.requireFits(card.plan());
            Files.createDirectory(pending.path());
            for (var fold : checkpoints.entrySet()) {
                progress.update(List.copyOf(checkpoints.keySet()).indexOf(fold.getKey()), checkpoints.size());
                try (UnetWeights weights = model.weights(fold.getValue(), scratch.path())) {
                    UnetGraph.write(
                            architecture,
                            weights,
                            card,
                            pending.path()
                                    .resolve(requireNonNull(folders.get(fold.getKey())))
                                    .normalize());
                }
            }
            JsonFiles.write(pending.path().resolve(ModelCard.FILE_NAME), card);
            pending.commit();
            return card;
        } catch (IllegalArgumentException e) {
            throw new ModelException(source + " cannot be imported: " + Causes.describe(e), e);
        }
    }

    private SegmenterCard cardOf(NnUnetPlans plans, Plan plan, Map<String, String> folds) {
        JsonNode dataSet = plans.dataSet();
        String source = "nnU-Net, " + plans.plans().path("dataset_name").asText("of an unnamed data set");
        String stated =
                dataSet.path(dataSet.has("license") ? "license" : "licence").asText("not stated");
        source = Objects.requireNonNullElse(origin, source);
        String terms = Objects.requireNonNullElse(licence, stated);
        List<String> inputs = channels.isEmpty() ? plans.channels() : channels;
        return new SegmenterCard(name, source, terms, inputs, plans.labels(meanings), plans.hasRegions(), plan, folds);
    }
}
