package org.biolattice.gateway;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.biolattice.archive.query.Level;
import org.biolattice.archive.query.Query;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Association;
import org.biolattice.dicom.net.Dimse;
import org.biolattice.dicom.net.QueryModel;

/** The keys of a C-FIND, C-MOVE or C-GET request, and the query that they make. */
record Identifier(DataSet keys, Query query) {
    private static final Set<Integer> NOT_KEYS =
            Set.of(Tag.SPECIFIC_CHARACTER_SET, Tag.QUERY_RETRIEVE_LEVEL, Tag.RETRIEVE_AE_TITLE);
    private static final Map<Level, Integer> UNIQUE_KEYS = Map.of(
            Level.PATIENT, Tag.PATIENT_ID,
            Level.STUDY, Tag.STUDY_INSTANCE_UID,
            Level.SERIES, Tag.SERIES_INSTANCE_UID,
            Level.IMAGE, Tag.SOP_INSTANCE_UID);

    static Identifier of(Association.Message request) throws IOException {
        QueryModel model = QueryModel.of(request.channel().abstractSyntax())
                .orElseThrow(() -> new DicomException("the presentation context is not for queries"));
        DataSet keys = request.parse();
        Level level = Arrays.stream(Level.values())
                .filter(known -> known.name().equals(keys.text(Tag.QUERY_RETRIEVE_LEVEL))
                        && (known != Level.PATIENT || model == QueryModel.PATIENT_ROOT))
                .findFirst()
                .orElseThrow(() -> new DicomException("the Query/Retrieve Level is missing, or not of this model"));
        Map<Integer, String> filters = keys.elements().stream()
                .map(Element::tag)
                .filter(tag -> !NOT_KEYS.contains(tag) && (tag & 0xFFFF) != 0)
                .collect(Collectors.toMap(tag -> tag, keys::text));
        if (request.command().operation() != Dimse.C_FIND) {
            // Without this, a careless request would send the whole archive.
            int unique = requireNonNull(UNIQUE_KEYS.get(level));
            if (keys.text(unique).isEmpty() || keys.text(unique).matches("(?s).*[*?].*")) {
                throw new DicomException("a retrieval needs " + Tag.describe(unique) + ", no wildcard");
            }
            if (keys.text(Tag.ISSUER_OF_PATIENT_ID).matches("(?s).*[*?].*")) {
                throw new DicomException("a retrieval's issuer may hold no wildcard");
            }
            filters.keySet()
                    .removeIf(tag -> tag != Tag.ISSUER_OF_PATIENT_ID
                            && UNIQUE_KEYS.entrySet().stream()
                                    .noneMatch(key -> key.getValue().equals(tag)
                                            && key.getKey().compareTo(level) <= 0));
        }
        return new Identifier(keys, new Query(level, filters, filters.keySet(), Set.of()));
    }

    /** Exactly the keys that were asked for, empty where the match has none. */
    DataSet answer(DataSet match, String retrieveAeTitle) {
        DataSet.Builder answer = DataSet.unicodeBuilder()
                .copy(keys, Tag.QUERY_RETRIEVE_LEVEL)
                .text(Tag.RETRIEVE_AE_TITLE, retrieveAeTitle);
        query.wanted().forEach(tag -> answer.empty(tag).copy(match, tag));
        return answer.build();
    }
}
