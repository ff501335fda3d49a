package org.biolattice.dicom.net;

import java.io.IOException;
import java.util.List;
import java.util.function.BiConsumer;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;

/** Another archive, reached over DIMSE or DICOMweb. */
public interface Remote {
    /** Takes a retrieved object, which the body writes as a DICOM file. */
    interface Receiver {
        void receive(Association.Body file) throws IOException;
    }

    /** Throws unless the archive answers. */
    void echo() throws IOException;

    /** Reports each file's status as it comes. A file that is refused does not stop the others. */
    void store(List<DicomFile> files, BiConsumer<DicomFile, Status> outcomes) throws IOException;

    /** Attributes with a value must match; empty ones are asked for. */
    List<DataSet> findStudies(DataSet keys) throws IOException;

    /** Throws unless every instance of the study came. */
    void retrieveStudy(String studyInstanceUid, Receiver receiver) throws IOException;
}
