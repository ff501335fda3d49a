package org.biolattice.dicom;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/**
 * A DICOM object on disk or in a zip (PS3.10), with or without preamble and meta information.
 *
 * @param header every attribute, with bulk data located but not loaded
 * @param dataSetOffset where the data set begins in the file
 */
public record DicomFile(Path path, TransferSyntax syntax, DataSet header, long dataSetOffset) {
    private static final int PREAMBLE_BYTES = 128;
    private static final int CHUNK_BYTES = 1 << 18;
    private static final byte[] MAGIC = "DICM".getBytes(US_ASCII);

    /** Parses the whole file, so a file that opens is structurally sound. */
    public static DicomFile open(Path path) throws IOException {
        try (var in = new ByteInput(Files.newInputStream(path))) {
            if (!looksLikeDicom(in)) {
                throw new DicomException("not a DICOM file");
            }
            return read(path, in);
        }
    }

    /** Takes the file's bytes from their start. */
    static DicomFile read(Path path, ByteInput in) throws IOException {
        skipPreamble(in);
        TransferSyntax syntax = actualSyntax(DataSetReader.readMeta(in).text(Tag.TRANSFER_SYNTAX_UID), in);
        long offset = in.position();
        try (InputStream dataSet = inflated(in, syntax)) {
            return new DicomFile(
                    path, syntax, DataSetReader.read(dataSet, syntax, DataSetReader.BulkData.LOCATE), offset);
        }
    }

    /** Parses a data set that another format carries, with or without a file's preamble and meta information. */
    public static DataSet parse(byte[] bytes) throws IOException {
        var in = new ByteInput(new ByteArrayInputStream(bytes));
        skipPreamble(in);
        TransferSyntax syntax = actualSyntax(DataSetReader.readMeta(in).text(Tag.TRANSFER_SYNTAX_UID), in);
        try (InputStream dataSet = inflated(in, syntax)) {
            return DataSetReader.read(dataSet, syntax, DataSetReader.BulkData.LOCATE);
        }
    }

    /** Whether the first bytes are those of a DICOM object, sound or not. */
    public static boolean looksLikeDicom(Path path) throws IOException {
        try (var in = new ByteInput(Files.newInputStream(path))) {
            return looksLikeDicom(in);
        }
    }

    static boolean looksLikeDicom(ByteInput in) throws IOException {
        return hasMagic(in, PREAMBLE_BYTES) || hasMagic(in, 0) || startsWithEarlyElement(in);
    }

    /** Writes a complete file in explicit little endian. */
    public static void write(DataSet dataSet, OutputStream out) throws IOException {
        var buffered = new BufferedOutputStream(out, 1 << 16);
        TransferSyntax syntax = TransferSyntax.EXPLICIT_LITTLE_ENDIAN;
        buffered.write(fileHeader(dataSet.text(Tag.SOP_CLASS_UID), dataSet.text(Tag.SOP_INSTANCE_UID), syntax));
        DataSetWriter.write(dataSet, syntax, buffered);
        buffered.flush();
    }

    public static void write(DataSet dataSet, Path path) throws IOException {
        try (OutputStream out = Files.newOutputStream(path)) {
            write(dataSet, out);
        }
    }

    /** The preamble and meta information that turn a bare data set into a file. */
    public static byte[] fileHeader(String sopClassUid, String sopInstanceUid, TransferSyntax syntax)
            throws IOException {
        DataSet meta = DataSet.builder()
                .bytes(Tag.FILE_META_INFORMATION_VERSION, Vr.OB, new byte[] {0, 1})
                .text(Tag.MEDIA_STORAGE_SOP_CLASS_UID, sopClassUid)
                .text(Tag.MEDIA_STORAGE_SOP_INSTANCE_UID, sopInstanceUid)
                .text(Tag.TRANSFER_SYNTAX_UID, syntax.uid())
                .text(Tag.IMPLEMENTATION_CLASS_UID, Uids.IMPLEMENTATION_CLASS)
                .text(Tag.IMPLEMENTATION_VERSION_NAME, Uids.IMPLEMENTATION_VERSION)
                .build();
        var out = new ByteArrayOutputStream();
        out.write(new byte[PREAMBLE_BYTES]);
        out.write(MAGIC);
        DataSetWriter.writeGroup(2, meta, TransferSyntax.EXPLICIT_LITTLE_ENDIAN, out);
        return out.toByteArray();
    }

    public String sopClassUid() {
        return header.text(Tag.SOP_CLASS_UID);
    }

    public String sopInstanceUid() {
        return header.text(Tag.SOP_INSTANCE_UID);
    }

    public String seriesInstanceUid() {
        return header.text(Tag.SERIES_INSTANCE_UID);
    }

    public String studyInstanceUid() {
        return header.text(Tag.STUDY_INSTANCE_UID);
    }

    /** Writes the data set unchanged, after a preamble and meta information that are sure to be right. */
    public void writeWithMeta(OutputStream out) throws IOException {
        out.write(fileHeader(sopClassUid(), sopInstanceUid(), syntax));
        try (InputStream dataSet = openStored()) {
            dataSet.transferTo(out);
        }
    }

