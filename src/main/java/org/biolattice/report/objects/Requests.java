package org.biolattice.report.objects;

import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.StudyAttributes;
import org.biolattice.dicom.Tag;

/** The orders that the source was made for, as each kind of result carries them. */
final class Requests {
    private static final int[] DESCRIPTIVE = {
        Tag.ACCESSION_NUMBER,
        Tag.PLACER_ORDER_NUMBER_IMAGING_SERVICE_REQUEST,
        Tag.FILLER_ORDER_NUMBER_IMAGING_SERVICE_REQUEST,
        Tag.REQUESTED_PROCEDURE_ID,
        Tag.REQUESTED_PROCEDURE_DESCRIPTION,
        Tag.REQUESTED_PROCEDURE_CODE_SEQUENCE,
        Tag.REFERENCED_STUDY_SEQUENCE
    };
    private static final int[] ISSUERS = {
        Tag.ISSUER_OF_ACCESSION_NUMBER_SEQUENCE,
        Tag.ORDER_PLACER_IDENTIFIER_SEQUENCE,
        Tag.ORDER_FILLER_IDENTIFIER_SEQUENCE
    };

    private Requests() {}

    static DataSet.Builder addToImage(DataSet.Builder image, DataSet source) {
        return StudyAttributes.copyWhole(image, source, Tag.REQUEST_ATTRIBUTES_SEQUENCE);
    }

    /** A scanner may keep a request's attributes at the top level, or in the sequence, whose word counts. */
    static DataSet.Builder addToDocument(DataSet.Builder document, DataSet source) {
        boolean ordered = IntStream.of(
                        Tag.REQUESTED_PROCEDURE_ID,
                        Tag.PLACER_ORDER_NUMBER_IMAGING_SERVICE_REQUEST,
                        Tag.FILLER_ORDER_NUMBER_IMAGING_SERVICE_REQUEST)
                .anyMatch(tag -> !source.text(tag).isEmpty());
        List<DataSet> requests = source.items(Tag.REQUEST_ATTRIBUTES_SEQUENCE).isEmpty() && ordered
                ? List.of(DataSet.EMPTY)
                : source.items(Tag.REQUEST_ATTRIBUTES_SEQUENCE);
        var items =
                requests.stream().map(request -> referenced(request, source)).toList();
        return items.isEmpty() ? document : document.items(Tag.REFERENCED_REQUEST_SEQUENCE, items);
    }

    private static DataSet referenced(DataSet request, DataSet source) {
        DataSet.Builder item =
                DataSet.builder(source.characterSet()).empty(DESCRIPTIVE).copy(source, Tag.STUDY_INSTANCE_UID);
        for (DataSet from : List.of(source, request)) {
            IntStream.concat(IntStream.of(DESCRIPTIVE), IntStream.of(ISSUERS))
                    .forEach(tag -> StudyAttributes.copyWhole(item, from, tag));
        }
        return item.build();
    }
}
