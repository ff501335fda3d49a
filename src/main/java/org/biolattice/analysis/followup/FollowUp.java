package org.biolattice.analysis.followup;

import java.util.List;
import org.biolattice.analysis.alignment.BreastImage;
import org.biolattice.volume.PatientBox;

/**
 * A study as one of a patient's visits.
 *
 * @param breasts those with a lesion, for the visits after it
 * @param boxes one for each finding of the first visit whose breast was scanned; none at that visit
 * @param omitted its own regions that do not count, or else those of the first visit where they lie now
 */
public record FollowUp(List<BreastImage> breasts, List<CarriedBox> boxes, List<PatientBox> omitted) {

    public static final FollowUp NONE = new FollowUp(List.of(), List.of(), List.of());
}
