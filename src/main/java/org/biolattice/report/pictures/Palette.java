package org.biolattice.report.pictures;

import java.awt.Rectangle;
import org.biolattice.text.Decimals;

/** Colours for values from {@code low} to {@code high}, through evenly spaced stops. */
record Palette(double low, double high, int[] stops) {

    static Palette grey(double low, double high) {
        return new Palette(low, high, new int[] {0x000000, 0xFFFFFF});
    }

    /** Dark purple to pale yellow, rising steadily in lightness, so that it also reads on a grey monitor. */
    static Palette heat(double low, double high) {
        return new Palette(low, high, new int[] {0x05030C, 0x451070, 0x9C2A6A, 0xE5592F, 0xFBB01E, 0xFCFCB0});
    }

    int rgb(double value) {
        double position = high > low ? Math.max(0, Math.min(1, (value - low) / (high - low))) * (stops.length - 1) : 0;
        int below = Math.min((int) position, stops.length - 2);
        return mix(stops[below], stops[below + 1], position - below);
    }

    static int mix(int from, int to, double share) {
        int mixed = 0;
        for (int shift = 0; shift <= 16; shift += 8) {
            mixed |= (int) (((from >> shift) & 0xFF) * (1 - share) + ((to >> shift) & 0xFF) * share + 0.5) << shift;
        }
        return mixed;
    }

    /** Upright, with the values at its ends and middle written to its right. */
    void drawBar(Page page, Rectangle area) {
        page.paint(area, (x, y) -> rgb(high - (high - low) * y / (area.height - 1)));
        page.stroke(area, Page.RULE, 1);
        for (int tick = 0; tick <= 2; tick++) {
            double y = area.y + 11 + (area.height - 12) * tick / 2.0;
            page.tick(Decimals.brief(high - (high - low) * tick / 2), area.getMaxX() + 6, y, Page.Align.LEFT);
        }
    }
}
