package org.biolattice.testing;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;

/**
 * Ports that stay free until a test listens on them. They lie below those that the system hands out for port 0, and each test JVM
 * claims a block of its own by holding the block's first port.
 */
final class PortBlock {
    private static final int FIRST = 12_000;
    private static final int END = 25_000;
    private static final int SIZE = 500;

    private static ServerSocket claim;
    private static int used;

    private PortBlock() {}

    static synchronized int next() throws IOException {
        if (claim == null) {
            claim = claimBlock();
        }
        while (++used < SIZE) {
            try (ServerSocket socket = listenOn(claim.getLocalPort() + used)) {
                return socket.getLocalPort();
            } catch (BindException taken) {
                // Another program has it.
            }
        }
        throw new BindException("this JVM has used all of its " + SIZE + " ports");
    }

    private static ServerSocket claimBlock() throws IOException {
        for (int port = FIRST; port < END; port += SIZE) {
            try {
                return listenOn(port);
            } catch (BindException taken) {
                // Another JVM has this block.
            }
        }
        throw new BindException("no block of ports is free");
    }

    private static ServerSocket listenOn(int port) throws IOException {
        return new ServerSocket(port, 1, InetAddress.getLoopbackAddress());
    }
}
