package org.biolattice.cohort.pulling;

import java.io.IOException;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.DicomClient;

/** Brings one study from an archive to where it is wanted. */
public interface Fetcher {

    /** Returns how many instances came. */
    int fetch(String studyUid) throws IOException;

    /** Where they go. A study that came to one place has yet to come to another. */
    String target();

    /** Whether what came is still there, as far as can be told. */
    default boolean holds(String studyUid, int instances) throws IOException {
        return true;
    }

    /** Throws unless as many came as the archive's answer to a search lists. */
    default int fetchWhole(DataSet study) throws IOException {
        int count = fetch(study.text(Tag.STUDY_INSTANCE_UID));
        int listed = study.integer(Tag.NUMBER_OF_STUDY_RELATED_INSTANCES, 0);
        if (count < listed) {
            throw new IOException("only " + count + " of the " + listed + " instances that the archive lists came");
        }
        return count;
    }

    /** By C-MOVE, to a node that the archive knows by this title. */
    record Move(DicomClient archive, String target) implements Fetcher {

        @Override
        public int fetch(String studyUid) throws IOException {
            return archive.moveStudy(studyUid, target);
        }
    }
}
