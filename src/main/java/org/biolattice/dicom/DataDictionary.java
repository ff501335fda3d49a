package org.biolattice.dicom;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalInt;

/** The VR and keyword of each standard tag. */
final class DataDictionary {
    private record Definition(Vr vr, String keyword) {}

    private static final Map<Integer, Definition> DEFINITIONS = load();

    private DataDictionary() {}

    /** The VR to assume where the encoding gives none. */
    static Vr vr(int tag) {
        int element = tag & 0xFFFF;
        if (element == 0) {
            return Vr.UL;
        }
        if (Tag.isPrivate(tag)) {
            return element >= 0x10 && element <= 0xFF ? Vr.LO : Vr.UN;
        }
        Definition definition = DEFINITIONS.get(tag);
        return definition == null ? Vr.UN : definition.vr();
    }

    static OptionalInt tag(String keyword) {
        return DEFINITIONS.entrySet().stream()
                .filter(entry -> entry.getValue().keyword().equals(keyword))
                .mapToInt(Map.Entry::getKey)
                .findFirst();
    }

    static String keyword(int tag) {
        Definition definition = DEFINITIONS.get(tag);
        return definition == null ? "" : definition.keyword();
    }

    private static Map<Integer, Definition> load() {
        Map<Integer, Definition> definitions = new HashMap<>(8192);
        InputStream resource = requireNonNull(DataDictionary.class.getResourceAsStream("dictionary.tsv"));
        try (var lines = new BufferedReader(new InputStreamReader(resource, US_ASCII))) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                if (!line.startsWith("#")) {
                    var definition = new Definition(Vr.valueOf(line.substring(9, 11)), line.substring(12));
                    definitions.put(Integer.parseUnsignedInt(line, 0, 8, 16), definition);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return definitions;
    }
}
