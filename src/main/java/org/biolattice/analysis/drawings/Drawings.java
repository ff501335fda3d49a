package org.biolattice.analysis.drawings;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.MaskFile;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.text.Causes;

/** Finds the drawings in a study, and reads them. */
public final class Drawings {
    private Drawings() {}

    /** True only for what OHIF saves. Other people's reports and segmentations need not show lesions at all. */
    public static boolean isDrawing(DataSet header) {
        return !OwnResults.isOurs(header)
                && (!DrawnMeasurements.groups(header).isEmpty() || DrawnSegments.isFromViewer(header));
    }

    /** A segmentation that counts only if a person chooses it. */
    public static boolean isFromOtherTool(DataSet header) {
        return MaskFile.isMask(header) && !OwnResults.isOurs(header) && !isDrawing(header);
    }

    /** Each save replaces the ones before, so the first of these that can be used counts. */
    public static List<DicomFile> latestFirst(List<DicomFile> study) {
        return study.stream()
                .filter(file -> isDrawing(file.header()))
                .sorted(Comparator.<DicomFile, String>comparing(
                                file -> file.header().text(Tag.CONTENT_DATE)
                                        + file.header().text(Tag.CONTENT_TIME))
                        .thenComparing(DicomFile::sopInstanceUid)
                        .reversed())
                .toList();
    }

    /** One region for each measurement or segment. */
    public static List<GivenRegion> regions(DicomFile drawing, List<DicomFile> study) throws IOException {
        var images = new SourceImages(study);
        try {
            if (isFromOtherTool(drawing.header())) {
                return MaskFile.lesions(drawing, null).value().stream()
                        .<GivenRegion>map(GivenRegion.Voxels::new)
                        .toList();
            }
            return DrawnSegments.isFromViewer(drawing.header())
                    ? DrawnSegments.read(drawing, images)
                    : DrawnMeasurements.read(drawing.header(), images);
        } catch (DicomException e) {
            throw unusable(Causes.describe(e));
        }
    }

    public static Refusal unusable(String cause) {
        return new Refusal(CheckKind.UNUSABLE_DRAWING, "the saved drawing cannot be used: " + cause);
    }
}
