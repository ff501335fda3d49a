package org.biolattice.volume;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.util.Random;
import org.biolattice.analysis.lesions.MaskFile;
import org.biolattice.testing.TestData;
import org.junit.jupiter.api.Test;

class MeshShapeTest {
    @Test
    void ibsisDigitalPhantomHasItsPublishedShape() throws IOException {
        MeshShape shape = MeshShape.of(
                MaskFile.labels(TestData.path("references/ibsi/mask.nii.gz")).get(0));

        assertThat(shape.volumeMm3()).isBetween(552.0, 560.0);
        assertThat(shape.areaMm2()).isBetween(385.0, 391.0);
        assertThat(shape.sphericity()).isBetween(0.838, 0.848);
        assertThat(shape.diameterMm()).isBetween(13.0, 13.2);
    }

    @Test
    void aRealLesionHasTheShapeThatPyradiomicsGives() throws IOException {
        MeshShape shape = MeshShape.of(MaskFile.labels(TestData.path("references/nrrd/breast1_label.nrrd"))
                .get(0));

        assertThat(shape.volumeMm3()).isCloseTo(124.09, withinPercentage(1));
        assertThat(shape.areaMm2()).isCloseTo(172.89, withinPercentage(1));
        assertThat(shape.sphericity()).isCloseTo(0.696, withinPercentage(1));
        assertThat(shape.diameterMm()).isCloseTo(9.08, withinPercentage(0.1));
    }

    /** Only a mesh without holes, whose faces all turn one way, has a volume that does not depend on where it lies. */
    @Test
    void theMeshOfAnyMaskIsClosed() {
        var random = new Random(16);
        Grid grid = Grid.of(axis -> 12, Vector3.ZERO, Plane.AXIAL::axis);
        Mask speckles = Mask.of(grid, i -> random.nextBoolean());

        assertThat(MeshShape.of(Mask.of(grid.shifted(new Vector3(500, -300, 700)), speckles::has))
                        .volumeMm3())
                .isCloseTo(MeshShape.of(speckles).volumeMm3(), withinPercentage(1e-4));
    }
}
