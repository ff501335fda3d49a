package org.biolattice.dicom;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/** The numbers in an attribute's value. */
final class Numbers {
    private Numbers() {}

    /** None at all, if one of them is malformed. */
    static double[] ofText(List<String> texts) {
        double[] numbers = new double[texts.size()];
        try {
            for (int i = 0; i < numbers.length; i++) {
                // Some exporters write decimal commas.
                numbers[i] = Double.parseDouble(texts.get(i).replace(',', '.'));
                if (!Double.isFinite(numbers[i])) {
                    return new double[0];
                }
            }
            return numbers;
        } catch (NumberFormatException e) {
            return new double[0];
        }
    }

    static double[] ofBinary(Element.Value value) {
        ByteBuffer buffer = ByteBuffer.wrap(value.bytes()).order(ByteOrder.LITTLE_ENDIAN);
        double[] numbers = new double[value.bytes().length / value.vr().wordBytes()];
        for (int i = 0; i < numbers.length; i++) {
            numbers[i] = switch (value.vr()) {
                case SS -> buffer.getShort();
                case SL -> buffer.getInt();
                case UL, OL -> (double) Integer.toUnsignedLong(buffer.getInt());
                case SV, UV, OV -> (double) buffer.getLong();
                case FL, OF -> buffer.getFloat();
                case FD, OD -> buffer.getDouble();
                default -> Short.toUnsignedInt(buffer.getShort());
            };
        }
        return numbers;
    }
}
