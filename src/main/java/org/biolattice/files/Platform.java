package org.biolattice.files;

/** What differs on Windows. */
public final class Platform {

    public static final boolean IS_WINDOWS = System.getProperty("os.name").startsWith("Windows");

    private Platform() {}
}
