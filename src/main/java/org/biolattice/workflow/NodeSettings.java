package org.biolattice.workflow;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.dicom.net.Peer;
import org.biolattice.dicom.net.Timeouts;

/**
 * How the node runs.
 *
 * @param quietPeriod how long a study must go without new instances before it is analysed
 * @param analysisFor the settings for a patient ID, which may include that patient's box
 */
public record NodeSettings(
        Path dataDir,
        String aeTitle,
        List<Peer> destinations,
        Duration quietPeriod,
        Timeouts timeouts,
        Function<String, AnalysisSettings> analysisFor) {
    public NodeSettings {
        destinations = destinations.stream().distinct().toList();
    }
}
