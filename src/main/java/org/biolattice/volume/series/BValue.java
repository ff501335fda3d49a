package org.biolattice.volume.series;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;

/** A frame's diffusion weighting in s/mm², wherever its vendor keeps it. */
final class BValue {

    /** Siemens writes *ep_b800t, *re_b50t or *ep_b1000#3. A map's name has two values, as in *ep_b50_800. */
    private static final Pattern IN_NAME = Pattern.compile(".*[a-z]_b(\\d{1,5})(?:[a-z#].*)?");

    private BValue() {}

    /** NaN if the frame does not say. */
    static double ofVendor(DataSet image) {
        Matcher name = IN_NAME.matcher(image.text(Tag.SEQUENCE_NAME));
        int philips = tagOf(image, 0x2001, "Philips Imaging DD 001", 0x03);
        return DoubleStream.of(
                        image.number(tagOf(image, 0x0019, "SIEMENS MR HEADER", 0x0C), Double.NaN),
                        // GE adds 10^9 to the value in some releases.
                        image.number(tagOf(image, 0x0043, "GEMS_PARM_01", 0x39), Double.NaN) % 1e9,
                        SignalScale.number(image, philips),
                        name.matches() ? Double.parseDouble(name.group(1)) : Double.NaN)
                .filter(value -> value >= 0)
                .findFirst()
                .orElse(Double.NaN);
    }

    /** A private element lies in the block that its creator has taken. Without one, this is a tag that no object has. */
    private static int tagOf(DataSet image, int group, String creator, int element) {
        return IntStream.range(0x10, 0x20)
                .filter(block -> image.text(group << 16 | block).equalsIgnoreCase(creator))
                .map(block -> group << 16 | block << 8 | element)
                .findFirst()
                .orElse(-1);
    }
}
