package org.biolattice.dicom;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipException;

/** Parses one data set from a stream (PS3.5 section 7), within {@link Limits}. */
public final class DataSetReader {
    static final int ITEM = 0xFFFE_E000;
    private static final int ITEM_END = 0xFFFE_E00D;
    static final int SEQUENCE_END = 0xFFFE_E0DD;
    static final long UNDEFINED_LENGTH = 0xFFFF_FFFFL;
    private static final int BULK_BYTES = 512;
    private static final int ELEMENT_OVERHEAD_BYTES = 80;

    /** What to do with pixel data and other large opaque values. */
    public enum BulkData {
        LOAD,
        /** Check that they are whole and note where they lie. */
        LOCATE
    }

    private record Encoding(boolean explicitVr, boolean bigEndian) {
        static final Encoding IMPLICIT = new Encoding(false, false);
    }

    private final ByteInput in;
    private final BulkData bulkData;
    private long heldBytes;
    private int currentTag;
    private int depth;

    private DataSetReader(ByteInput in, BulkData bulkData) {
        this.in = in;
        this.bulkData = bulkData;
    }

    /** Reads to the end of the stream, which must already be inflated. */
    public static DataSet read(InputStream stream, TransferSyntax syntax, BulkData bulkData) throws IOException {
        var reader = new DataSetReader(new ByteInput(stream), bulkData);
        return reader.readWhile(new Encoding(syntax.isExplicitVr(), syntax.isBigEndian()), false);
    }

    /** Reads group 0002 and no further; its group length is too often wrong to rely on. */
    static DataSet readMeta(ByteInput in) throws IOException {
        return new DataSetReader(in, BulkData.LOCATE).readWhile(new Encoding(startsWithExplicitVr(in), false), true);
    }

    static boolean startsWithExplicitVr(ByteInput in) throws IOException {
        return Vr.fromLetters(in.peek(4), in.peek(5)) != null;
    }

    private DataSet readWhile(Encoding encoding, boolean metaOnly) throws IOException {
        DataSet.Builder builder = DataSet.builder();
        try {
            while (metaOnly ? in.peek(0) == 2 && in.peek(1) == 0 : !atEnd()) {
                builder.add(readElement(readTag(encoding), encoding, builder.characterSet()));
            }
        } catch (EOFException e) {
            String what = isPixelData(currentTag) ? "pixel data" : "data set";
            throw new DicomException(what + " truncated: it ends inside " + Tag.describe(currentTag), e);
        } catch (ZipException e) {
            throw new DicomException("deflated data is corrupt: " + e.getMessage(), e);
        }
        return builder.build();
    }

    /** Some writers pad a file with zeros or a stray byte after the last element. */
    private boolean atEnd() throws IOException {
        if (in.position() == 0 || in.peek(0) < 0) {
            return in.peek(0) < 0;
        }
        for (int ahead = 0; ahead < 8; ahead++) {
            if (in.peek(ahead) > 0) {
                return isPixelData(currentTag) && in.peek(7) < 0;
            }
        }
        return true;
    }

    private int readTag(Encoding encoding) throws IOException {
        hold(ELEMENT_OVERHEAD_BYTES);
        return in.unsignedShort(encoding.bigEndian()) << 16 | in.unsignedShort(encoding.bigEndian());
    }

    private Element readElement(int tag, Encoding encoding, CharacterSet characterSet) throws IOException {
        currentTag = tag;
        if (Tag.group(tag) == Tag.group(ITEM)) {
            throw fault("is a delimiter where an element should be");
        }
        Vr vr = encoding.explicitVr() ? readVr() : Vr.UN;
        long length = encoding.explicitVr() && !vr.hasLongLength()
                ? in.unsignedShort(encoding.bigEndian())
                : in.unsignedInt(encoding.bigEndian());
        if (vr == Vr.UN) {
            // The content of UN is implicit little endian, whatever surrounds it (PS3.5 section 6.2.2).
            vr = DataDictionary.vr(tag);
            encoding = Encoding.IMPLICIT;
        }
        if (length == UNDEFINED_LENGTH && isPixelData(tag)) {
            return readFragments(tag, encoding);
        }
        if (vr == Vr.SQ || (vr == Vr.UN && length == UNDEFINED_LENGTH)) {
            return readSequence(tag, length, encoding, characterSet);
        }
        if (length == UNDEFINED_LENGTH) {
            throw fault("has an undefined length but is not a sequence");
        }
        if (bulkData == BulkData.LOCATE && (isPixelData(tag) || (vr.isOpaque() && length > BULK_BYTES))) {
            return new Element.Bulk(tag, vr, skip(length));
        }
        hold(length);
        byte[] bytes = in.bytes((int) length);
        return new Element.Value(tag, vr, encoding.bigEndian() ? reverseWords(bytes, vr.wordBytes()) : bytes);
    }

