package org.biolattice.analysis.drawings;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.volume.Grid;
import org.biolattice.volume.series.Frame;

/** The images that a drawing refers to. */
final class SourceImages {
    private final Map<String, DicomFile> files = new HashMap<>();

    SourceImages(List<DicomFile> study) {
        study.forEach(file -> files.put(file.sopInstanceUid(), file));
    }

    /** Takes an item with a Referenced SOP Instance UID. */
    Grid gridOf(DataSet reference) throws IOException {
        DicomFile file = files.get(reference.text(Tag.REFERENCED_SOP_INSTANCE_UID));
        if (file == null) {
            throw Drawings.unusable("the image that it was drawn on is not in this study");
        }
        List<Frame> frames = Frame.of(file);
        Frame frame =
                frames.get(Math.max(1, Math.min(frames.size(), reference.integer(Tag.REFERENCED_FRAME_NUMBER, 1))) - 1);
        if (!frame.hasGeometry()) {
            throw Drawings.unusable("it was drawn on a picture that has no place in the patient; draw on an MR image");
        }
        return frame.grid();
    }
}
