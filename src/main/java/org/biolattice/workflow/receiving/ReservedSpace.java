package org.biolattice.workflow.receiving;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.function.BooleanSupplier;

/** Stops a long transfer before it eats into the space that the node keeps free. */
final class ReservedSpace extends FilterOutputStream {
    private static final long BYTES_BETWEEN_LOOKS = 4 << 20;

    static final class ReachedException extends IOException {}

    private final BooleanSupplier isDiskLow;
    private long unchecked;

    ReservedSpace(OutputStream file, BooleanSupplier isDiskLow) {
        super(file);
        this.isDiskLow = isDiskLow;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        unchecked += length;
        if (unchecked > BYTES_BETWEEN_LOOKS) {
            unchecked = 0;
            if (isDiskLow.getAsBoolean()) {
                throw new ReachedException();
            }
        }
        out.write(bytes, offset, length);
    }
}
