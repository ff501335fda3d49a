package org.biolattice.deidentification;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;

/** What becomes of each standard attribute, under the Basic Profile with the options that research needs. */
final class Profile {

    enum Action {
        REMOVE,
        EMPTY,
        DUMMY,
        /** By its VR: a date is shifted, a UID replaced, text cleaned, and a sequence's items treated in turn. */
        CLEAN
    }

    /** The codes of CID 7050, with their meanings. */
    static final List<Map.Entry<String, String>> CODES = List.of(
            Map.entry("113100", "Basic Application Confidentiality Profile"),
            Map.entry("113105", "Clean Descriptors Option"),
            Map.entry("113107", "Retain Longitudinal Temporal Information Modified Dates Option"),
            Map.entry("113108", "Retain Patient Characteristics Option"),
            Map.entry("113111", "Retain Safe Private Option"));

    /** Patient characteristics, and of the descriptors only those that tell series apart. Comments and histories go. */
    private static final Set<Integer> RETAINED = tags(
            "PatientAge PatientSex PatientSize PatientWeight EthnicGroup PregnancyStatus SmokingStatus TimezoneOffsetFromUTC"
                    + " StudyDescription SeriesDescription ProtocolName ContrastBolusAgent SegmentDescription TrackingID LongCodeValue"
                    + " ReferencedStudySequence ReferencedPerformedProcedureStepSequence");

    /** In our own reports, whose words are ours. */
    private static final Set<Integer> OWN_CONTENT = tags("ContentSequence TextValue");

    /** The patient, the trial, curves and overlays, whatever attributes the standard has since added to them. */
    private static final Pattern REMOVED_GROUPS = Pattern.compile("000[0-7]|0010|0012|50..|60..|FFF.");

    private static final Set<Vr> FREE_TEXT = Set.of(Vr.AE, Vr.LT, Vr.ST, Vr.UC, Vr.UR, Vr.UT);
    private static final int ICC_PROFILE = 0x0028_2000;
    private static final Map<Integer, String> TABLE = read();

    private Profile() {}

    static Action of(Element element, boolean isOurs) {
        int tag = element.tag();
        if (element.vr().isOpaque()) {
            boolean ofPixels = element.vr() != Vr.UN
                    && (Tag.group(tag) == 0x7FE0 || (Tag.group(tag) == 0x0028 && tag != ICC_PROFILE));
            return ofPixels || tag == Tag.PIXEL_DATA ? Action.CLEAN : Action.REMOVE;
        }
        if (RETAINED.contains(tag) || (isOurs && OWN_CONTENT.contains(tag))) {
            return Action.CLEAN;
        }
        String listed = TABLE.get(tag);
        if (listed != null) {
            // Where the profile leaves a choice, the one is taken that no object's definition forbids.
            if (listed.endsWith("D")) {
                return element.vr() == Vr.SQ ? Action.REMOVE : Action.DUMMY;
            }
            return listed.endsWith("Z") ? Action.EMPTY : Action.REMOVE;
        }
        if (!Tag.isKnown(tag)
                || FREE_TEXT.contains(element.vr())
                || REMOVED_GROUPS
                        .matcher(HexFormat.of().withUpperCase().toHexDigits(Tag.group(tag), 4))
                        .matches()) {
            return Action.REMOVE;
        }
        return element.vr() == Vr.PN ? Action.EMPTY : Action.CLEAN;
    }

    static Set<Integer> tags(String keywords) {
        return Arrays.stream(keywords.split(" ", -1)).map(Profile::tag).collect(Collectors.toSet());
    }

    static int tag(String keyword) {
        return Tag.parse(keyword).orElseThrow();
    }

    private static Map<Integer, String> read() {
        try (InputStream in = requireNonNull(Profile.class.getResourceAsStream("basic-profile.tsv"))) {
            return new String(in.readAllBytes(), US_ASCII)
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .map(line -> line.split("\t", -1))
                    .collect(Collectors.toMap(cells -> Integer.parseUnsignedInt(cells[0], 16), cells -> cells[1]));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
