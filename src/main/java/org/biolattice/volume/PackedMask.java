package org.biolattice.volume;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.BitSet;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/** A mask as short text, to be kept in JSON. */
public record PackedMask(Grid grid, String deflatedBits) {

    public static PackedMask of(Mask mask) {
        var bits = new BitSet();
        mask.forEachRun(bits::set);
        var bytes = new ByteArrayOutputStream();
        try (var out = new DeflaterOutputStream(bytes)) {
            out.write(bits.toByteArray());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new PackedMask(mask.grid(), Base64.getEncoder().encodeToString(bytes.toByteArray()));
    }

    public Mask unpacked() throws IOException {
        try (var in = new InflaterInputStream(
                new ByteArrayInputStream(Base64.getDecoder().decode(deflatedBits)))) {
            return Mask.of(grid, BitSet.valueOf(in.readAllBytes())::get);
        }
    }
}
