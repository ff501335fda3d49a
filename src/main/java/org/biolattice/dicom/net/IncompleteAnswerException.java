package org.biolattice.dicom.net;

import java.io.IOException;
import java.util.List;
import org.biolattice.dicom.DataSet;

/** An archive gave some matches and then stopped, so there may be more. */
public final class IncompleteAnswerException extends IOException {

    private final transient List<DataSet> matches;

    public IncompleteAnswerException(String cause, List<DataSet> matches) {
        super(cause + ", so there may be more than these " + matches.size()
                + " studies; narrow the search, as by --date");
        this.matches = List.copyOf(matches);
    }

    public List<DataSet> matches() {
        return matches;
    }
}
