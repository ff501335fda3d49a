package org.biolattice.report.objects;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;
import org.biolattice.report.wording.Wording;
import org.biolattice.result.measures.Code;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.series.Frame;

/** The lesions of one run as a binary DICOM SEG on its first post-contrast phase; empty slices are left out. */
public final class Segmentation {
    /** Amber, cyan, magenta, green and orange, as CIELab. */
    private static final double[][] COLOURS = {{86, 2, 75}, {80, -33, -18}, {62, 66, -30}, {79, -52, 46}, {68, 40, 62}};

    private static final Code REPORT = Code.dicom("126000", "Imaging Measurement Report");

    private final List<Lesion> lesions;
    private final ResultHeader header;
    private final int runIndex;
    private final Grid grid;
    private final List<Frame> sources;

    public Segmentation(List<Lesion> lesions, ResultHeader header, int runIndex) {
        this.lesions = List.copyOf(lesions);
        this.header = header;
        this.runIndex = runIndex;
        this.grid = lesions.get(0).run().grid();
        this.sources = References.framesOf(lesions.get(0).run());
    }

    public DataSet create() {
        List<DataSet> frames = new ArrayList<>();
        var pixels = new BitSet();
        for (int segment = 1; segment <= lesions.size(); segment++) {
            Outline outline = lesions.get(segment - 1).outline();
            for (int z = outline.block().z0(); z < outline.block().z1(); z++) {
                Mask slice = outline.mask().onto(grid.crop(grid.all().slices(z, z + 1)));
                if (!slice.isEmpty()) {
                    int firstBit = frames.size() * grid.stride(2);
                    slice.indices().forEach(i -> pixels.set(firstBit + i));
                    frames.add(frameGroups(segment, z));
                }
            }
        }
        DataSet source = sources.get(0).attributes();
        DataSet report = header.identityOf(ResultKind.MEASUREMENTS, 0, 1);

        return header.start(ResultKind.SEGMENTATION, runIndex, 1)
                .text(Tag.FRAME_OF_REFERENCE_UID, header.frameOfReference(source))
                .empty(Tag.POSITION_REFERENCE_INDICATOR, Tag.CONTENT_CREATOR_NAME)
                .text(Tag.IMAGE_TYPE, "DERIVED", "PRIMARY")
                .text(Tag.CONTENT_LABEL, "LESIONS")
                .text(Tag.CONTENT_DESCRIPTION, Analysis.NOTICE)
                .text(Tag.IMAGE_COMMENTS, header.notice())
                .text(Tag.SEGMENTATION_TYPE, "BINARY")
                .text(
                        Tag.LOSSY_IMAGE_COMPRESSION,
                        source.text(Tag.LOSSY_IMAGE_COMPRESSION).equals("01") ? "01" : "00")
                .items(
                        Tag.SEGMENT_SEQUENCE,
                        IntStream.rangeClosed(1, lesions.size())
                                .mapToObj(this::segment)
                                .toList())
                // Only images: OHIF draws on whichever of these series it happens to load first, and crashes on a
                // report.
                .items(
                        Tag.REFERENCED_SERIES_SEQUENCE,
                        References.bySeries(
                                sources.stream().map(frame -> frame.file().header()), Tag.REFERENCED_INSTANCE_SEQUENCE))
                .item(
                        Tag.RELATED_SERIES_SEQUENCE,
                        DataSet.builder()
                                .copy(header.source(), Tag.STUDY_INSTANCE_UID)
                                .text(Tag.SERIES_INSTANCE_UID, report.text(Tag.SERIES_INSTANCE_UID))
                                .item(Tag.PURPOSE_OF_REFERENCE_CODE_SEQUENCE, REPORT.item()))
                .item(
                        Tag.REFERENCED_INSTANCE_SEQUENCE,
                        References.to(report).item(Tag.PURPOSE_OF_REFERENCE_CODE_SEQUENCE, REPORT.item()))
                .item(Tag.DIMENSION_ORGANIZATION_SEQUENCE, organisation())
                .items(
                        Tag.DIMENSION_INDEX_SEQUENCE,
                        List.of(
                                dimension(Tag.REFERENCED_SEGMENT_NUMBER, Tag.SEGMENT_IDENTIFICATION_SEQUENCE),
                                dimension(Tag.IMAGE_POSITION_PATIENT, Tag.PLANE_POSITION_SEQUENCE)))
                .item(Tag.SHARED_FUNCTIONAL_GROUPS_SEQUENCE, sharedGroups())
                .items(Tag.PER_FRAME_FUNCTIONAL_GROUPS_SEQUENCE, frames)
                .numbers(Tag.NUMBER_OF_FRAMES, frames.size())
                .numbers(Tag.SAMPLES_PER_PIXEL, 1)
                .text(Tag.PHOTOMETRIC_INTERPRETATION, "MONOCHROME2")
                .numbers(Tag.ROWS, grid.ny())
                .numbers(Tag.COLUMNS, grid.nx())
                .numbers(Tag.BITS_ALLOCATED, 1)
                .numbers(Tag.BITS_STORED, 1)
                .numbers(Tag.HIGH_BIT, 0)
                .numbers(Tag.PIXEL_REPRESENTATION, 0)
                .bytes(
                        Tag.PIXEL_DATA,
                        Vr.OB,
                        Arrays.copyOf(pixels.toByteArray(), (frames.size() * grid.stride(2) + 7) / 8))
                .build();
    }

