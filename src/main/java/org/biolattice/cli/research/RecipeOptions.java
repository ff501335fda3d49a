package org.biolattice.cli.research;

import org.biolattice.cube.Normalisation;
import org.biolattice.cube.Recipe;
import picocli.CommandLine.Option;

/** How cubes are woven. */
final class RecipeOptions {
    @Option(
            names = "--size",
            paramLabel = "CELLS",
            description = "Cells along each side of a cube: 32, 48 or 64 (default: ${DEFAULT-VALUE}).")
    private int size = Recipe.DEFAULT.size();

    @Option(
            names = "--halo",
            paramLabel = "SHARE",
            description = "The share of the box's length that is added to each side (default: ${DEFAULT-VALUE}).")
    private double halo = Recipe.DEFAULT.halo();

    @Option(names = "--motion-correction", description = "Shift the pre-contrast phase into line before weaving.")
    private boolean motionCorrection;

    Recipe recipe(Normalisation normalisation) {
        if (size % 8 != 0) {
            throw new IllegalArgumentException("--size must be a multiple of 8, such as 32, 48 or 64");
        }
        return new Recipe(size, halo, motionCorrection, normalisation);
    }
}
