package org.biolattice.dicom;

import java.util.List;

/** One attribute of a data set. */
public sealed interface Element {
    int tag();

    Vr vr();

    /** A value in memory. Numbers are little endian, whatever the source was. */
    record Value(int tag, Vr vr, byte[] bytes) implements Element {}

    record Sequence(int tag, List<DataSet> items) implements Element {
        public Sequence {
            items = List.copyOf(items);
        }

        @Override
        public Vr vr() {
            return Vr.SQ;
        }
    }

    /** A large value left in its source. */
    record Bulk(int tag, Vr vr, Extent extent) implements Element {}

    /** Encapsulated pixel data left in its source; the first fragment is the basic offset table. */
    record Fragments(int tag, List<Extent> fragments) implements Element {
        @Override
        public Vr vr() {
            return Vr.OB;
        }
    }

    /** A run of bytes, counted from the start of the (inflated) data set. */
    record Extent(long offset, long length) {}
}