    private DataSet segment(int number) {
        Lesion lesion = lesions.get(number - 1);
        double[] lab = COLOURS[(lesion.number() - 1) % COLOURS.length];
        Code category = Code.snomed("49755003", "Morphologically Abnormal Structure");
        Code side = Code.of(lesion.side());
        DataSet.Builder region = Code.BREAST.item().item(Tag.ANATOMIC_REGION_MODIFIER_SEQUENCE, side.item());
        return algorithmOf(lesion)
                .numbers(Tag.SEGMENT_NUMBER, number)
                .text(Tag.SEGMENT_LABEL, Wording.title(lesion))
                .text(Tag.TRACKING_ID, Measurements.trackingId(lesion))
                .text(Tag.TRACKING_UID, Measurements.trackingUid(lesion, header))
                .item(Tag.SEGMENTED_PROPERTY_CATEGORY_CODE_SEQUENCE, category.item())
                .item(Tag.SEGMENTED_PROPERTY_TYPE_CODE_SEQUENCE, Code.LESION.item())
                .item(Tag.ANATOMIC_REGION_SEQUENCE, region)
                .numbers(
                        Tag.RECOMMENDED_DISPLAY_CIE_LAB_VALUE,
                        lab[0] * 655.35,
                        (lab[1] + 128) * 257,
                        (lab[2] + 128) * 257)
                .build();
    }

    private DataSet.Builder algorithmOf(Lesion lesion) {
        String type =
                switch (lesion.outline().source()) {
                    case FINDER, SEGMENTER -> "AUTOMATIC";
                    case BOX, TABLE, DRAWING, CLICK -> "SEMIAUTOMATIC";
                    case MASK, PAINTING -> "MANUAL";
                };
        DataSet.Builder segment = DataSet.builder().text(Tag.SEGMENT_ALGORITHM_TYPE, type);
        return type.equals("MANUAL")
                ? segment
                : segment.text(
                        Tag.SEGMENT_ALGORITHM_NAME,
                        lesion.outline().source() == Outline.Source.SEGMENTER
                                ? header.analysis().settings().segmenters().lesionNetworkName()
                                : OwnResults.MODEL_NAME);
    }

    private DataSet.Builder sharedGroups() {
        DataSet source = sources.get(0).attributes();
        DataSet.Builder orientation =
                DataSet.builder().numbers(Tag.IMAGE_ORIENTATION_PATIENT, source.numbers(Tag.IMAGE_ORIENTATION_PATIENT));
        DataSet.Builder measures = holding(Tag.PIXEL_SPACING, source.numbers(Tag.PIXEL_SPACING))
                .numbers(Tag.SLICE_THICKNESS, grid.spacingMm(2))
                .numbers(Tag.SPACING_BETWEEN_SLICES, grid.spacingMm(2));
        return DataSet.builder()
                .item(Tag.PLANE_ORIENTATION_SEQUENCE, orientation)
                .item(Tag.PIXEL_MEASURES_SEQUENCE, measures);
    }

    private DataSet frameGroups(int segment, int z) {
        Frame source = sources.get(z);
        DataSet.Builder image = References.to(source)
                .text(Tag.SPATIAL_LOCATIONS_PRESERVED, "YES")
                .item(
                        Tag.PURPOSE_OF_REFERENCE_CODE_SEQUENCE,
                        Code.dicom("121322", "Source image for image processing operation")
                                .item());
        // Index values must count the positions that are present, from 1.
        long position = IntStream.rangeClosed(0, z).filter(this::holdsLesion).count();
        DataSet.Builder derivation = DataSet.builder()
                .item(Tag.SOURCE_IMAGE_SEQUENCE, image)
                .item(
                        Tag.DERIVATION_CODE_SEQUENCE,
                        Code.dicom("113076", "Segmentation").item());
        return DataSet.builder()
                .item(Tag.DERIVATION_IMAGE_SEQUENCE, derivation)
                .item(Tag.FRAME_CONTENT_SEQUENCE, holding(Tag.DIMENSION_INDEX_VALUES, segment, (double) position))
                .item(
                        Tag.PLANE_POSITION_SEQUENCE,
                        holding(Tag.IMAGE_POSITION_PATIENT, source.position().toArray()))
                .item(Tag.SEGMENT_IDENTIFICATION_SEQUENCE, holding(Tag.REFERENCED_SEGMENT_NUMBER, segment))
                .build();
    }

    private static DataSet.Builder holding(int tag, double... numbers) {
        return DataSet.builder().numbers(tag, numbers);
    }

    private boolean holdsLesion(int z) {
        return lesions.stream()
                .map(Lesion::outline)
                .anyMatch(outline -> z >= outline.block().z0()
                        && z < outline.block().z1()
                        && outline.mask()
                                .indices()
                                .anyMatch(i -> outline.mask().grid().coordinate(i, 2)
                                        == z - outline.block().z0()));
    }

    private DataSet dimension(int index, int functionalGroup) {
        return organisation()
                .pointer(Tag.DIMENSION_INDEX_POINTER, index)
                .pointer(Tag.FUNCTIONAL_GROUP_POINTER, functionalGroup)
                .build();
    }

    private DataSet.Builder organisation() {
        return DataSet.builder().text(Tag.DIMENSION_ORGANIZATION_UID, header.uid("dimensions " + runIndex));
    }
}
