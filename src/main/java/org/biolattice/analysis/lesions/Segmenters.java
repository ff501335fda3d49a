package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.biolattice.model.segmenter.Segmenter;
import org.biolattice.model.segmenter.SegmenterCard.Meaning;

/**
 * The networks that take the place of our finder and of our anatomy.
 *
 * @param quick whether lesions are outlined only in patches around the finder's candidates
 */
public record Segmenters(List<Segmenter> networks, boolean quick) implements AutoCloseable {
    public static final Segmenters NONE = new Segmenters(List.of(), false);

    public Segmenters {
        networks = List.copyOf(networks);
        for (Segmenter network : networks) {
            if (network.card().labels().stream().allMatch(label -> label.meaning() == Meaning.OTHER)) {
                throw new IllegalArgumentException("no label of segmenter "
                        + network.card().name() + " means lesion, gland or breast; say so in its card");
            }
        }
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
        return networks.stream()
                .map(network -> "%s (%s; fold %s%s), from %s; licence: %s"
                        .formatted(
                                network.card().name(),
                                modeOf(network),
                                String.join(", ", network.folds()),
                                network.mirrors() ? "; mirrored" : "",
                                network.card().origin(),
                                network.card().licence()))
                .toList();
    }

    /** In ASCII, which any DICOM object can hold. */
    public String lesionNetworkName() {
        return giving(Meaning.LESION)
                .map(network ->
                        network.card().name().replaceAll("[^ -\\[\\]-~]", "_").replaceFirst("(?<=^.{64}).+", ""))
                .orElse("segmenter");
    }

    public String modeOf(Segmenter network) {
        return isQuick(network) ? "quick" : "whole";
    }

    public void load() throws IOException {
        for (Segmenter network : networks) {
            network.load();
        }
    }

    @Override
    public void close() {
        networks.forEach(Segmenter::close);
    }

    /** The same text for the same weights and options, in any process. */
    @Override
    public String toString() {
        return networks.stream()
                .map(network -> network.digest() + " " + modeOf(network) + " " + network.mirrors())
                .collect(Collectors.joining(" "));
    }
}
