package org.biolattice.volume;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The shape of a mask's marching-cubes mesh, as the Image Biomarker Standardisation Initiative defines it.
 *
 * @param diameterMm between the two vertices that are furthest apart
 */
public record MeshShape(double volumeMm3, double areaMm2, double diameterMm) {
    /** The mask must have voxels. */
    public static MeshShape of(Mask mask) {
        Grid grid = mask.grid();
        VoxelBox block = mask.block();
        double volume = 0;
        double area = 0;
        Set<Vector3> vertices = new HashSet<>();
        for (int z = block.z0() - 1; z < block.z1(); z++) {
            for (int y = block.y0() - 1; y < block.y1(); y++) {
                for (int x = block.x0() - 1; x < block.x1(); x++) {
                    int inside = 0;
                    for (int corner = 0; corner < 8; corner++) {
                        inside |= mask.has(x + (corner & 1), y + ((corner >> 1) & 1), z + (corner >> 2))
                                ? 1 << corner
                                : 0;
                    }
                    if (inside == 0 || inside == 0xFF) {
                        continue;
                    }
                    List<Vector3> triangles = new ArrayList<>();
                    for (Vector3 vertex : CubeCases.triangles(inside)) {
                        triangles.add(grid.position(x + vertex.x(), y + vertex.y(), z + vertex.z()));
                    }
                    for (int i = 0; i < triangles.size(); i += 3) {
                        volume += triangles.get(i).dot(triangles.get(i + 1).cross(triangles.get(i + 2))) / 6;
                    }
                    area += CubeCases.area(triangles);
                    vertices.addAll(triangles);
                }
            }
        }
        return new MeshShape(Math.abs(volume), area, diameter(vertices));
    }

    /** 1 for a ball, and less for anything else. */
    public double sphericity() {
        return Math.cbrt(36 * Math.PI * volumeMm3 * volumeMm3) / areaMm2;
    }

    /** Two vertices are no further apart than their distances from the centre add up to, which rules out most pairs. */
    private static double diameter(Set<Vector3> vertices) {
        Vector3 centre = PatientBox.around(vertices).centre();
        Vector3[] outermostFirst = vertices.stream()
                .map(vertex -> vertex.minus(centre))
                .sorted(Comparator.comparingDouble(vertex -> -vertex.dot(vertex)))
                .toArray(Vector3[]::new);
        double[] radii =
                Arrays.stream(outermostFirst).mapToDouble(Vector3::length).toArray();
        double longest = 0;
        for (int i = 0; i < radii.length; i++) {
            for (int j = i + 1; j < radii.length && radii[i] + radii[j] > longest; j++) {
                double length = outermostFirst[i].distanceTo(outermostFirst[j]);
                longest = length > longest ? length : longest;
            }
        }
        return longest;
    }
}
