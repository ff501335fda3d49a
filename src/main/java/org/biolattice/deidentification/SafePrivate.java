package org.biolattice.deidentification;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;

/** The private elements that the analysis needs: b-values, and Philips' scale of the signal. Each is kept only as a plausible number. */
final class SafePrivate {

    private static final double MAX_B_VALUE = 20_000;

    private enum Form {
        B_VALUE_TEXT,
        FLOAT,
        /** An enhanced object has the others within it. */
        SEQUENCE
    }

    private record Known(int group, String creator, int element, Form form) {}

    private static final List<Known> KNOWN = List.of(
            new Known(0x0019, "SIEMENS MR HEADER", 0x0C, Form.B_VALUE_TEXT),
            new Known(0x0043, "GEMS_PARM_01", 0x39, Form.B_VALUE_TEXT),
            new Known(0x2001, "Philips Imaging DD 001", 0x03, Form.FLOAT),
            new Known(0x2005, "Philips MR Imaging DD 001", 0x0D, Form.FLOAT),
            new Known(0x2005, "Philips MR Imaging DD 001", 0x0E, Form.FLOAT),
            new Known(0x2005, "Philips MR Imaging DD 005", 0x0F, Form.SEQUENCE));

    private SafePrivate() {}

    /** Adds the element with its creator, if it is one of them. */
    static void copy(DataSet source, Element element, DataSet.Builder target, UnaryOperator<DataSet> cleaning) {
        int tag = element.tag();
        int creatorTag = (tag & 0xFFFF_0000) | ((tag >> 8) & 0xFF);
        for (Known known : KNOWN) {
            if (known.group == Tag.group(tag)
                    && known.element == (tag & 0xFF)
                    && (tag & 0xFFFF) >= 0x1000
                    && known.creator.equalsIgnoreCase(source.text(creatorTag))) {
                safe(source, element, known.form, cleaning)
                        .ifPresent(
                                kept -> target.text(creatorTag, known.creator).add(kept));
            }
        }
    }

    private static Optional<Element> safe(DataSet source, Element element, Form form, UnaryOperator<DataSet> cleaning) {
        int tag = element.tag();
        if (form == Form.SEQUENCE) {
            return Optional.of(element)
                    .filter(Element.Sequence.class::isInstance)
                    .map(sequence -> new Element.Sequence(
                            tag, source.items(tag).stream().map(cleaning).toList()));
        }
        if (form == Form.FLOAT) {
            return Optional.of(element)
                    .filter(each -> each instanceof Element.Value value
                            && Set.of(Vr.FL, Vr.UN).contains(value.vr())
                            && value.bytes().length == Float.BYTES);
        }
        // GE adds 10^9 in some releases. The values after the first say nothing of diffusion.
        double bValue = source.number(tag, Double.NaN);
        return Optional.of(bValue)
                .filter(value -> value >= 0 && value < 2e9 && value % 1e9 <= MAX_B_VALUE)
                .map(value -> new Element.Value(
                        tag, Vr.IS, String.valueOf(Math.round(value)).getBytes(US_ASCII)));
    }
}
