package org.biolattice.phantom;

import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/** A smooth random field from -1 to 1 that tiles space. */
final class Texture {
    private static final int CELLS = 24;

    private final Volume lattice;

    Texture(SeededRandom draws) {
        var bounds = new PatientBox(Vector3.ZERO, Vector3.of(axis -> CELLS + 1));
        lattice = new Volume(Plane.AXIAL.gridOver(bounds, 1, 1));
        Grid grid = lattice.grid();
        for (int i = 0; i < grid.voxelCount(); i++) {
            int twin = grid.index(
                    grid.coordinate(i, 0) % CELLS, grid.coordinate(i, 1) % CELLS, grid.coordinate(i, 2) % CELLS);
            lattice.voxels()[i] = twin == i ? (float) draws.between(-1, 1) : lattice.at(twin);
        }
    }

    /** Features are about {@code grainMm} across, and tilted so that they do not line up with any scan plane. */
    double at(Vector3 p, double grainMm) {
        return lattice.sample(
                wrap((2 * p.x() + 2 * p.y() - p.z()) / (3 * grainMm)),
                wrap((2 * p.y() + 2 * p.z() - p.x()) / (3 * grainMm)),
                wrap((2 * p.z() + 2 * p.x() - p.y()) / (3 * grainMm)));
    }

    private static double wrap(double cells) {
        return cells - CELLS * Math.floor(cells / CELLS);
    }
}
