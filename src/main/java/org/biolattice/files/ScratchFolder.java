package org.biolattice.files;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** A temporary folder that is deleted on close, even when that comes during a shutdown by Ctrl-C. */
public final class ScratchFolder implements Closeable {
    private static final long SHUTDOWN_WAIT_SECONDS = 30;

    private final Path path;
    private final CountDownLatch deleted = new CountDownLatch(1);
    private final Thread hook = new Thread(this::awaitDeletion);

    public ScratchFolder(String prefix) throws IOException {
        path = Files.createTempDirectory(prefix);
        Runtime.getRuntime().addShutdownHook(hook);
    }

    public Path path() {
        return path;
    }

    @Override
    public void close() throws IOException {
        try {
            Folders.delete(path);
        } finally {
            deleted.countDown();
            forgetHook();
        }
    }

    private void forgetHook() {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException shuttingDown) {
            // The hook is running, and has just been let go.
        }
    }

    /** The JVM halts when its hooks end, so this one holds it until the owner has closed the folder. */
    private void awaitDeletion() {
        try {
            if (!deleted.await(SHUTDOWN_WAIT_SECONDS, TimeUnit.SECONDS)) {
                System.err.println("biolattice: left " + path + " behind");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
