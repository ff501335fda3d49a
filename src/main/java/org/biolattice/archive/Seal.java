package org.biolattice.archive;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.zip.CRC32C;

/**
 * A file's length and checksum, in its DICOM preamble, which means nothing to readers. After a power cut it tells a file
 * that was written whole from one that was not.
 */
final class Seal {

    private static final int PREAMBLE_BYTES = 128;
    private static final byte[] MARK = "Bio-Lattice CRC-32C".getBytes(US_ASCII);
    private static final ThreadLocal<ByteBuffer> CHUNK =
            ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(1 << 16));

    private Seal() {}

    /** Seals the file, and forces it to the disk with one call. */
    static void affix(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            for (ByteBuffer seal = of(channel); seal.hasRemaining(); ) {
                channel.write(seal, seal.position());
            }
            channel.force(false);
        }
    }

    static boolean isIntact(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file)) {
            ByteBuffer expected = of(channel);
            return expected.equals(
                    ByteBuffer.wrap(Channels.newInputStream(channel).readNBytes(expected.remaining())));
        }
    }

    private static ByteBuffer of(FileChannel file) throws IOException {
        var checksum = new CRC32C();
        ByteBuffer chunk = CHUNK.get();
        long size = file.size();
        for (long at = PREAMBLE_BYTES; at < size && file.read(chunk.clear(), at) > 0; at += chunk.limit()) {
            checksum.update(chunk.flip());
        }
        return ByteBuffer.allocate(PREAMBLE_BYTES)
                .put(MARK)
                .putLong(size)
                .putLong(checksum.getValue())
                .flip();
    }
}
