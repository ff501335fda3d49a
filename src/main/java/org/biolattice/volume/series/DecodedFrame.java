package org.biolattice.volume.series;

import java.io.IOException;
import org.biolattice.dicom.pixels.FrameReader;

/** A frame's stored values in two bytes each, kept because decoding it again would take a hundred times as long. */
record DecodedFrame(int columns, int least, char[] aboveLeast) {

    /** For samples of at most 16 bits. */
    static DecodedFrame read(FrameReader reader, int frame) throws IOException {
        double[] stored = reader.read(frame);
        int least = reader.format().signed() ? Short.MIN_VALUE : 0;
        char[] values = new char[stored.length];
        for (int i = 0; i < values.length; i++) {
            values[i] = (char) ((int) stored[i] - least);
        }
        return new DecodedFrame(reader.format().columns(), least, values);
    }

    void copy(FrameReader.Window window, double slope, double intercept, float[] target, int offset) {
        int to = offset;
        for (int y = window.firstRow(); y < window.endRow(); y++) {
            for (int x = window.firstColumn(); x < window.endColumn(); x++) {
                target[to++] = (float) ((aboveLeast[y * columns + x] + least) * slope + intercept);
            }
        }
    }
}
