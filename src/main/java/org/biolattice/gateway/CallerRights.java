package org.biolattice.gateway;

import java.util.List;
import java.util.Optional;
import org.biolattice.dicom.net.Association;
import org.biolattice.dicom.net.CallerRule;
import org.biolattice.dicom.net.Dimse;

/**
 * Which of the callers that are let in may do what.
 *
 * @param storing if there are none, all may store
 * @param querying if there are none, all may query and retrieve
 */
public record CallerRights(List<CallerRule> storing, List<CallerRule> querying) {
    public static final CallerRights ALL = new CallerRights(List.of(), List.of());

    public CallerRights {
        storing = List.copyOf(storing);
        querying = List.copyOf(querying);
    }

    /** What the caller would need the right to, if it lacks that. */
    Optional<String> lackedFor(int operation, Association caller) {
        return switch (operation) {
            case Dimse.C_STORE -> lacked(storing, caller, "store");
            case Dimse.C_FIND, Dimse.C_MOVE, Dimse.C_GET -> lacked(querying, caller, "query or retrieve");
            default -> Optional.empty();
        };
    }

    private static Optional<String> lacked(List<CallerRule> rules, Association caller, String right) {
        return rules.isEmpty() || rules.stream().anyMatch(caller::isFrom) ? Optional.empty() : Optional.of(right);
    }
}
