package org.biolattice.dicom;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** A buffered stream that knows its position, can look ahead, and fails when the bytes run out. */
public final class ByteInput extends InputStream {
    private final InputStream source;
    private final byte[] buffer = new byte[8192];
    private int start;
    private int end;
    private long position;

    public ByteInput(InputStream source) {
        this.source = source;
    }

    /** Lets a seekable source pass over pixels that were never read. */
    @Override
    public long skip(long length) throws IOException {
        beginReading();
        int buffered = (int) Math.max(0, Math.min(length, end - start));
        long skipped = buffered > 0 || length <= 0 ? buffered : source.skip(length);
        start += buffered;
        position += skipped;
        return skipped;
    }

    public long position() {
        return position;
    }

    /** The byte this far ahead, or -1 past the end. */
    int peek(int ahead) throws IOException {
        if (start + ahead >= end) {
            System.arraycopy(buffer, start, buffer, 0, end - start);
            end -= start;
            start = 0;
            while (ahead >= end) {
                int count = source.read(buffer, end, buffer.length - end);
                if (count < 0) {
                    return -1;
                }
                end += count;
            }
        }
        return buffer[start + ahead] & 0xFF;
    }

    @Override
    public int read() throws IOException {
        int value = peek(0);
        if (value >= 0) {
            start++;
            position++;
        }
        return value;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        int count;
        if (start == end && length >= buffer.length) {
            count = source.read(target, offset, length);
        } else if (length == 0 || peek(0) >= 0) {
            count = Math.min(length, end - start);
            System.arraycopy(buffer, start, target, offset, count);
            start += count;
        } else {
            count = -1;
        }
        position += Math.max(count, 0);
        return count;
    }

    int unsignedShort(boolean bigEndian) throws IOException {
        if (end - start >= 2) {
            int word = (buffer[start] & 0xFF) << 8 | (buffer[start + 1] & 0xFF);
            start += 2;
            position += 2;
            return bigEndian ? word : Character.reverseBytes((char) word);
        }
        int first = read();
        int second = read();
        if (second < 0) {
            throw new EOFException();
        }
        return bigEndian ? first << 8 | second : second << 8 | first;
    }

    long unsignedInt(boolean bigEndian) throws IOException {
        long first = unsignedShort(bigEndian);
        long second = unsignedShort(bigEndian);
        return bigEndian ? first << 16 | second : second << 16 | first;
    }

    /** Beyond a mebibyte, memory is taken only as bytes really arrive, so a false length costs little. */
    public byte[] bytes(int length) throws IOException {
        byte[] bytes = new byte[Math.min(length, 1 << 20)];
        int filled = 0;
        while (true) {
            filled += readNBytes(bytes, filled, bytes.length - filled);
            if (filled < bytes.length) {
                throw new EOFException();
            }
            if (filled == length) {
                return bytes;
            }
            bytes = Arrays.copyOf(bytes, (int) Math.min(length, 4L * filled));
        }
    }

    public void discard(long length) throws IOException {
        beginReading();
        int buffered = (int) Math.min(length, end - start);
        start += buffered;
        if (length > buffered) {
            // A file may be skipped past its end, so the last byte is read to prove that it is there.
            source.skipNBytes(length - buffered - 1);
            if (source.read() < 0) {
                throw new EOFException();
            }
        }
        position += length;
    }

    /** The JDK's stream of an uncompressed zip entry skips to the wrong place unless something has been read from it. */
    private void beginReading() throws IOException {
        if (position == 0) {
            peek(0);
        }
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
