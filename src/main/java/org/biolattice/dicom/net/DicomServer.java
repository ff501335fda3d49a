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
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import javax.net.ssl.SSLException;
import org.biolattice.text.Causes;

/** Accepts associations, each on its own thread. */
public final class DicomServer implements Closeable {
    /** Threads beyond the limit on associations serve only to negotiate and to reject politely. */
    private static final int SPARE_THREADS = 128;

    private static final Duration DRAIN = Duration.ofSeconds(10);
    private static final System.Logger LOG = System.getLogger(DicomServer.class.getName());

    /** What a server offers. */
    public interface Provider {
        boolean supports(String sopClassUid);

        /** For a class that only some callers may propose. */
        default boolean supports(String sopClassUid, Negotiation request) {
            return supports(sopClassUid);
        }

        /** Answers requests until the peer asks for release. */
        void serve(Association association) throws IOException;

        /** Told of a caller that was turned away. Its AE title is empty if it never got to give one. */
        default void refused(String aeTitle, String address, String reason) {}
    }

    private final ServerSocket listener;
    private final Provider provider;
    private final Timeouts timeouts;
    private final Set<Socket> connections = ConcurrentHashMap.newKeySet();
    private final Admission admission;
    private final AtomicInteger associations = new AtomicInteger();
    private final ExecutorService threads;
    private final Future<?> accepting;

    /** Lets anybody in. */
    public DicomServer(ServerSocket listener, Provider provider, Timeouts timeouts) {
        this(listener, provider, timeouts, Admission.OPEN);
    }

    /** Starts serving on a socket that is already bound, and owns it. */
    public DicomServer(ServerSocket listener, Provider provider, Timeouts timeouts, Admission admission) {
        int most = admission.mostAssociations() + SPARE_THREADS;
        ThreadFactory named = task -> new Thread(task, "dicom");
        threads = new ThreadPoolExecutor(0, most, 10, TimeUnit.SECONDS, new SynchronousQueue<>(), named);
        this.admission = admission;
        this.listener = listener;
        this.provider = provider;
        this.timeouts = timeouts;
        accepting = threads.submit(this::acceptUntilClosed);
    }

    public int openAssociations() {
        return associations.get();
    }

    public boolean isListening() {
        return !listener.isClosed();
    }

    /** Whether the port is open with nobody to accept its callers. */
    public boolean hasDied() {
        return accepting.isDone() && isListening();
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
                } catch (OutOfMemoryError noThread) {
                    socket.close();
                    throw noThread;
                }
            } catch (IOException | RuntimeException | Error e) {
                if (isListening()) {
                    // Usually file handles or memory have run out, and trying again at once would only spin.
                    LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
                    LOG.log(System.Logger.Level.WARNING, "Cannot accept a connection: " + Causes.describe(e));
                }
            }
        }
    }

    private void converse(Socket socket) {
        connections.add(socket);
        String address = socket.getInetAddress().getHostAddress();
        var counted = new AtomicBoolean();
        // A connection counts from when it asks for an association, so silent ones cannot use up the limit.
        BooleanSupplier busy = () -> {
            counted.set(associations.getAndUpdate(open -> Math.min(open + 1, admission.mostAssociations()))
                    < admission.mostAssociations());
            return !counted.get();
        };
        try (socket;
                Association association = Negotiator.accept(socket, provider::supports, busy, timeouts, admission)) {
            provider.serve(association);
        } catch (Negotiator.Refused e) {
            LOG.log(
                    System.Logger.Level.WARNING,
                    "Refused " + (e.aeTitle.isEmpty() ? "a caller" : e.aeTitle) + " at " + address + ": "
                            + Causes.describe(e));
            provider.refused(e.aeTitle, address, Causes.describe(e));
        } catch (IOException | RuntimeException e) {
            // A port probe connects and leaves without associating, which is not worth a warning.
            boolean probe =
                    !counted.get() && (e.getCause() instanceof EOFException || e.getCause() instanceof SSLException);
            LOG.log(
                    probe ? System.Logger.Level.DEBUG : System.Logger.Level.WARNING,
                    "Association from " + address + " ended early: " + Causes.describe(e));
        } finally {
            associations.addAndGet(counted.get() ? -1 : 0);
            connections.remove(socket);
        }
    }
}
