package org.biolattice.dicom;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.biolattice.text.Phrases;

/** The DICOM JSON model (PS3.18 annex F). */
public final class DicomJson {
    private static final List<String> NAME_GROUPS = List.of("Alphabetic", "Ideographic", "Phonetic");

    private DicomJson() {}

    /** Bulk data gets a URI: the given one, followed by its path of tags and item numbers. */
    public static void write(DataSet dataSet, String bulkUri, JsonGenerator json) throws IOException {
        json.writeStartObject();
        for (Element element : dataSet.elements()) {
            if ((element.tag() & 0xFFFF) != 0) {
                String key = HexFormat.of().withUpperCase().toHexDigits(element.tag());
                json.writeObjectFieldStart(key);
                json.writeStringField("vr", element.vr().name());
                writeValue(dataSet, element, bulkUri + "/" + key, json);
                json.writeEndObject();
            }
        }
        json.writeEndObject();
    }

    /** Reads the standard text, number and sequence attributes of one object, as a query's answer has them. */
    public static DataSet read(JsonNode object) throws DicomException {
        DataSet.Builder dataSet = DataSet.unicodeBuilder();
        for (var field : object.properties()) {
            int tag = Tag.parse(field.getKey())
                    .orElseThrow(() -> new DicomException("not DICOM JSON: a key is not a tag"));
            List<JsonNode> values = field.getValue().path("Value").valueStream().toList();
            Vr vr = DataDictionary.vr(tag);
            if (vr == Vr.SQ) {
                List<DataSet> items = new ArrayList<>();
                for (JsonNode item : values) {
                    items.add(read(item));
                }
                dataSet.items(tag, items);
            } else if (vr.isText() && tag != Tag.SPECIFIC_CHARACTER_SET) {
                dataSet.text(tag, values.stream().map(DicomJson::text).toArray(String[]::new));
            } else if (vr == Vr.US || vr == Vr.UL) {
                dataSet.numbers(
                        tag, values.stream().mapToDouble(JsonNode::asDouble).toArray());
            }
        }
        return dataSet.build();
    }

    private static String text(JsonNode value) {
        return value.isObject()
                ? Phrases.joined(NAME_GROUPS, "=", group -> value.path(group).asText(""))
                        .replaceAll("=+$", "")
                : value.asText("");
    }

    private static void writeValue(DataSet dataSet, Element element, String bulkUri, JsonGenerator json)
            throws IOException {
        if (element instanceof Element.Bulk || element instanceof Element.Fragments) {
            json.writeStringField("BulkDataURI", bulkUri);
        } else if (element instanceof Element.Sequence sequence
                && !sequence.items().isEmpty()) {
            json.writeArrayFieldStart("Value");
            for (int i = 0; i < sequence.items().size(); i++) {
                write(sequence.items().get(i), bulkUri + "/" + i, json);
            }
            json.writeEndArray();
        } else if (element instanceof Element.Value value && value.vr().isOpaque() && value.bytes().length > 0) {
            json.writeBinaryField("InlineBinary", value.bytes());
        } else if (element instanceof Element.Value && !element.vr().isOpaque()) {
            // JSON is always UTF-8.
            List<String> values = element.tag() == Tag.SPECIFIC_CHARACTER_SET
                    ? List.of(CharacterSet.UNICODE_TERM)
                    : dataSet.texts(element.tag());
            if (!values.isEmpty()) {
                json.writeArrayFieldStart("Value");
                writeValues(element.vr(), values, json);
                json.writeEndArray();
            }
        }
    }

    private static void writeValues(Vr vr, List<String> values, JsonGenerator json) throws IOException {
        for (int i = 0; i < values.size(); i++) {
            String value = values.get(i);
            if (value.isEmpty()) {
                json.writeNull();
            } else if (vr == Vr.PN) {
                writeName(value.split("=", -1), json);
            } else if (vr == Vr.AT) {
                if (i % 2 == 1) {
                    json.writeString(
                            "%04X%04X".formatted(Integer.parseInt(values.get(i - 1)), Integer.parseInt(value)));
                }
            } else if (vr == Vr.DS || vr == Vr.IS || !vr.isText()) {
                writeNumber(value, json);
            } else {
                json.writeString(value);
            }
        }
    }

    private static void writeName(String[] groups, JsonGenerator json) throws IOException {
        json.writeStartObject();
        for (int group = 0; group < Math.min(groups.length, NAME_GROUPS.size()); group++) {
            if (!groups[group].isEmpty()) {
                json.writeStringField(NAME_GROUPS.get(group), groups[group]);
            }
        }
        json.writeEndObject();
    }

    /** What is not a number is passed on as the text that it is. */
    private static void writeNumber(String text, JsonGenerator json) throws IOException {
        try {
            json.writeNumber(new BigDecimal(text.replace(',', '.')));
        } catch (NumberFormatException e) {
            json.writeString(text);
        }
    }
}
