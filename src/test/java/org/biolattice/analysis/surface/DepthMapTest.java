package org.biolattice.analysis.surface;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.junit.jupiter.api.Test;

class DepthMapTest {
    @Test
    void aBumpGoesWhileTheChestsCurveAndItsEndStay() {
        Grid grid = Plane.AXIAL.gridOver(new PatientBox(new Vector3(0, 0, 0), new Vector3(200, 100, 120)), 2, 2);
        float[] depths = new float[grid.nx() * grid.nz()];
        for (int i = 0; i < depths.length; i++) {
            int x = i % grid.nx();
            float acrossMm = 2 * (x - 50);
            boolean onBump = Math.abs(x - 50) < 3 && Math.abs(i / grid.nx() - 30) < 3;
            depths[i] = x > 90 ? Float.NaN : 40 + acrossMm * acrossMm / 300 - (onBump ? 15 : 0);
        }

        DepthMap smooth = new DepthMap(grid, depths).smoothedOver(18);

        assertThat(smooth.at(50, 30)).isCloseTo(40, within(1f));
        assertThat(smooth.at(80, 30)).isCloseTo(52, within(0.5f));
        assertThat(smooth.at(92, 30)).isNaN();
    }
}
