package org.biolattice.dicom.net;

import java.io.Closeable;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Ends a blocked write or a dripping read, which sockets cannot time out by themselves. */
public final class Watchdog {
    private static final ScheduledThreadPoolExecutor TIMER = new ScheduledThreadPoolExecutor(1, task -> {
        var thread = new Thread(task, "dicom-watchdog");
        thread.setDaemon(true);
        return thread;
    });

    static {
        TIMER.setRemoveOnCancelPolicy(true);
    }

    private Watchdog() {}

    /** Closes the connection unless the returned alarm is cancelled in time. */
    public static Future<?> closeAfter(Closeable connection, Duration timeout) {
        return TIMER.schedule(
                () -> {
                    connection.close();
                    return null;
                },
                timeout.toMillis(),
                TimeUnit.MILLISECONDS);
    }
}
