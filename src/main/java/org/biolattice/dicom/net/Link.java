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

    static InputStream input(Socket socket) throws IOException {
        boolean quickAck = socket.supportedOptions().contains(ExtendedSocketOptions.TCP_QUICKACK);
        return new BufferedInputStream(
                new FilterInputStream(socket.getInputStream()) {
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

    /** A write to a peer that has stopped reading would block for ever, so a watchdog closes the socket. */
    static OutputStream output(Socket socket, Duration timeout) throws IOException {
        socket.setTcpNoDelay(true);
        return new BufferedOutputStream(
                new FilterOutputStream(socket.getOutputStream()) {
                    @Override
                    public void write(byte[] source, int offset, int length) throws IOException {
                        Future<?> alarm = Watchdog.closeAfter(socket, timeout);
                        try {
                            out.write(source, offset, length);
                        } catch (IOException e) {
                            throw alarm.isDone() ? new SocketTimeoutException() : e;
                        } finally {
                            alarm.cancel(false);
                        }
                    }
                },
                1 << 17);
    }
}
