package org.biolattice.dicom.net;

import java.io.IOException;
import java.io.InputStream;

/** Joins the fragments of one command or data set into a stream. */
final class MessageInput extends InputStream {
    private final PduStream pdus;
    private final int contextId;
    private final boolean command;
    private long left;
    private boolean last;

    MessageInput(PduStream pdus, boolean command) throws AssociationException {
        PduStream.Fragment first = pdus.nextFragment();
        this.pdus = pdus;
        this.contextId = first.contextId();
        this.command = command;
        begin(first);
    }

    int contextId() {
        return contextId;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        if (length == 0) {
            return 0;
        }
        while (left == 0) {
            if (last) {
                return -1;
            }
            begin(pdus.nextFragment());
        }
        int count = pdus.readFragmentBytes(target, offset, (int) Math.min(length, left));
        left -= count;
        return count;
    }

    private void begin(PduStream.Fragment fragment) throws AssociationException {
        if (fragment.command() != command || fragment.contextId() != contextId) {
            throw new AssociationException("the peer mixed fragments of different messages");
        }
        left = fragment.length();
        last = fragment.last();
    }
}
