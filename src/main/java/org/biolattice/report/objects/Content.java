package org.biolattice.report.objects;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.measures.Axes;
import org.biolattice.dicom.CharacterSet;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.pixels.PixelFormat;
import org.biolattice.result.measures.Code;
import org.biolattice.text.Causes;
import org.biolattice.text.Decimals;
import org.biolattice.volume.series.Frame;
import org.jspecify.annotations.Nullable;

/** A content item of a structured report (PS3.3 section C.17.3). Text is encoded last, once its character set is known. */
record Content(
        String relationship,
        String valueType,
        @Nullable Code concept,
        UnaryOperator<DataSet.Builder> value,
        List<Content> children) {
    private static final String CONTAINS = "CONTAINS";

    static Content container(Code concept, List<Content> children) {
        return new Content(
                CONTAINS, "CONTAINER", concept, item -> item.text(Tag.CONTINUITY_OF_CONTENT, "SEPARATE"), children);
    }

    static Content text(Code concept, String text) {
        return new Content(
                CONTAINS, "TEXT", concept, item -> item.text(Tag.TEXT_VALUE, Causes.oneLine(text)), List.of());
    }

    static Content code(Code concept, Code value) {
        return new Content(
                CONTAINS, "CODE", concept, item -> item.item(Tag.CONCEPT_CODE_SEQUENCE, value.item()), List.of());
    }

    static Content uid(Code concept, String uid) {
        return new Content(CONTAINS, "UIDREF", concept, item -> item.text(Tag.UID, uid), List.of());
    }

    /** Viewers print numbers as they find them, so they are rounded here. */
    static Content number(Code concept, double value, int places, Code unit) {
        DataSet.Builder measured = DataSet.builder()
                .item(Tag.MEASUREMENT_UNITS_CODE_SEQUENCE, unit.item())
                .numbers(Tag.NUMERIC_VALUE, Decimals.round(value, places));
        return new Content(
                CONTAINS, "NUM", concept, item -> item.item(Tag.MEASURED_VALUE_SEQUENCE, measured), List.of());
    }

    /** Of an image or a segmentation, or else of any other object. */
    static Content reference(@Nullable Code concept, DataSet object, DataSet.Builder reference) {
        return new Content(
                CONTAINS,
                PixelFormat.hasPixels(object) ? "IMAGE" : "COMPOSITE",
                concept,
                item -> item.item(Tag.REFERENCED_SOP_SEQUENCE, reference),
                List.of());
    }

    /** A line on a frame, for a measurement to be inferred from. The first pixel's centre is at 0.5, 0.5. */
    static Content line(Axes.Line line, Frame frame) {
        double[] points = Stream.of(line.from(), line.to())
                .map(frame.grid()::locate)
                .flatMapToDouble(at -> IntStream.range(0, 2)
                        .mapToDouble(axis -> Math.max(0, Math.min(frame.grid().size(axis), at.get(axis) + 0.5))))
                .toArray();
        var image = new Content(
                "SELECTED FROM",
                "IMAGE",
                Code.dicom("111040", "Original Source"),
                item -> item.item(Tag.REFERENCED_SOP_SEQUENCE, References.to(frame)),
                List.of());
        return new Content(
                "INFERRED FROM",
                "SCOORD",
                Code.dicom("121112", "Source of Measurement"),
                item -> item.text(Tag.GRAPHIC_TYPE, "POLYLINE").numbers(Tag.GRAPHIC_DATA, points),
                List.of(image));
    }

    /** Names the standard's template that this container follows. */
    Content following(String template) {
        DataSet.Builder named =
                DataSet.builder().text(Tag.MAPPING_RESOURCE, "DCMR").text(Tag.TEMPLATE_IDENTIFIER, template);
        UnaryOperator<DataSet.Builder> withTemplate =
                item -> value.apply(item).item(Tag.CONTENT_TEMPLATE_SEQUENCE, named);
        return new Content(relationship, valueType, concept, withTemplate, children);
    }

    Content asContext() {
        return new Content("HAS OBS CONTEXT", valueType, concept, value, children);
    }

    Content asModifier() {
        return new Content("HAS CONCEPT MOD", valueType, concept, value, children);
    }

    Content with(Content child) {
        var all = Stream.concat(children.stream(), Stream.of(child)).toList();
        return new Content(relationship, valueType, concept, value, all);
    }

    /** Adds everything but the relationship, which the root does not have. */
    DataSet.Builder addTo(DataSet.Builder target, CharacterSet characterSet) {
        value.apply(target).text(Tag.VALUE_TYPE, valueType);
        if (concept != null) {
            target.item(Tag.CONCEPT_NAME_CODE_SEQUENCE, concept.item());
        }
        List<DataSet> items = children.stream()
                .map(child -> child.addTo(DataSet.builder(characterSet), characterSet)
                        .text(Tag.RELATIONSHIP_TYPE, child.relationship)
                        .build())
                .toList();
        return items.isEmpty() ? target : target.items(Tag.CONTENT_SEQUENCE, items);
    }
}
