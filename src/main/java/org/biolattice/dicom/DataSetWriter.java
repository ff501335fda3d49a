package org.biolattice.dicom;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes a data set in little endian, with explicit or implicit VR and defined lengths. */
public final class DataSetWriter {
    private static final int LONGEST_SHORT_VALUE = 0xFFFE;

    private final OutputStream out;
    private final boolean explicitVr;

    private final @Nullable StoredValues stored;

    /** Gives the values that a data set only locates, in little endian. */
    public interface StoredValues {
        void write(Element.Bulk value, OutputStream out) throws IOException;
    }

    private DataSetWriter(OutputStream out, boolean explicitVr, @Nullable StoredValues stored) {
        this.stored = stored;
        this.out = out;
        this.explicitVr = explicitVr;
    }

    /** Group lengths are left out, since a change of encoding falsifies them. */
    public static void write(DataSet dataSet, TransferSyntax syntax, OutputStream out) throws IOException {
        write(dataSet, null, syntax, out);
    }

    public static void write(DataSet dataSet, @Nullable StoredValues stored, TransferSyntax syntax, OutputStream out)
            throws IOException {
        if (!syntax.isWritable()) {
            throw new IllegalArgumentException("cannot write transfer syntax " + syntax.uid());
        }
        new DataSetWriter(out, syntax.isExplicitVr(), stored).writeElements(dataSet);
    }

    /** Writes the elements of one group after their group length, as commands and file meta information need. */
    public static void writeGroup(int group, DataSet dataSet, TransferSyntax syntax, OutputStream out)
            throws IOException {
        var writer = new DataSetWriter(out, syntax.isExplicitVr(), null);
        writer.writeHeader(group << 16, Vr.UL, 4);
        writer.writeInteger(writer.length(dataSet), 4);
        writer.writeElements(dataSet);
    }

    /** Encapsulated pixel data, which only explicit VR has. */
    static void writeFragments(Element.Fragments pixels, StoredValues stored, OutputStream out) throws IOException {
        var writer = new DataSetWriter(out, true, stored);
        writer.writeHeader(pixels.tag(), pixels.vr(), DataSetReader.UNDEFINED_LENGTH);
        for (Element.Extent fragment : pixels.fragments()) {
            writer.writeInteger(Integer.rotateLeft(DataSetReader.ITEM, 16), 4);
            writer.writeInteger(fragment.length(), 4);
            stored.write(new Element.Bulk(pixels.tag(), pixels.vr(), fragment), out);
        }
        writer.writeInteger(Integer.rotateLeft(DataSetReader.SEQUENCE_END, 16), 4);
        writer.writeInteger(0, 4);
    }

    private void writeElements(DataSet dataSet) throws IOException {
        for (Element element : written(dataSet)) {
            writeHeader(element.tag(), element.vr(), valueLength(element));
            if (element instanceof Element.Value value) {
                out.write(value.bytes());
                if (value.bytes().length % 2 == 1) {
                    out.write(value.vr().padding());
                }
            }
            if (element instanceof Element.Bulk bulk) {
                requireNonNull(stored).write(bulk, out);
                out.write(new byte[(int) (bulk.extent().length() % 2)]);
            }
            for (DataSet item : dataSet.items(element.tag())) {
                writeInteger(Integer.rotateLeft(DataSetReader.ITEM, 16), 4);
                writeInteger(length(item), 4);
                writeElements(item);
            }
        }
    }

    private void writeHeader(int tag, Vr vr, long length) throws IOException {
        writeInteger(Integer.rotateLeft(tag, 16), 4);
        if (explicitVr) {
            Vr fitting = vr.hasLongLength() || length <= LONGEST_SHORT_VALUE ? vr : Vr.UN;
            out.write(fitting.name().getBytes(US_ASCII));
            writeInteger(fitting.hasLongLength() ? 0 : length, 2);
            if (!fitting.hasLongLength()) {
                return;
            }
        }
        writeInteger(length, 4);
    }

    private void writeInteger(long value, int bytes) throws IOException {
        for (int i = 0; i < bytes; i++) {
            out.write((int) (value >> (8 * i)));
        }
    }

    private long length(DataSet dataSet) throws DicomException {
        long total = 0;
        for (Element element : written(dataSet)) {
            long length = valueLength(element);
            total += length + (explicitVr && (element.vr().hasLongLength() || length > LONGEST_SHORT_VALUE) ? 12 : 8);
        }
        return total;
    }

    private long valueLength(Element element) throws DicomException {
        if (element instanceof Element.Value value) {
            return (long) value.bytes().length + value.bytes().length % 2;
        }
        if (element instanceof Element.Bulk bulk && stored != null) {
            return bulk.extent().length() + bulk.extent().length() % 2;
        }
        if (!(element instanceof Element.Sequence sequence)) {
            throw new DicomException(
                    "cannot rewrite " + Tag.describe(element.tag()) + ": its value is compressed or not loaded");
        }
        long total = 0;
        for (DataSet item : sequence.items()) {
            total += 8 + length(item);
        }
        return total;
    }

    private static List<Element> written(DataSet dataSet) {
        return dataSet.elements().stream()
                .filter(element -> (element.tag() & 0xFFFF) != 0)
                .toList();
    }
}
