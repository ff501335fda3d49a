package org.biolattice.workflow.setup;

import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.biolattice.dicom.net.Address;
import org.biolattice.dicom.web.ArchiveUrl;
import org.biolattice.report.objects.ResultKind;
import org.biolattice.text.Labelled;

/**
 * Somewhere that results go.
 *
 * @param kinds the kinds of result that it wants
 * @param commit whether it must commit to keeping them
 * @param callingAeTitle the title that it knows us by, if that is not the node's own
 * @param withdraws whether it is sent a rejection note for each revision that a later one replaces
 */
public record Destination(
        Address address,
        Set<ResultKind> kinds,
        boolean commit,
        Optional<String> callingAeTitle,
        boolean withdraws,
        Optional<String> deidentify) {

    /** Pictures and the PDF have the patient in their pixels and pages. */
    private static final Set<ResultKind> CLEANABLE =
            Set.of(ResultKind.REPORT, ResultKind.MEASUREMENTS, ResultKind.SEGMENTATION);
    /** The usual kinds, unless the URL chooses, as in {@code ?results=report+pictures}. */
    public static Destination parse(String text) {
        ArchiveUrl url = ArchiveUrl.parse(text);
        Set<ResultKind> kinds = url.results()
                .map(words -> words.stream().map(Destination::kind).collect(Collectors.toSet()))
                .orElse(url.deidentify().isPresent() ? CLEANABLE : ResultKind.USUAL);
        if (url.deidentify().isPresent() && !CLEANABLE.containsAll(kinds)) {
            throw new IllegalArgumentException("only the report, measurements and segmentation can be de-identified");
        }
        return new Destination(
                url.address(), kinds, url.commit(), url.callingAeTitle(), url.withdraw(), url.deidentify());
    }

    /** Present if it gets de-identified copies of the images and results, and nothing else. */
    public Optional<Path> keyFile(Path dataDir) {
        return deidentify.map(
                key -> key.equalsIgnoreCase("true") ? dataDir.resolve("deidentification-key.csv") : Path.of(key));
    }

    /** Names the destination in the database and in logs; it holds no credentials. */
    public String name() {
        return address.toString();
    }

    private static ResultKind kind(String word) {
        return Labelled.named(word, ResultKind.values(), "results");
    }
}
