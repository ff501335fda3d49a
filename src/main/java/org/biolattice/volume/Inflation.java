package org.biolattice.volume;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;

/** Compressed voxels cannot be read a block at a time, so they are unpacked once. */
public final class Inflation {
    /** Deflate cannot expand by more, so a file that claims to is cut short. */
    public static final int GREATEST_FACTOR = 1032;

    private Inflation() {}

    /** Into a file that vanishes on close. A stream that is too short ends in an {@link EOFException}. */
    public static FileChannel toScratch(InputStream inflating, long length) throws IOException {
        FileChannel copy = FileChannel.open(
                Files.createTempFile("biolattice", ".raw"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
        try {
            if (copy.transferFrom(Channels.newChannel(inflating), 0, length) < length) {
                throw new EOFException();
            }
            // Reaching the end is what makes the checksum be compared.
            inflating.readNBytes(1 << 16);
            return copy;
        } catch (IOException e) {
            copy.close();
            throw e;
        }
    }
}
