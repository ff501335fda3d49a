package org.biolattice.evaluation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.biolattice.cube.Recipe;
import org.biolattice.model.Scorer;
import org.biolattice.phantom.Mass;
import org.biolattice.phantom.MassClass;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.Protocol;
import org.biolattice.testing.ClassedCubes;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.VoxelBox;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;

/** Counts how often a model's explanation peaks within the true mass, on the phantom cohort of docs/training.md. */
class ExplanationEvaluation {
    private static final int PHANTOMS = 150;

    @Test
    void thePeakLiesOnTheMass() throws IOException {
        String model = System.getProperty("model");
        Assumptions.assumeTrue(model != null, "-Dmodel names the model's folder");
        int hits = 0;
        try (Scorer scorer = Scorer.load(Path.of(model))) {
            for (int seed = 1; seed <= PHANTOMS; seed++) {
                Protocol protocol = Protocol.varied(seed).withPhases(2).withVoxels(1.3, 2);
                if (peaksOnTheMass(scorer, new Phantom(seed, protocol, 1, MassClass.of(seed)))) {
                    hits++;
                }
            }
        }
        System.out.println("The peak lies on the mass in " + hits + " of " + PHANTOMS);
        assertThat(hits).isGreaterThanOrEqualTo(PHANTOMS * 8 / 10);
    }

    private static boolean peaksOnTheMass(Scorer scorer, Phantom phantom) throws IOException {
        Recipe recipe = scorer.card().recipe();
        Mass mass = phantom.masses().get(0);
        VoxelBox crop = ClassedCubes.crop(phantom, recipe);
        int size = recipe.size();
        int peak = scorer.explain(ClassedCubes.weave(phantom, crop, size))
                .explanation()
                .peak();
        int[] cell = {peak % size, peak / size % size, peak / size / size};
        PatientBox bounds = phantom.grid().crop(crop).bounds();
        Vector3 extent = bounds.max().minus(bounds.min());
        return phantom.isIn(mass, bounds.min().plus(Vector3.of(axis -> (cell[axis] + 0.5) / size * extent.get(axis))));
    }
}
