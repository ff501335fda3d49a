package org.biolattice.phantom;

import java.util.List;
import java.util.Random;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;

/** Seeded random draws. {@link Random} gives the same sequence on every JDK. */
final class SeededRandom {
    private final Random random;

    /** Different purposes get unrelated sequences from one seed. */
    SeededRandom(long seed, String purpose) {
        random = new Random(mix(mix(seed) + purpose.hashCode()));
    }

    /** The SplitMix64 finaliser: neighbouring inputs give unrelated outputs. */
    static long mix(long value) {
        long mixed = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9L;
        mixed = (mixed ^ (mixed >>> 27)) * 0x94D049BB133111EBL;
        return mixed ^ (mixed >>> 31);
    }

    double between(double low, double high) {
        return low + (high - low) * random.nextDouble();
    }

    /** Uniform in the logarithm, so that small values are as common as large ones. */
    double scaleBetween(double low, double high) {
        return Math.exp(between(Math.log(low), Math.log(high)));
    }

    boolean chance(double probability) {
        return random.nextDouble() < probability;
    }

    <T> T oneOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    Vector3 direction() {
        return Vector3.of(axis -> random.nextGaussian()).unit();
    }

    Vector3 inside(PatientBox box) {
        return Vector3.of(axis -> between(box.min().get(axis), box.max().get(axis)));
    }
}
