package org.biolattice.dicom.net;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.SocketTimeoutException;
import org.biolattice.text.Causes;

/** Frames and unframes PDUs (PS3.8 section 9.3). P-DATA is streamed, so its size costs no memory. */
final class PduStream {
    static final int REJECT = 3;
    static final int DATA = 4;
    static final int RELEASE_REQUEST = 5;
    static final int RELEASE_RESPONSE = 6;
    static final int ABORT = 7;

    /** What we announce, and the most that we send at once. Longer P-DATA is read all the same. */
    static final int MAX_PDU_BYTES = 1 << 18;

    private static final int LONGEST_CONTROL_PDU = 1 << 20;
    private static final int FRAGMENT_HEADER_BYTES = 6;

    /** A PDU; for P-DATA the body is empty, and is read through {@link #nextFragment}. */
    record Pdu(int type, byte[] body) {}

    /** The header of a presentation data value. */
    record Fragment(int contextId, boolean command, boolean last, long length) {}

    private final DataInputStream in;
    private final DataOutputStream out;
    private long dataLeft;

    PduStream(InputStream in, OutputStream out) {
        this.in = new DataInputStream(in);
        this.out = new DataOutputStream(out);
    }

    /** Within a P-DATA that has fragments left, returns that P-DATA again. An abort is thrown. */
    Pdu next() throws AssociationException {
        try {
            while (dataLeft == 0) {
                int type = in.readUnsignedShort() >> 8;
                if (type < Negotiation.REQUEST || type > ABORT) {
                    throw new AssociationException("the peer does not speak DICOM: it sent PDU type " + type);
                }
                long length = Integer.toUnsignedLong(in.readInt());
                if (type != DATA) {
                    return controlPdu(type, length);
                }
                dataLeft = length;
            }
            return new Pdu(DATA, new byte[0]);
        } catch (IOException e) {
            throw broken(e);
        }
    }

    /** Whether the peer has sent something that can be read without waiting. */
    boolean hasIncoming() throws AssociationException {
        try {
            return in.available() > 0;
        } catch (IOException e) {
            throw broken(e);
        }
    }

    Fragment nextFragment() throws AssociationException {
        Pdu pdu = next();
        if (pdu.type() != DATA) {
            throw new AssociationException("the peer sent PDU type " + pdu.type() + " in the middle of a message");
        }
        try {
            long length = Integer.toUnsignedLong(in.readInt());
            if (length < 2 || length + 4 > dataLeft) {
                throw new AssociationException("the peer sent a fragment that does not fit its PDU");
            }
            dataLeft -= length + 4;
            int contextId = in.readUnsignedByte();
            int flags = in.readUnsignedByte();
            return new Fragment(contextId, (flags & 1) != 0, (flags & 2) != 0, length - 2);
        } catch (IOException e) {
            throw broken(e);
        }
    }

    /** Reads at least one byte of the current fragment. */
    int readFragmentBytes(byte[] target, int offset, int length) throws AssociationException {
        try {
            int count = in.read(target, offset, length);
            if (count < 0) {
                throw new EOFException();
            }
            return count;
        } catch (IOException e) {
            throw broken(e);
        }
    }

    void write(int type, byte[] body) throws AssociationException {
        try {
            out.writeShort(type << 8);
            out.writeInt(body.length);
            out.write(body);
            out.flush();
        } catch (IOException e) {
            throw broken(e);
        }
    }

    /** The most bytes that one fragment may carry to a peer with this limit; even, as some peers insist. */
    static int fragmentCapacity(long peerMaxPduBytes) {
        long limit = peerMaxPduBytes == 0 ? MAX_PDU_BYTES : Math.min(peerMaxPduBytes, MAX_PDU_BYTES);
        return (int) Math.max(2, (limit - FRAGMENT_HEADER_BYTES) & ~1L);
    }

    void writeFragment(Fragment fragment, byte[] bytes) throws AssociationException {
        try {
            out.writeShort(DATA << 8);
            out.writeInt((int) fragment.length() + FRAGMENT_HEADER_BYTES);
            out.writeInt((int) fragment.length() + 2);
            out.writeByte(fragment.contextId());
            out.writeByte((fragment.command() ? 1 : 0) | (fragment.last() ? 2 : 0));
            out.write(bytes, 0, (int) fragment.length());
            if (fragment.last()) {
                out.flush();
            }
        } catch (IOException e) {
            throw broken(e);
        }
    }

    private Pdu controlPdu(int type, long length) throws IOException {
        if (type == ABORT) {
            throw new AssociationException("the peer aborted the association");
        }
        if (length < 4 || length > LONGEST_CONTROL_PDU) {
            throw new AssociationException(
                    "the peer sent a PDU of type %d with an impossible length of %d".formatted(type, length));
        }
        byte[] body = new byte[(int) length];
        in.readFully(body);
        return new Pdu(type, body);
    }

    private static AssociationException broken(IOException cause) {
        if (cause instanceof AssociationException known) {
            return known;
        }
        String what = cause instanceof SocketTimeoutException
                ? "the peer timed out"
                : cause instanceof EOFException
                        ? "the peer closed the connection"
                        : "the connection failed: " + Causes.describe(cause);
        return new AssociationException(what, cause);
    }
}
