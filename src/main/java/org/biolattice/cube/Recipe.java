package org.biolattice.cube;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.biolattice.volume.Grid;
import org.biolattice.volume.VoxelBox;

/**
 * How cubes are made for a model. Its card records this, so training and serving cannot drift apart.
 *
 * @param halo the share of the box's length that is added to each side
 */
public record Recipe(
        @JsonProperty(required = true) int size,
        @JsonProperty(required = true) double halo,
        @JsonProperty(required = true) boolean motionCorrection,
        @JsonProperty(required = true) Normalisation normalisation) {
    public static final Recipe DEFAULT = new Recipe(32, 0.2, false, Normalisation.PER_CHANNEL);

    public Recipe {
        if (size < 1 || size > 128 || !(halo >= 0 && halo <= 2)) {
            throw new IllegalArgumentException("a recipe needs a size from 1 to 128 and a halo from 0 to 2");
        }
        requireNonNull(normalisation, "a recipe needs a normalisation");
    }

    /** The box with its halo, clipped to the grid. */
    public VoxelBox crop(VoxelBox box, Grid grid) {
        return box.widened(axis -> (int) (halo * box.size(axis))).clippedTo(grid.all());
    }

    /** Whether the two give the same cubes, before normalisation. */
    public boolean weavesLike(Recipe other) {
        return size == other.size && halo == other.halo && motionCorrection == other.motionCorrection;
    }

    /** The weaving, in words. */
    public String describe() {
        return "size " + size + ", halo " + halo + (motionCorrection ? ", with" : ", without") + " motion correction";
    }

    public Recipe with(Normalisation other) {
        return new Recipe(size, halo, motionCorrection, other);
    }
}
