package org.biolattice.workflow.keeping;

import java.util.List;

/**
 * What a comparison of the data folder with the index found.
 *
 * @param inTransit the studies that were passed over because they were arriving or being written
 * @param repaired the differences that are gone
 * @param differences those that are left
 */
public record Verification(int studies, int inTransit, List<Difference> repaired, List<Difference> differences) {}
