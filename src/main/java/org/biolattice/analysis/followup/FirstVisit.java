package org.biolattice.analysis.followup;

import java.util.List;
import org.biolattice.analysis.alignment.BreastImage;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Side;

/**
 * What a later visit needs of the first.
 *
 * @param omitted the regions that did not count toward its functional tumour volume
 */
public record FirstVisit(List<Target> targets, List<BreastImage> breasts, List<PatientBox> omitted) {

    public static final FirstVisit NONE = new FirstVisit(List.of(), List.of(), List.of());

    /** One of its findings, with the box in which functional tumour volume was counted. */
    public record Target(int number, Side side, PatientBox box) {

        /** How a check about its box begins. */
        public static String subject(int number) {
            return "finding " + number + " of the first visit";
        }
    }
}
