package org.biolattice.volume;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntPredicate;

/**
 * The triangles that marching cubes puts into one cell, for each set of its corners that are inside. A vertex is the
 * middle of an edge, so its coordinates are 0, a half or 1.
 */
final class CubeCases {
    private static final Map<Integer, List<Vector3>> KNOWN = new ConcurrentHashMap<>();

    private CubeCases() {}

    /** Bit {@code x + 2y + 4z} says whether that corner is inside. Each three vertices are a triangle, and all face one way. */
    static List<Vector3> triangles(int inside) {
        return KNOWN.computeIfAbsent(inside, CubeCases::trace);
    }

    private static List<Vector3> trace(int inside) {
        Map<Vector3, Vector3> next = new LinkedHashMap<>();
        for (int axis = 0; axis < 3; axis++) {
            int across = 1 << ((axis + 1) % 3);
            int along = 1 << ((axis + 2) % 3);
            int far = 1 << axis;
            cutFace(new int[] {0, along, across | along, across}, inside, next);
            cutFace(new int[] {far, far | across, far | across | along, far | along}, inside, next);
        }
        List<Vector3> triangles = new ArrayList<>();
        while (!next.isEmpty()) {
            List<Vector3> loop = new ArrayList<>();
            for (Vector3 at = next.keySet().iterator().next();
                    next.containsKey(at);
                    at = requireNonNull(next.remove(at))) {
                loop.add(at);
            }
            triangles.addAll(triangulated(loop));
        }
        return List.copyOf(triangles);
    }

    /** Cuts off each run of inside corners, so two that meet only across a diagonal stay apart, and neighbouring cells agree. */
    private static void cutFace(int[] corners, int inside, Map<Vector3, Vector3> next) {
        IntPredicate isInside = i -> ((inside >> corners[i % 4]) & 1) == 1;
        for (int i = 0; i < 4; i++) {
            if (!isInside.test(i) && isInside.test(i + 1)) {
                int last = i + 1;
                while (isInside.test(last + 1)) {
                    last++;
                }
                next.put(middle(corners[i], corners[(i + 1) % 4]), middle(corners[last % 4], corners[(last + 1) % 4]));
            }
        }
    }

    /** A loop that is not flat can be spanned in several ways. The largest is nearest to the usual table's. */
    private static List<Vector3> triangulated(List<Vector3> loop) {
        List<Vector3> best = List.of();
        for (int apex = 1; apex + 1 < loop.size(); apex++) {
            List<Vector3> triangles = new ArrayList<>(List.of(loop.get(0), loop.get(apex), loop.get(loop.size() - 1)));
            triangles.addAll(triangulated(loop.subList(0, apex + 1)));
            triangles.addAll(triangulated(loop.subList(apex, loop.size())));
            best = area(triangles) > area(best) + 1e-9 ? triangles : best;
        }
        return best;
    }

    static double area(List<Vector3> triangles) {
        double twice = 0;
        for (int i = 0; i < triangles.size(); i += 3) {
            twice += triangles
                    .get(i + 1)
                    .minus(triangles.get(i))
                    .cross(triangles.get(i + 2).minus(triangles.get(i)))
                    .length();
        }
        return twice / 2;
    }

    private static Vector3 middle(int corner, int other) {
        return Vector3.of(axis -> (((corner >> axis) & 1) + ((other >> axis) & 1)) / 2.0);
    }
}
