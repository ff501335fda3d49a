package org.biolattice.dicom.net;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.FilterInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.concurrent.Future;
import jdk.net.ExtendedSocketOptions;

/** A socket's streams, with a time limit on writes as well as reads. */
final class Link {

    private Link() {}

    /** Bytes pass through the top socket, which is the plain one itself or TLS over it. */
    static InputStream input(Socket socket, Socket top) throws IOException {
        boolean quickAck = socket.supportedOptions().contains(ExtendedSocketOptions.TCP_QUICKACK);
        return new BufferedInputStream(
                new FilterInputStream(top.getInputStream()) {
                    /** TLS counts only what it has decrypted, and would hide a C-CANCEL. */
                    @Override
                    public int available() throws IOException {
                        return Math.max(in.available(), socket.getInputStream().available());
                    }

                    @Override
                    public int read(byte[] target, int offset, int length) throws IOException {
                        if (quickAck) {
                            // A sender that uses Nagle's algorithm would otherwise wait 40 ms for our delayed ACK, for
                            // each instance.
                            socket.setOption(ExtendedSocketOptions.TCP_QUICKACK, true);
                        }
                        return in.read(target, offset, length);
                    }
                },
                1 << 17);
    }

    static OutputStream output(Socket socket, Duration timeout) throws IOException {
        return output(socket, socket, timeout);
    }

    /** A write to a peer that has stopped reading would block for ever, so a watchdog closes the plain socket. */
    static OutputStream output(Socket socket, Socket top, Duration timeout) throws IOException {
        socket.setTcpNoDelay(true);
        return new BufferedOutputStream(
                new FilterOutputStream(top.getOutputStream()) {
                    @Override
                    public void write(byte[] source, int offset, int length) throws IOException {
                        long start = System.nanoTime();
                        Future<?> alarm = Watchdog.closeAfter(socket, timeout);
                        try {
                            out.write(source, offset, length);
                        } catch (IOException e) {
                            // The alarm is not yet done when its closing of the socket ends the write.
                            throw System.nanoTime() - start >= timeout.toNanos() ? new SocketTimeoutException() : e;
                        } finally {
                            alarm.cancel(false);
                        }
                    }
                },
                1 << 17);
    }
}
