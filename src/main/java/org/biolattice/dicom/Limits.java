package org.biolattice.dicom;

/** Bounds on input, well above what scanners produce, so that a false length cannot exhaust the machine. */
public final class Limits {
    /** One object, after inflation. */
    public static final long OBJECT_BYTES = 8L << 30;

    /** What one data set may occupy in memory. */
    public static final long HEADER_BYTES = 192L << 20;

    public static final int SEQUENCE_DEPTH = 64;
    public static final int FRAMES = 100_000;
    public static final int FRAME_PIXELS = 1 << 25;

    private Limits() {}
}
