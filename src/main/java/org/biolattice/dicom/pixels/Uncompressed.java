package org.biolattice.dicom.pixels;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DataSetWriter;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.TransferSyntax;
import org.biolattice.dicom.Vr;

/** An object ready to be written with plain pixels, whatever it is stored in. Large values are streamed from its file. */
public final class Uncompressed implements DataSetWriter.StoredValues {
    /** Up to this size, decoded frames are kept from the trial and need not be decoded again. */
    private static final long KEPT_BYTES = 32 << 20;

    private static final long LONGEST_VALUE = 0xFFFF_FFFEL;

    private final DicomFile file;
    private final DataSet dataSet;
    private final List<byte[]> frames = new ArrayList<>();
    private long pixelBytes;

    private Uncompressed(DicomFile file) throws IOException {
        this.file = file;
        DataSet.Builder plain = withoutCompressedIcons(file.header()).toBuilder();
        if (file.header().element(Tag.PIXEL_DATA) instanceof Element.Fragments) {
            tryDecoding();
            describeDecoded(plain);
        }
        dataSet = plain.build();
    }

    /** Whether the object can be rewritten, going by its header. */
    public static boolean isPossible(DicomFile file) {
        try (var reader = new FrameReader(file)) {
            return reader.canDecode();
        } catch (IOException noUsablePixels) {
            return !(PixelFormat.pixelElement(file.header()) instanceof Element.Fragments);
        }
    }

    /** Tries every frame now, since a failure in the middle of an object would break the transfer. */
    public static Uncompressed of(Path path) throws IOException {
        return new Uncompressed(DicomFile.open(path));
    }

    public void writeDataSet(TransferSyntax syntax, OutputStream out) throws IOException {
        DataSetWriter.write(dataSet, this, syntax, out);
    }

    /** In explicit little endian. */
    public void writeFile(OutputStream out) throws IOException {
        out.write(
                DicomFile.fileHeader(file.sopClassUid(), file.sopInstanceUid(), TransferSyntax.EXPLICIT_LITTLE_ENDIAN));
        writeDataSet(TransferSyntax.EXPLICIT_LITTLE_ENDIAN, out);
    }

    /** Its large values are only located; {@link #write} gives them. */
    public DataSet dataSet() {
        return dataSet;
    }

    @Override
    public void write(Element.Bulk value, OutputStream out) throws IOException {
        if (value.extent().offset() >= 0) {
            file.copyValue(value, out);
        } else if (!frames.isEmpty()) {
            for (byte[] frame : frames) {
                out.write(frame);
            }
        } else {
            try (var reader = new FrameReader(file)) {
                for (int index = 0; index < reader.format().frames(); index++) {
                    out.write(frame(reader, index));
                }
            }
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

    private void tryDecoding() throws IOException {
        try (var reader = new FrameReader(file)) {
            for (int index = 0; index < reader.format().frames(); index++) {
                byte[] frame = frame(reader, index);
                pixelBytes = (long) frame.length * reader.format().frames();
                if (pixelBytes > LONGEST_VALUE) {
                    throw new DicomException("decompressed, the pixels are past DICOM's limit of 4 GiB");
                }
                if (pixelBytes <= KEPT_BYTES) {
                    frames.add(frame);
                }
            }
        }
    }

    /** Decoded pixels lie nowhere in the file, which their offset says. */
    private void describeDecoded(DataSet.Builder plain) throws DicomException {
        PixelFormat format = PixelFormat.of(file.header());
        plain.remove(Tag.EXTENDED_OFFSET_TABLE, Tag.EXTENDED_OFFSET_TABLE_LENGTHS)
                .add(new Element.Bulk(
                        Tag.PIXEL_DATA,
                        format.bitsAllocated() > 8 ? Vr.OW : Vr.OB,
                        new Element.Extent(-1, pixelBytes)));
        if (format.samplesPerPixel() > 1) {
            plain.numbers(Tag.PLANAR_CONFIGURATION, 0)
                    .text(Tag.PHOTOMETRIC_INTERPRETATION, FrameReader.photometricOf(file));
        }
        if (file.syntax().mayBeLossy() && !file.header().contains(Tag.LOSSY_IMAGE_COMPRESSION)) {
            plain.text(Tag.LOSSY_IMAGE_COMPRESSION, "01");
        }
    }

    /** An icon is only a preview, and a plain syntax cannot hold a compressed one. Some vendors keep theirs privately. */
    private static DataSet withoutCompressedIcons(DataSet dataSet) {
        DataSet.Builder kept = dataSet.toBuilder();
        for (Element element : dataSet.elements()) {
            List<DataSet> items = dataSet.items(element.tag());
            if (items.stream().anyMatch(item -> PixelFormat.pixelElement(item) instanceof Element.Fragments)) {
                kept.remove(element.tag());
            } else if (!items.isEmpty()) {
                kept.items(
                        element.tag(),
                        items.stream().map(Uncompressed::withoutCompressedIcons).toList());
            }
        }
        return kept.build();
    }
}
