package org.biolattice.dicom.net;

import java.io.IOException;
import java.io.OutputStream;

/** Cuts one command or data set into fragments. */
final class MessageOutput extends OutputStream {
    private final PduStream pdus;
    private final int contextId;
    private final boolean command;
    private final byte[] fragment;
    private int filled;

    /** The buffer's length, which must be even, is the size of a fragment. */
    MessageOutput(PduStream pdus, int contextId, boolean command, byte[] buffer) {
        this.pdus = pdus;
        this.contextId = contextId;
        this.command = command;
        this.fragment = buffer;
    }

    @Override
    public void write(int value) throws IOException {
        makeRoom();
        fragment[filled++] = (byte) value;
    }

    @Override
    public void write(byte[] source, int offset, int length) throws IOException {
        for (int done = 0; done < length; ) {
            makeRoom();
            int count = Math.min(length - done, fragment.length - filled);
            System.arraycopy(source, offset + done, fragment, filled, count);
            filled += count;
            done += count;
        }
    }

    /** Marks the end. Not done by close, so that a failed write can never pass for a whole object. */
    void finish() throws IOException {
        if (filled % 2 == 1) {
            // A deflated data set may be odd in length, and is then padded (PS3.5 section A.5).
            write(0);
        }
        send(true);
    }

    private void makeRoom() throws IOException {
        if (filled == fragment.length) {
            send(false);
        }
    }

    private void send(boolean last) throws IOException {
        pdus.writeFragment(new PduStream.Fragment(contextId, command, last, filled), fragment);
        filled = 0;
    }
}
