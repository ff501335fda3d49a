package org.biolattice.volume.series;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.Limits;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;
import org.biolattice.text.Labelled;

/** A quantity by which frames at one position can be told apart and ordered, most trusted first. */
public enum FrameKey implements Labelled {
    TEMPORAL_POSITION(Tag.TEMPORAL_POSITION_INDEX, Tag.TEMPORAL_POSITION_IDENTIFIER),
    ACQUISITION_TIME(Tag.FRAME_ACQUISITION_DATE_TIME, Tag.ACQUISITION_TIME, Tag.ACQUISITION_DATE_TIME),
    TRIGGER_TIME(Tag.TRIGGER_TIME, Tag.NOMINAL_CARDIAC_TRIGGER_DELAY_TIME),
    ECHO_TIME(Tag.EFFECTIVE_ECHO_TIME, Tag.ECHO_TIME),
    FLIP_ANGLE(Tag.FLIP_ANGLE),
    B_VALUE(Tag.DIFFUSION_B_VALUE),
    CONTENT_TIME(Tag.CONTENT_TIME),
    ACQUISITION_NUMBER(Tag.ACQUISITION_NUMBER),
    /** Instance number, then frame number. */
    INSTANCE_NUMBER(Tag.INSTANCE_NUMBER);

    /** The keys that tell time, most trusted first. */
    public static final List<FrameKey> CLOCKS = List.of(ACQUISITION_TIME, TRIGGER_TIME, CONTENT_TIME);

    private static final double DAY_SECONDS = 86_400;
    private static final Pattern TIME = Pattern.compile("(\\d\\d):?(\\d\\d)?:?(\\d\\d(?:\\.\\d+)?)?(?:[+-]\\d{4})?");

    @SuppressWarnings("ImmutableEnumChecker")
    private final int[] tags;

    FrameKey(int... tags) {
        this.tags = tags;
    }

    /** NaN if the frame does not have it. Times are seconds since midnight, and trigger times milliseconds. */
    public double of(Frame frame) {
        DataSet attributes = frame.attributes();
        for (int tag : tags) {
            double value = isClock() ? secondsOfDay(attributes, tag) : attributes.number(tag, Double.NaN);
            if (!Double.isNaN(value)) {
                return this == INSTANCE_NUMBER ? value + (double) frame.index() / Limits.FRAMES : value;
            }
        }
        return switch (this) {
            case B_VALUE -> BValue.ofVendor(attributes);
            case INSTANCE_NUMBER -> frame.isOfMultiFrameObject() ? (double) frame.index() / Limits.FRAMES : Double.NaN;
            default -> Double.NaN;
        };
    }

    /** How much greater one value is than another. Clocks wrap at midnight, since anonymised dates cannot be trusted. */
    public double difference(double value, double reference) {
        return isClock() ? Math.IEEEremainder(value - reference, DAY_SECONDS) : value - reference;
    }

    /** For one of the {@link #CLOCKS}. */
    public double secondsBetween(double earlier, double later) {
        return difference(later, earlier) / (this == TRIGGER_TIME ? 1000 : 1);
    }

    /** Reads a TM, or the time in a DT; NaN if there is none. */
    public static double secondsOfDay(DataSet attributes, int tag) {
        String text = attributes.text(tag);
        boolean withDate = attributes.element(tag) instanceof Element.Value value && value.vr() == Vr.DT;
        Matcher time = TIME.matcher(withDate ? text.substring(Math.min(8, text.length())) : text);
        if (!time.matches()) {
            return Double.NaN;
        }
        IntToDoubleFunction part = group -> time.group(group) == null ? 0 : Double.parseDouble(time.group(group));
        return 3600 * part.applyAsDouble(1) + 60 * part.applyAsDouble(2) + part.applyAsDouble(3);
    }

    private boolean isClock() {
        return this == ACQUISITION_TIME || this == CONTENT_TIME;
    }
}
