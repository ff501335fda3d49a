package org.biolattice.dicom.pixels;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.Limits;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;

/** Pixels and whole objects in explicit little endian, whatever they are stored in. */
public final class Uncompressed {
    private Uncompressed() {}

    /** Whether {@link #dataSet} can rewrite the object, going by its header. */
    public static boolean isPossible(DicomFile file) {
        try (var reader = new FrameReader(file)) {
            return reader.canDecode();
        } catch (IOException noUsablePixels) {
            return !(PixelFormat.pixelElement(file.header()) instanceof Element.Fragments);
        }
    }

    /** The whole object in memory, ready for {@link DataSetWriter}. */
    public static DataSet dataSet(DicomFile file) throws IOException {
        DataSet loaded = file.load();
        if (!(loaded.element(Tag.PIXEL_DATA) instanceof Element.Fragments)) {
            return loaded;
        }
        try (var reader = new FrameReader(file)) {
            PixelFormat format = reader.format();
            if ((double) format.samplesPerFrame() * format.frames() * format.bitsAllocated() / 8
                    > (double) Limits.HEADER_BYTES) {
                throw new DicomException("decompressed, the object is past the limit of " + (Limits.HEADER_BYTES >> 20)
                        + " MiB in memory");
            }
            var pixels = new ByteArrayOutputStream();
            for (int frame = 0; frame < format.frames(); frame++) {
                pixels.write(frame(reader, frame));
            }
            DataSet.Builder plain = loaded.toBuilder()
                    .remove(Tag.EXTENDED_OFFSET_TABLE, Tag.EXTENDED_OFFSET_TABLE_LENGTHS)
                    .bytes(Tag.PIXEL_DATA, format.bitsAllocated() > 8 ? Vr.OW : Vr.OB, pixels.toByteArray());
            if (format.samplesPerPixel() > 1) {
                plain.numbers(Tag.PLANAR_CONFIGURATION, 0);
            }
            return (file.syntax().mayBeLossy() && !loaded.contains(Tag.LOSSY_IMAGE_COMPRESSION)
                            ? plain.text(Tag.LOSSY_IMAGE_COMPRESSION, "01")
                            : plain)
                    .build();
        }
    }

    /** One frame, starting on a byte even if its pixels are single bits. */
    public static byte[] frame(FrameReader reader, int frame) throws IOException {
        PixelFormat format = reader.format();
        double[] values = reader.read(frame);
        ByteBuffer bytes = ByteBuffer.allocate((int) (((long) values.length * format.bitsAllocated() + 7) / 8))
                .order(ByteOrder.LITTLE_ENDIAN);
        int shift = format.highBit() + 1 - format.bitsStored();
        for (int i = 0; i < values.length; i++) {
            int word = (int) (long) values[i] << shift;
            switch (format.bitsAllocated()) {
                case 1 -> bytes.put(i / 8, (byte) (bytes.get(i / 8) | word << (i % 8)));
                case 8 -> bytes.put((byte) word);
                case 16 -> bytes.putShort((short) word);
                case 32 -> bytes.putInt(format.floating() ? Float.floatToRawIntBits((float) values[i]) : word);
                default -> bytes.putDouble(values[i]);
            }
        }
        return bytes.array();
    }
}