    private Vr readVr() throws IOException {
        int letters = in.unsignedShort(true);
        Vr vr = Vr.fromLetters(letters >> 8, letters & 0xFF);
        if (vr == null) {
            throw fault("has no valid value representation");
        }
        in.discard(vr.hasLongLength() ? 2 : 0);
        return vr;
    }

    private Element readSequence(int tag, long length, Encoding encoding, CharacterSet characterSet)
            throws IOException {
        if (++depth > Limits.SEQUENCE_DEPTH) {
            throw fault("is nested deeper than the limit of " + Limits.SEQUENCE_DEPTH + " sequences");
        }
        List<DataSet> items = new ArrayList<>();
        long end = endOf(length);
        while (isBefore(end)) {
            int itemTag = readTag(encoding);
            long itemLength = in.unsignedInt(encoding.bigEndian());
            if (itemTag == SEQUENCE_END) {
                break;
            }
            if (itemTag != ITEM) {
                throw fault("is followed by something other than a sequence item");
            }
            items.add(readItem(itemLength, encoding, characterSet));
        }
        depth--;
        currentTag = tag;
        return new Element.Sequence(tag, items);
    }

    private DataSet readItem(long length, Encoding declared, CharacterSet characterSet) throws IOException {
        // Some writers leave the items of a private sequence in implicit VR.
        Encoding encoding = declared.bigEndian() || startsWithExplicitVr(in) ? declared : Encoding.IMPLICIT;
        DataSet.Builder item = DataSet.builder(characterSet);
        long end = endOf(length);
        while (isBefore(end)) {
            int tag = readTag(encoding);
            if (tag == ITEM_END) {
                in.discard(4);
                break;
            }
            item.add(readElement(tag, encoding, item.characterSet()));
        }
        return item.build();
    }

    private Element readFragments(int tag, Encoding encoding) throws IOException {
        List<Element.Extent> fragments = new ArrayList<>();
        while (true) {
            int itemTag = readTag(encoding);
            long length = in.unsignedInt(encoding.bigEndian());
            if (itemTag == SEQUENCE_END) {
                return new Element.Fragments(tag, List.copyOf(fragments));
            }
            if (itemTag != ITEM || length == UNDEFINED_LENGTH) {
                throw fault("holds something other than a fragment");
            }
            fragments.add(skip(length));
        }
    }

    private long endOf(long length) {
        return length == UNDEFINED_LENGTH ? Long.MAX_VALUE : in.position() + length;
    }

    private boolean isBefore(long end) throws DicomException {
        if (in.position() > end) {
            throw fault("runs past the end of the sequence or item that holds it");
        }
        return in.position() < end;
    }

    private Element.Extent skip(long length) throws IOException {
        var extent = new Element.Extent(in.position(), length);
        if (in.position() + length > Limits.OBJECT_BYTES) {
            throw fault("makes the object larger than the limit of " + (Limits.OBJECT_BYTES >> 30) + " GiB");
        }
        in.discard(length);
        return extent;
    }

    private void hold(long bytes) throws DicomException {
        heldBytes += bytes;
        if (heldBytes > Limits.HEADER_BYTES) {
            throw fault(
                    "makes the data set larger than the limit of " + (Limits.HEADER_BYTES >> 20) + " MiB in memory");
        }
    }

    private DicomException fault(String what) {
        return new DicomException(
                "element %s, near byte %d, %s".formatted(Tag.describe(currentTag), in.position(), what));
    }

    private static boolean isPixelData(int tag) {
        return tag == Tag.PIXEL_DATA || tag == Tag.FLOAT_PIXEL_DATA || tag == Tag.DOUBLE_FLOAT_PIXEL_DATA;
    }

    static byte[] reverseWords(byte[] bytes, int wordBytes) {
        for (int word = 0; word + wordBytes <= bytes.length; word += wordBytes) {
            for (int low = word, high = word + wordBytes - 1; low < high; low++, high--) {
                byte swapped = bytes[low];
                bytes[low] = bytes[high];
                bytes[high] = swapped;
            }
        }
        return bytes;
    }
}
