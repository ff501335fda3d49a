package org.biolattice.dicom.net;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.biolattice.dicom.Causes;

/** Accepts associations, each on its own thread. */
public final class DicomServer implements Closeable {
    private static final int MAX_ASSOCIATIONS = 128;
    private static final Duration DRAIN = Duration.ofSeconds(10);
    private static final System.Logger LOG = System.getLogger(DicomServer.class.getName());

    /** What a server offers. */
    public interface Provider {
        boolean supports(String sopClassUid);

        /** Answers requests until the peer asks for release. */
        void serve(Association association) throws IOException;
    }

    private final ServerSocket listener;
    private final Provider provider;
    private final Timeouts timeouts;
    private final Set<Socket> connections = ConcurrentHashMap.newKeySet();
    // Threads beyond the limit on associations serve only to reject politely.
    private final ExecutorService threads = new ThreadPoolExecutor(
            0, 2 * MAX_ASSOCIATIONS, 1, TimeUnit.MINUTES, new SynchronousQueue<>(), task -> new Thread(task, "dicom"));

    /** Starts serving on a socket that is already bound, and owns it. */
    public DicomServer(ServerSocket listener, Provider provider, Timeouts timeouts) {
        this.listener = listener;
        this.provider = provider;
        this.timeouts = timeouts;
        threads.execute(this::acceptUntilClosed);
    }

    public boolean isListening() {
        return !listener.isClosed();
    }

    /** Gives open associations a little time to finish, then cuts them. */
    @Override
    public void close() throws IOException {
        listener.close();
        threads.shutdown();
        try {
            if (!threads.awaitTermination(DRAIN.toMillis(), TimeUnit.MILLISECONDS)) {
                for (Socket connection : connections) {
                    connection.close();
                }
                threads.awaitTermination(DRAIN.toMillis(), TimeUnit.MILLISECONDS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void acceptUntilClosed() {
        while (isListening()) {
            try {
                Socket socket = listener.accept();
                try {
                    threads.execute(() -> converse(socket));
                } catch (RejectedExecutionException overloaded) {
                    socket.close();
                }
            } catch (IOException e) {
                if (isListening()) {
                    LOG.log(System.Logger.Level.WARNING, "Cannot accept a connection: " + Causes.describe(e));
                    // Usually file handles have run out, and trying again at once would only spin.
                    LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
                }
            }
        }
    }

    private void converse(Socket socket) {
        connections.add(socket);
        // A port probe connects and leaves without associating, which is not worth a warning.
        System.Logger.Level level = System.Logger.Level.DEBUG;
        try (socket;
                Association association = Negotiator.accept(
                        socket, provider::supports, connections.size() > MAX_ASSOCIATIONS, timeouts)) {
            level = System.Logger.Level.WARNING;
            provider.serve(association);
        } catch (IOException | RuntimeException e) {
            LOG.log(
                    e.getCause() instanceof EOFException ? level : System.Logger.Level.WARNING,
                    "Association from " + socket.getInetAddress().getHostAddress() + " ended early: "
                            + Causes.describe(e));
        } finally {
            connections.remove(socket);
        }
    }
}
