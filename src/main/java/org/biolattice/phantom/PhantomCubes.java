package org.biolattice.phantom;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Recipe;
import org.biolattice.model.training.LabelledCube;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.VoxelBox;

/** Labelled cubes from phantoms: masses against the enhancing tissue that resembles them. */
public final class PhantomCubes {
    private enum Mimic {
        VESSEL,
        GLAND,
        SKIN,
        MOTION_EDGE
    }

    private static final int MASSES_PER_PHANTOM = 2;
    private static final double EDGE_MOTION_MM = 4;

    private PhantomCubes() {}

    /** Each phantom gives two masses and two mimics in boxes of the same sizes, so that size tells nothing, and organs. */
    public static List<LabelledCube> weave(long firstSeed, int phantoms, Recipe recipe) throws IOException {
        List<LabelledCube> cubes = new ArrayList<>();
        for (long seed = firstSeed; seed < firstSeed + phantoms; seed++) {
            var draws = new SeededRandom(seed, "cubes");
            // Half the phantoms move a lot, masses included, so that motion alone tells nothing either.
            boolean restless = seed % 2 == 1;
            Protocol protocol = Protocol.varied(seed);
            var phantom = new Phantom(
                    seed,
                    restless ? protocol.withMotion(EDGE_MOTION_MM) : protocol,
                    MASSES_PER_PHANTOM,
                    null,
                    Trait.varied(seed));
            List<Mimic> mimics = restless ? List.of(Mimic.MOTION_EDGE, Mimic.VESSEL) : List.of(Mimic.GLAND, Mimic.SKIN);
            boolean swapped = draws.chance(0.5);
            for (int i = 0; i < phantom.masses().size(); i++) {
                PatientBox box = phantom.box(phantom.masses().get(i));
                cubes.add(new LabelledCube(weave(phantom, jittered(box, draws), recipe), true));
                Optional<PatientBox> other = boxOn(
                        mimics.get(swapped ? 1 - i : i), phantom, box.max().minus(box.centre()), draws);
                if (other.isPresent()) {
                    cubes.add(new LabelledCube(weave(phantom, jittered(other.get(), draws), recipe), false));
                }
            }
            for (PatientBox organ : onOrgans(phantom, draws)) {
                cubes.add(new LabelledCube(weave(phantom, jittered(organ, draws), recipe), false));
            }
        }
        return cubes;
    }

    /** Neither a finder nor a person draws a box exactly. */
    public static PatientBox jittered(PatientBox box, long seed) {
        return jittered(box, new SeededRandom(seed, "box"));
    }

    /** Around most of the heart, which then looks much like a mass, and on a part of it or of the liver. */
    private static List<PatientBox> onOrgans(Phantom phantom, SeededRandom draws) {
        Ellipsoid heart = phantom.anatomy().heart;
        Vector3 middle = heart.surfaceToward(draws.direction().times(0.3));
        Vector3 part = (draws.chance(0.7) ? heart : phantom.anatomy().liver)
                .surfaceToward(draws.direction().times(draws.between(0, 0.9)));
        return Stream.of(
                        new PatientBox(middle, middle).widened(draws.between(30, 55)),
                        new PatientBox(part, part).widened(draws.scaleBetween(8, 30)))
                .filter(box -> phantom.grid().indexAt(box.centre()) >= 0)
                .toList();
    }

    private static Optional<PatientBox> boxOn(Mimic mimic, Phantom phantom, Vector3 halfSides, SeededRandom draws) {
        Anatomy anatomy = phantom.anatomy();
        for (int attempt = 0; attempt < 2000; attempt++) {
            Side side = draws.oneOf(phantom.sides());
            Vector3 centre =
                    switch (mimic) {
                        case VESSEL -> draws.oneOf(anatomy.vessels).from();
                        case SKIN ->
                            draws.chance(0.25)
                                    ? anatomy.nipple(side)
                                    : anatomy.breast(side).surfaceToward(draws.direction());
                        case GLAND, MOTION_EDGE -> anatomy.pointIn(side, 0, draws);
                    };
            double gland = anatomy.gland(centre, anatomy.clearanceMm(side, centre));
            boolean onMimic =
                    switch (mimic) {
                        case VESSEL -> true;
                        case SKIN -> anatomy.torso.depthMm(centre) < 0;
                        case GLAND -> gland > 0.9;
                        case MOTION_EDGE -> (gland > 0.2 && gland < 0.8) || anatomy.clearanceMm(side, centre) < 1;
                    };
            var box = new PatientBox(centre.minus(halfSides), centre.plus(halfSides));
            PatientBox withHalo = box.widened(halfSides.length() / 3);
            if (onMimic
                    && phantom.grid().indexAt(centre) >= 0
                    && phantom.masses().stream().allMatch(mass -> mass.reach().overlap(withHalo) == 0)) {
                return Optional.of(box);
            }
        }
        return Optional.empty();
    }

    static PatientBox jittered(PatientBox box, SeededRandom draws) {
        Vector3 sides = box.max().minus(box.min());
        return new PatientBox(
                box.min().minus(Vector3.of(axis -> sides.get(axis) * draws.between(-0.08, 0.2))),
                box.max().plus(Vector3.of(axis -> sides.get(axis) * draws.between(-0.08, 0.2))));
    }

    private static MicroCube weave(Phantom phantom, PatientBox box, Recipe recipe) throws IOException {
        VoxelBox crop = recipe.crop(phantom.grid().voxelsIn(box), phantom.grid());
        return MicroCube.weave(phantom.phase(0).read(crop), phantom.phase(1).read(crop), recipe.size());
    }
}
