package org.biolattice.phantom;

import org.biolattice.volume.Vector3;

/** Smooth random fields from -1 to 1, with a deviation of about a third. Each has its own grain, and is unrelated to the others. */
final class Fields {
    private static final Texture TEXTURE = new Texture(new SeededRandom(0, "fields"));

    interface Field {
        double at(Vector3 point);
    }

    private Fields() {}

    static Field of(double grainMm, SeededRandom draws) {
        return stretched(grainMm, 1, draws);
    }

    /** Its features are so many times longer from front to back. */
    static Field stretched(double grainMm, double factor, SeededRandom draws) {
        Vector3 offset = Vector3.of(axis -> draws.between(0, 72 * grainMm));
        return p ->
                TEXTURE.at(new Vector3(p.x() + offset.x(), p.y() / factor + offset.y(), p.z() + offset.z()), grainMm);
    }

    /** How far a point lies within one of the winding tubes along which two fields are both zero. */
    static Field tubes(double radiusMm, double grainMm, SeededRandom draws) {
        Field one = stretched(grainMm, 1.6, draws);
        Field other = stretched(grainMm, 1.6, draws);
        Field present = of(2 * grainMm, draws);
        return p -> {
            double first = one.at(p);
            if (Math.abs(first) * grainMm > 2 * radiusMm + 3) {
                return -9;
            }
            double second = other.at(p);
            return radiusMm * Math.min(1.2, 0.7 + 2 * present.at(p))
                    - 1.3 * grainMm * Math.sqrt(first * first + second * second);
        };
    }
}
