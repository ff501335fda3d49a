package org.biolattice.analysis.drawings;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.MaskFile;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.text.Causes;

/** Finds the drawings in a study, and reads them. */
public final class Drawings {
    /** How our measurements and segments are labelled. */
    private static final Pattern OUR_LABEL =
            Pattern.compile("(.*:)?Finding \\d+(, (left|right) breast| \\(research only\\))?");

    private static final Comparator<DicomFile> LATEST_FIRST = Comparator.<DicomFile, String>comparing(
                    file -> file.header().text(Tag.CONTENT_DATE) + file.header().text(Tag.CONTENT_TIME))
            .thenComparing(DicomFile::sopInstanceUid)
            .reversed();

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
                .sorted(LATEST_FIRST)
                .toList();
    }

    /** One region for each measurement or segment. If ours were loaded to make it, it also says that there is nothing else. */
    public static List<GivenRegion> regions(DicomFile drawing, List<DicomFile> study) throws IOException {
        var images = new SourceImages(study);
        try {
            if (isFromOtherTool(drawing.header())) {
                return MaskFile.lesions(drawing, null).value().stream()
                        .<GivenRegion>map(GivenRegion.Voxels::new)
                        .toList();
            }
            List<GivenRegion> regions = new ArrayList<>(
                    DrawnSegments.isFromViewer(drawing.header())
                            ? DrawnSegments.read(drawing, images)
                            : DrawnMeasurements.read(drawing.header(), images));
            if (carriesOurLabels(drawing.header())) {
                regions.add(new GivenRegion.Nothing());
            }
            return regions;
        } catch (DicomException e) {
            throw unusable(Causes.describe(e));
        }
    }

    /** Says which measurements of the latest report from OHIF mark no lesion. */
    public static List<Check> ignoredIn(List<DicomFile> study) {
        return study.stream()
                .filter(file -> isDrawing(file.header())
                        || !DrawnMeasurements.otherTools(file.header()).isEmpty())
                .min(LATEST_FIRST)
                .map(file -> DrawnMeasurements.otherTools(file.header()))
                .filter(tools -> !tools.isEmpty())
                .map(
                        tools -> Check.info(
                                        CheckKind.IGNORED_MEASUREMENT,
                                        "what was saved in OHIF with " + String.join(" and ", new TreeSet<>(tools))
                                                + " encloses no lesion")
                                .fixedBy(
                                        "it was ignored; draw a rectangle, ellipse, freehand outline, bidirectional or segment"))
                .stream()
                .toList();
    }

    private static boolean carriesOurLabels(DataSet header) {
        Stream<String> ofSegments =
                header.items(Tag.SEGMENT_SEQUENCE).stream().map(segment -> segment.text(Tag.SEGMENT_LABEL));
        return Stream.concat(ofSegments, DrawnMeasurements.labels(header)).anyMatch(OUR_LABEL.asMatchPredicate());
    }

    public static Refusal unusable(String cause) {
        return new Refusal(CheckKind.UNUSABLE_DRAWING, "the saved drawing cannot be used: " + cause);
    }
}
