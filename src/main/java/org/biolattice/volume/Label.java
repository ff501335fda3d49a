package org.biolattice.volume;

import org.biolattice.parallel.ParallelTasks;
import org.biolattice.text.Causes;

/**
 * One region of a label map, a segmentation or a structure set.
 *
 * @param name empty if it has none
 * @param meaning the words of its codes
 */
public record Label(int number, String name, String meaning, ParallelTasks.Task<Mask> voxels) {
    public static Label unnamed(int number, Mask voxels) {
        return new Label(number, "", "", () -> voxels);
    }

    public String title() {
        return name.isEmpty() ? String.valueOf(number) : number + " (" + Causes.oneLine(name) + ")";
    }
}
