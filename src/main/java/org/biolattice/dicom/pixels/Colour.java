package org.biolattice.dicom.pixels;

/** Brings decoded colour to RGB. */
final class Colour {
    private Colour() {}

    /** JPEG 2000 undoes its own colour transforms, so only the other names call for a conversion. */
    static boolean isLumaAndChroma(String photometric) {
        return photometric.startsWith("YBR_FULL");
    }

    /** In place, by the inverse of the equations in PS3.3 section C.7.6.3.1.2. */
    static void toRgb(int[] samples, int bits) {
        int middle = 1 << (bits - 1);
        for (int i = 0; i + 2 < samples.length; i += 3) {
            int luma = samples[i];
            int blue = samples[i + 1] - middle;
            int red = samples[i + 2] - middle;
            samples[i] = clipped(luma + 1.402 * red, bits);
            samples[i + 1] = clipped(luma - 0.344136 * blue - 0.714136 * red, bits);
            samples[i + 2] = clipped(luma + 1.772 * blue, bits);
        }
    }

    private static int clipped(double value, int bits) {
        return (int) Math.max(0, Math.min((1 << bits) - 1, Math.round(value)));
    }
}
