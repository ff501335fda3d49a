package org.biolattice.report.pictures;

import java.awt.image.BufferedImage;
import java.awt.image.DataBufferByte;
import java.io.IOException;
import java.io.OutputStream;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/** One slice as a plain grey picture, pixel for pixel. */
public final class Preview {
    private Preview() {}

    /** The darkest and brightest half percent are clipped. */
    public static void writePng(Volume slice, boolean inverted, OutputStream out) throws IOException {
        Sample values = Sample.of(slice);
        boolean sparse = values.percentile(0.5) == values.percentile(99.5);
        Palette grey = Palette.grey(values.percentile(sparse ? 0 : 0.5), values.percentile(sparse ? 100 : 99.5));
        var image = new BufferedImage(slice.grid().nx(), slice.grid().ny(), BufferedImage.TYPE_BYTE_GRAY);
        byte[] pixels = ((DataBufferByte) image.getRaster().getDataBuffer()).getData();
        for (int i = 0; i < pixels.length; i++) {
            pixels[i] = (byte) (grey.rgb(slice.at(i)) ^ (inverted ? 0xFF : 0));
        }
        Picture.writePng(image, out);
    }
}
