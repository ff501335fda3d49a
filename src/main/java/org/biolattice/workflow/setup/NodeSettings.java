package org.biolattice.workflow.setup;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.cohort.BoxTable;
import org.biolattice.dicom.net.DicomClient;
import org.biolattice.dicom.net.Peer;
import org.biolattice.dicom.net.Remote;
import org.biolattice.dicom.net.Timeouts;

/**
 * How the node runs.
 *
 * @param workstations further places that C-MOVE may send to; they get no results unasked
 * @param quietPeriod how long a study must go without new instances before it is analysed
 * @param boxes for the patients whose lesions are not left to the finder
 */
public record NodeSettings(
        Path dataDir,
        String aeTitle,
        List<Destination> destinations,
        List<Peer> workstations,
        Duration quietPeriod,
        Timeouts timeouts,
        AnalysisSettings analysis,
        Optional<BoxTable> boxes,
        Operations operations) {

    public NodeSettings {
        if (destinations.stream().map(Destination::name).distinct().count() < destinations.size()) {
            throw new IllegalArgumentException("a destination is given twice");
        }
    }

    /** With no workstations, boxes or settings for the analysis. */
    public static NodeSettings plain(
            Path dataDir, String aeTitle, List<Destination> destinations, Duration quietPeriod, boolean shared) {
        return new NodeSettings(
                dataDir,
                aeTitle,
                destinations,
                List.of(),
                quietPeriod,
                Timeouts.DEFAULT,
                AnalysisSettings.DEFAULT,
                Optional.empty(),
                Operations.defaults(shared));
    }

    /** The configured peer with this AE title, if there is one that may see patients' identities. */
    public Optional<DicomClient> moveDestination(String title) {
        return Stream.concat(
                        workstations.stream().map(peer -> peer.client(aeTitle, timeouts, operations.tls())),
                        destinations.stream()
                                .filter(each -> each.deidentify().isEmpty())
                                .map(this::clientOf))
                .filter(DicomClient.class::isInstance)
                .map(DicomClient.class::cast)
                .filter(client -> client.peer().aeTitle().equals(title))
                .findFirst();
    }

    public Remote clientOf(Destination destination) {
        return destination.address().client(destination.callingAeTitle().orElse(aeTitle), timeouts, operations.tls());
    }
}