    /** Writes a complete file of other attributes, whose bulk data are this file's. Compressed pixels stay as they are. */
    public void writeWith(DataSet attributes, OutputStream out) throws IOException {
        TransferSyntax plain =
                syntax.isExplicitVr() ? TransferSyntax.EXPLICIT_LITTLE_ENDIAN : TransferSyntax.IMPLICIT_LITTLE_ENDIAN;
        out.write(fileHeader(
                attributes.text(Tag.SOP_CLASS_UID),
                attributes.text(Tag.SOP_INSTANCE_UID),
                syntax.isNative() ? plain : syntax));
        if (!(attributes.element(Tag.PIXEL_DATA) instanceof Element.Fragments pixels)) {
            DataSetWriter.write(attributes, this::copyValue, plain, out);
            return;
        }
        DataSet.Builder before = DataSet.builder();
        attributes.elements().stream()
                .takeWhile(element -> element.tag() != Tag.PIXEL_DATA)
                .forEach(before::add);
        DataSetWriter.write(before.build(), this::copyValue, plain, out);
        try (ByteInput in = openInflated()) {
            DataSetWriter.writeFragments(
                    pixels,
                    (fragment, sink) -> {
                        in.discard(fragment.extent().offset() - in.position());
                        copy(in, fragment, sink);
                    },
                    out);
        }
    }

    /** The data set's bytes exactly as stored. */
    public InputStream openStored() throws IOException {
        var in = new ByteInput(Files.newInputStream(path));
        try {
            in.discard(dataSetOffset);
            return in;
        } catch (IOException e) {
            in.close();
            throw e;
        }
    }

    /** The bytes that an {@link Element.Extent} counts in. */
    public ByteInput openInflated() throws IOException {
        return new ByteInput(inflated(openStored(), syntax));
    }

    /** Copies a value that the header only locates, in little endian. */
    public void copyValue(Element.Bulk value, OutputStream out) throws IOException {
        try (ByteInput in = openInflated()) {
            in.discard(value.extent().offset());
            copy(in, value, out);
        }
    }

    private void copy(ByteInput in, Element.Bulk value, OutputStream out) throws IOException {
        for (long left = value.extent().length(); left > 0; left -= CHUNK_BYTES) {
            byte[] chunk = in.bytes((int) Math.min(left, CHUNK_BYTES));
            out.write(
                    syntax.isBigEndian()
                            ? DataSetReader.reverseWords(chunk, value.vr().wordBytes())
                            : chunk);
        }
    }

    /** Every attribute, with uncompressed bulk data in memory. */
    public DataSet load() throws IOException {
        try (InputStream in = openInflated()) {
            return DataSetReader.read(in, syntax, DataSetReader.BulkData.LOAD);
        }
    }

    private static InputStream inflated(InputStream in, TransferSyntax syntax) {
        if (!syntax.equals(TransferSyntax.DEFLATED)) {
            return in;
        }
        return new InflaterInputStream(in, new Inflater(true), 8192) {
            @Override
            public void close() throws IOException {
                inf.end();
                super.close();
            }
        };
    }

    /** Believes the bytes over the label where the two disagree about explicit VR. */
    private static TransferSyntax actualSyntax(String declaredUid, ByteInput in) throws IOException {
        var declared = new TransferSyntax(declaredUid);
        if (!declaredUid.isEmpty() && !declared.isParsable()) {
            throw new DicomException(
                    "unknown transfer syntax " + (Uids.isWellFormed(declaredUid) ? declaredUid : "that is not a UID"));
        }
        if (!declaredUid.isEmpty()
                && declared.isExplicitVr()
                && !declared.equals(TransferSyntax.EXPLICIT_LITTLE_ENDIAN)) {
            return declared;
        }
        if (!DataSetReader.startsWithExplicitVr(in)) {
            return TransferSyntax.IMPLICIT_LITTLE_ENDIAN;
        }
        return in.peek(0) == 0 && in.peek(1) != 0
                ? TransferSyntax.EXPLICIT_BIG_ENDIAN
                : TransferSyntax.EXPLICIT_LITTLE_ENDIAN;
    }

    private static void skipPreamble(ByteInput in) throws IOException {
        int length = hasMagic(in, PREAMBLE_BYTES) ? PREAMBLE_BYTES + MAGIC.length : hasMagic(in, 0) ? MAGIC.length : 0;
        in.discard(length);
    }

    private static boolean hasMagic(ByteInput in, int offset) throws IOException {
        for (int i = 0; i < MAGIC.length; i++) {
            if (in.peek(offset + i) != MAGIC[i]) {
                return false;
            }
        }
        return true;
    }

    /** Without a preamble, an object starts with a short element low in group 0002 or 0008. */
    private static boolean startsWithEarlyElement(ByteInput in) throws IOException {
        boolean explicitVr = DataSetReader.startsWithExplicitVr(in);
        boolean littleEndian = (in.peek(0) == 2 || in.peek(0) == 8) && in.peek(1) == 0 && in.peek(3) == 0;
        boolean bigEndian = in.peek(0) == 0 && in.peek(1) == 8 && in.peek(2) == 0;
        return explicitVr
                ? littleEndian || bigEndian
                : littleEndian && in.peek(5) == 0 && in.peek(6) == 0 && in.peek(7) == 0;
    }
}
