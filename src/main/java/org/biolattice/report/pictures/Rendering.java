package org.biolattice.report.pictures;

import java.awt.Dimension;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.awt.image.DataBufferInt;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.IntBinaryOperator;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.pixels.FrameReader;
import org.biolattice.dicom.pixels.PixelFormat;
import org.biolattice.volume.series.Frame;
import org.jspecify.annotations.Nullable;

/**
 * How a stored frame is shown: through a window, and scaled to fit a viewport.
 *
 * @param window centre and width; if absent, the image's own or else its range
 */
public record Rendering(
        double @Nullable [] window, @Nullable Dimension viewport) {

    public BufferedImage render(Frame frame) throws IOException {
        try (var reader = new FrameReader(frame.file())) {
            PixelFormat format = reader.format();
            String photometric = FrameReader.photometricOf(frame.file());
            if (!photometric.startsWith("MONOCHROME")
                    && !(photometric.equals("RGB") && format.samplesPerPixel() == 3)) {
                throw new DicomException("only monochrome and RGB images are rendered");
            }
            double[] values = reader.read(frame.index());
            var image = new BufferedImage(format.columns(), format.rows(), BufferedImage.TYPE_INT_RGB);
            int[] pixels = ((DataBufferInt) image.getRaster().getDataBuffer()).getData();
            if (format.samplesPerPixel() == 1) {
                Arrays.setAll(values, i -> values[i] * frame.slope() + frame.intercept());
                Palette grey = palette(frame.attributes(), values);
                Arrays.setAll(pixels, i -> grey.rgb(values[i]) ^ (photometric.equals("MONOCHROME1") ? 0xFFFFFF : 0));
            } else {
                boolean planes = frame.attributes().integer(Tag.PLANAR_CONFIGURATION, 0) == 1
                        && frame.file().syntax().isNative();
                IntBinaryOperator sample =
                        (i, colour) -> (int) values[planes ? colour * pixels.length + i : 3 * i + colour]
                                >> Math.max(0, format.bitsStored() - 8);
                Arrays.setAll(
                        pixels,
                        i -> sample.applyAsInt(i, 0) << 16 | sample.applyAsInt(i, 1) << 8 | sample.applyAsInt(i, 2));
            }
            return viewport == null ? image : fitted(image, viewport);
        }
    }

    /** The format is "jpeg" or "png"; quality runs from 1 to 100, and matters only for JPEG. */
    public static byte[] encode(BufferedImage image, String format, int quality) throws IOException {
        var bytes = new ByteArrayOutputStream();
        ImageWriter writer = ImageIO.getImageWritersByFormatName(format).next();
        try (var stream = new MemoryCacheImageOutputStream(bytes)) {
            ImageWriteParam settings = writer.getDefaultWriteParam();
            if (format.equals("jpeg")) {
                settings.setCompressionMode(ImageWriteParam.MODE_EXPLICIT);
                settings.setCompressionQuality(quality / 100f);
            }
            writer.setOutput(stream);
            writer.write(null, new IIOImage(image, null, null), settings);
        } finally {
            writer.dispose();
        }
        return bytes.toByteArray();
    }

    private Palette palette(DataSet attributes, double[] values) {
        double centre = window != null ? window[0] : attributes.number(Tag.WINDOW_CENTER, 0);
        double width = window != null ? window[1] : attributes.number(Tag.WINDOW_WIDTH, 0);
        DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
        return width > 0
                ? Palette.grey(centre - width / 2, centre + width / 2)
                : Palette.grey(range.getMin(), range.getMax());
    }

    private static BufferedImage fitted(BufferedImage image, Dimension viewport) {
        double scale = Math.min(viewport.getWidth() / image.getWidth(), viewport.getHeight() / image.getHeight());
        var scaled = new BufferedImage(
                (int) Math.max(1, Math.round(scale * image.getWidth())),
                (int) Math.max(1, Math.round(scale * image.getHeight())),
                BufferedImage.TYPE_INT_RGB);
        Graphics2D graphics = scaled.createGraphics();
        graphics.setRenderingHint(RenderingHints.KEY_INTERPOLATION, RenderingHints.VALUE_INTERPOLATION_BILINEAR);
        graphics.drawImage(image, 0, 0, scaled.getWidth(), scaled.getHeight(), null);
        graphics.dispose();
        return scaled;
    }
}
