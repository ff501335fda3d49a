package org.biolattice.text;

import static java.util.Objects.requireNonNull;

import java.io.UncheckedIOException;
import java.net.UnknownHostException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;

/** Words a failure as one line for a person. */
public final class Causes {
    private Causes() {}

    public static String describe(Throwable failure) {
        if (failure instanceof UncheckedIOException unchecked) {
            return describe(requireNonNull(unchecked.getCause()));
        }
        String message = failure.getMessage();
        if (failure instanceof NoSuchFileException) {
            message += ": no such file or folder";
        } else if (failure instanceof AccessDeniedException) {
            message += ": permission denied";
        } else if (failure instanceof FileAlreadyExistsException) {
            message += ": a file is in the way";
        } else if (failure instanceof UnknownHostException) {
            message = "unknown host " + message;
        }
        return oneLine(message == null || message.isBlank() ? failure.getClass().getSimpleName() : message);
    }

    /** Replaces line breaks and control characters, so that outside text cannot forge a log line or steer a terminal. */
    public static String oneLine(String text) {
        return text.replaceAll("[\\p{Cc}\\u2028\\u2029]+", " ").strip();
    }

    /** As {@link #describe}, for a failure that is reported and not thrown on. With {@code BIOLATTICE_DEBUG}, its stack goes to standard error. */
    public static String trace(Throwable failure) {
        if (System.getenv("BIOLATTICE_DEBUG") != null) {
            failure.printStackTrace(System.err);
        }
        return describe(failure);
    }
}
