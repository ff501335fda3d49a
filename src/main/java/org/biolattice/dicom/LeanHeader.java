package org.biolattice.dicom;

import java.util.Set;

/** Bounds what a header holds in memory, for whoever keeps many. The file still has everything. */
public final class LeanHeader {
    private static final long ORDINARY_BYTES = 256 << 10;
    private static final long SMALL_BYTES = 1 << 10;
    private static final int OVERHEAD_BYTES = 80;

    /** Geometry and drawings lie in these, however long they are. */
    private static final Set<Integer> NEEDED_SEQUENCES = Set.of(
            Tag.SHARED_FUNCTIONAL_GROUPS_SEQUENCE,
            Tag.PER_FRAME_FUNCTIONAL_GROUPS_SEQUENCE,
            Tag.CONTENT_SEQUENCE,
            Tag.SEGMENT_SEQUENCE,
            Tag.REFERENCED_SERIES_SEQUENCE);

    /** Philips keeps the scale of its signal here. */
    private static final int SCALE_GROUP = 0x2005;

    private LeanHeader() {}

    /** An ordinary header as it is, and a huge one without its long values and its private ones. */
    public static DicomFile of(DicomFile file) {
        return bytesOf(file.header()) <= ORDINARY_BYTES ? file : with(file, pruned(file.header()));
    }

    /** Just the small attributes of the top level: enough to index, answer for or send the object. */
    public static DicomFile outline(DicomFile file) {
        DataSet.Builder kept = DataSet.builder();
        file.header().elements().stream()
                .filter(element -> !Tag.isPrivate(element.tag()) && isSmall(element))
                .forEach(kept::add);
        return with(file, kept.build());
    }

    private static DataSet pruned(DataSet dataSet) {
        DataSet.Builder kept = DataSet.builder(dataSet.characterSet());
        for (Element element : dataSet.elements()) {
            if (Tag.isPrivate(element.tag()) && Tag.group(element.tag()) != SCALE_GROUP) {
                continue;
            }
            if (isSmall(element) || element.tag() == Tag.GRAPHIC_DATA) {
                kept.add(element);
            } else if (element instanceof Element.Sequence sequence
                    && (NEEDED_SEQUENCES.contains(element.tag()) || bytesOf(element) <= ORDINARY_BYTES)) {
                kept.items(
                        element.tag(),
                        sequence.items().stream().map(LeanHeader::pruned).toList());
            }
        }
        return kept.build();
    }

    private static boolean isSmall(Element element) {
        return bytesOf(element) <= SMALL_BYTES;
    }

    private static long bytesOf(DataSet dataSet) {
        long bytes = 0;
        for (Element element : dataSet.elements()) {
            bytes += bytesOf(element);
        }
        return bytes;
    }

    private static long bytesOf(Element element) {
        return OVERHEAD_BYTES
                + (element instanceof Element.Value value
                        ? value.bytes().length
                        : element instanceof Element.Sequence sequence
                                ? sequence.items().stream()
                                        .mapToLong(item -> OVERHEAD_BYTES + bytesOf(item))
                                        .sum()
                                : 0);
    }

    private static DicomFile with(DicomFile file, DataSet header) {
        return new DicomFile(file.path(), file.syntax(), header, file.dataSetOffset());
    }
}
