package org.biolattice.volume.series;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;

/** What turns a frame's stored values into signal that can be compared between series. */
public record SignalScale(double slope, double intercept) {
    private static final int PHILIPS_GROUP = 0x2005;
    private static final String PHILIPS_CREATOR = "Philips MR Imaging DD 001";
    private static final int SCALE_INTERCEPT = 0x0D;
    private static final int SCALE_SLOPE = 0x0E;

    /** Philips rescales each series for display alone, and keeps the true scale in private attributes. */
    public static SignalScale of(Frame frame) {
        List<DataSet> perFrame = frame.file().header().items(Tag.PER_FRAME_FUNCTIONAL_GROUPS_SEQUENCE);
        DataSet groups = frame.index() < perFrame.size() ? perFrame.get(frame.index()) : DataSet.EMPTY;
        return Stream.concat(
                        groups.elements().stream()
                                .filter(group -> Tag.group(group.tag()) == PHILIPS_GROUP)
                                .map(group -> groups.item(group.tag())),
                        Stream.of(frame.attributes()))
                .flatMap(attributes -> philips(attributes, frame).stream())
                .findFirst()
                .orElseGet(() -> new SignalScale(frame.slope(), frame.intercept()));
    }

    private static Optional<SignalScale> philips(DataSet attributes, Frame frame) {
        for (int block = 0x10; block < 0x20; block++) {
            if (attributes.text(PHILIPS_GROUP << 16 | block).equalsIgnoreCase(PHILIPS_CREATOR)) {
                double slope = number(attributes, PHILIPS_GROUP << 16 | block << 8 | SCALE_SLOPE);
                double stated = number(attributes, PHILIPS_GROUP << 16 | block << 8 | SCALE_INTERCEPT);
                double intercept = Double.isFinite(stated) ? stated : -frame.intercept() / frame.slope();
                return slope > 0 && Double.isFinite(slope)
                        ? Optional.of(new SignalScale(1 / slope, 0 - intercept / slope))
                        : Optional.empty();
            }
        }
        return Optional.empty();
    }

    /** An implicit transfer syntax does not say that the value is a float. */
    static double number(DataSet attributes, int tag) {
        return attributes.element(tag) instanceof Element.Value value && value.vr() == Vr.UN
                ? value.bytes().length == Float.BYTES
                        ? ByteBuffer.wrap(value.bytes())
                                .order(ByteOrder.LITTLE_ENDIAN)
                                .getFloat()
                        : Double.NaN
                : attributes.number(tag, Double.NaN);
    }
}
