package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.biolattice.model.segmenter.Segmenter;
import org.biolattice.model.segmenter.SegmenterCard.Meaning;
import org.jspecify.annotations.Nullable;

/**
 * The networks that take the place of our finder and of our anatomy.
 *
 * @param quick whether lesions are outlined only in patches around the finder's candidates
 * @param trained a user's own finder, in place of the bundled one
 */
public record Segmenters(
        List<Segmenter> networks, boolean quick, @Nullable Finder trained) implements AutoCloseable {
    public static final Segmenters NONE = new Segmenters(List.of(), false, null);

    /** How one network was run, as {@code result.json} has it. */
    public record Use(
            String name,
            String origin,
            String licence,
            String sha256,
            String mode,
            boolean mirror,
            List<String> folds) {}

    public Segmenters {
        networks = List.copyOf(networks);
        for (Segmenter network : networks) {
            if (network.card().labels().stream().allMatch(label -> label.meaning() == Meaning.OTHER)) {
                throw new IllegalArgumentException("no label of segmenter "
                        + network.card().name() + " means lesion, gland or breast; say so in its card");
            }
        }
    }

    Finder finder() throws IOException {
        return trained == null ? Finder.bundled() : trained;
    }

    /** Each as it was given to {@code --segmenter}. */
    public List<Path> folders() {
        return Stream.concat(
                        networks.stream().map(Segmenter::folder),
                        Stream.ofNullable(trained).map(Finder::folder))
                .toList();
    }

    /** Of two that give the same, the first is used for it. */
    Optional<Segmenter> giving(Meaning meaning) {
        return networks.stream()
                .filter(network -> network.card().gives(meaning))
                .findFirst();
    }

    /** Anatomy needs the whole scan, so in quick mode the network that outlines lesions gives none. */
    Optional<Segmenter> forAnatomy(Meaning meaning) {
        return networks.stream()
                .filter(network -> network.card().gives(meaning) && !isQuick(network))
                .findFirst();
    }

    public boolean isQuick(Segmenter network) {
        return quick && giving(Meaning.LESION).equals(Optional.of(network));
    }

    /** For a person: each network, how it was run, and where it is from. */
    public List<String> described() {
        return uses().stream()
                .map(use -> use.name + " (" + use.mode + "; fold " + String.join(", ", use.folds)
                        + (use.mirror ? "; mirrored" : "") + "), from " + use.origin + "; licence: " + use.licence)
                .toList();
    }

    public List<Use> uses() {
        Stream<Use> own = Stream.ofNullable(trained)
                .map(finder -> new Use(
                        finder.card().name(),
                        finder.card().origin(),
                        finder.card().licence(),
                        finder.digest(),
                        "whole",
                        false,
                        List.of("all")));
        Stream<Use> imported = networks.stream()
                .map(network -> new Use(
                        network.card().name(),
                        network.card().origin(),
                        network.card().licence(),
                        network.digest(),
                        isQuick(network) ? "quick" : "whole",
                        network.mirrors(),
                        network.folds()));
        return Stream.concat(imported, own).toList();
    }

    /** In ASCII, which any DICOM object can hold. */
    public String lesionNetworkName() {
        return giving(Meaning.LESION)
                .map(network -> network.card().name())
                .or(() ->
                        Optional.ofNullable(trained).map(finder -> finder.card().name()))
                .map(name -> name.replaceAll("[^ -\\[\\]-~]", "_").replaceFirst("(?<=^.{64}).+", ""))
                .orElse("segmenter");
    }

    public void load() throws IOException {
        for (Segmenter network : networks) {
            network.load();
        }
    }

    @Override
    public void close() {
        networks.forEach(Segmenter::close);
        if (trained != null) {
            trained.network().close();
        }
    }

    /** For each network, the same text for the same weights and options, in any process. */
    public List<String> identities() {
        return uses().stream()
                .map(use -> use.sha256 + " " + use.mode + " " + use.mirror)
                .toList();
    }
}
