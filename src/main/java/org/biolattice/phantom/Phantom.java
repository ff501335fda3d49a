package org.biolattice.phantom;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.VolumeSource;
import org.jspecify.annotations.Nullable;

/** A synthetic study: anatomy, masses and motion, all fixed by the seed. Voxels are computed as they are read. */
public final class Phantom {
    private final long seed;
    private final Protocol protocol;
    private final Anatomy anatomy;
    private final Side indexSide;
    private final List<Mass> masses = new ArrayList<>();
    private final Grid grid;
    private final @Nullable MassClass massClass;

    /** Masses that find no room in the breast are left out. */
    public Phantom(long seed, Protocol protocol, int massCount) {
        this(seed, protocol, massCount, null);
    }

    /** With a class, every mass is of it. */
    public Phantom(long seed, Protocol protocol, int massCount, @Nullable MassClass massClass) {
        this(seed, protocol, massCount, massClass, Set.of());
    }

    public Phantom(long seed, Protocol protocol, int massCount, @Nullable MassClass massClass, Set<Trait> traits) {
        this.massClass = massClass;
        this.seed = seed;
        this.protocol = protocol;
        this.anatomy = new Anatomy(seed, traits);
        var draws = new SeededRandom(seed, "masses");
        indexSide = draws.oneOf(List.of(Side.values()));
        for (int attempt = 0; attempt < 100 && masses.size() < massCount; attempt++) {
            Side side = masses.isEmpty() ? indexSide : draws.oneOf(sides());
            Mass mass = traits.contains(Trait.NON_MASS) ? drawClumps(side, draws) : drawMass(side, draws);
            if (masses.stream().allMatch(other -> other.reach().widened(6).overlap(mass.reach()) == 0)) {
                masses.add(mass);
            }
        }
        masses.sort(Comparator.comparingDouble(Mass::meanRadiusMm).reversed());
        grid = protocol.plane().gridOver(fieldOfView(), protocol.pixelMm(), protocol.sliceMm());
    }

    private Phantom(Phantom before, double volumeShare) {
        seed = before.seed;
        protocol = before.protocol;
        anatomy = before.anatomy;
        indexSide = before.indexSide;
        grid = before.grid;
        massClass = before.massClass;
        before.masses.stream()
                .filter(mass -> volumeShare > 0)
                .map(mass -> mass.scaled(Math.cbrt(volumeShare)))
                .forEach(masses::add);
    }

    /** The same woman after treatment, whose masses have this share of their volume. */
    public Phantom withMassesScaled(double volumeShare) {
        return new Phantom(this, volumeShare);
    }

    public long seed() {
        return seed;
    }

    public Protocol protocol() {
        return protocol;
    }

    public Grid grid() {
        return grid;
    }

    /** Largest first, where they lie before contrast. */
    public List<Mass> masses() {
        return Collections.unmodifiableList(masses);
    }

    /** The breasts in the field of view. */
    public List<Side> sides() {
        return protocol.bothBreasts() ? List.of(Side.values()) : List.of(indexSide);
    }

    /** Phase 0 is before contrast. */
    public VolumeSource phase(int index) {
        return new PhaseRenderer(this, Objects.checkIndex(index, protocol.phases()), Weighting.t1(this, index));
    }

    public VolumeSource diffusion(int bValue) {
        return new PhaseRenderer(this, 0, Weighting.diffusion(this, bValue));
    }

    public VolumeSource t2() {
        return new PhaseRenderer(this, 0, Weighting.t2(this));
    }

    /** How far a breast has moved since phase 0. */
    public Vector3 shiftMm(int phase, Side side) {
        var draws = new SeededRandom(seed, "motion " + phase + side);
        return phase == 0 ? Vector3.ZERO : draws.direction().times(draws.between(0.4, 1) * protocol.motionMm());
    }

    /** The box around a mass as it lies in the first post-contrast phase. */
    public PatientBox box(Mass mass) {
        Grid probe = Plane.AXIAL.gridOver(mass.reach(), 1, 1);
        Vector3 shift = shiftMm(1, mass.side());
        return PatientBox.around(IntStream.range(0, probe.voxelCount())
                        .mapToObj(probe::position)
                        .filter(point -> mass.depthMm(point, anatomy.texture) > 0)
                        .map(shift::plus)
                        .toList())
                .widened(0.5);
    }

    /** Whether a point of the first post-contrast phase lies in the mass. */
    public boolean isIn(Mass mass, Vector3 point) {
        return mass.depthMm(point.minus(shiftMm(1, mass.side())), anatomy.texture) > 0;
    }

    @Nullable
    MassClass massClass() {
        return massClass;
    }

    Anatomy anatomy() {
        return anatomy;
    }

    private Mass drawMass(Side side, SeededRandom draws) {
        double radiusMm = draws.scaleBetween(massClass == null ? 3 : 7, 20);
        Vector3 radii = Vector3.of(axis -> radiusMm * draws.between(0.85, 1.25));
        var shape = new Ellipsoid(anatomy.pointIn(side, 1.1 * radiusMm + 2, draws), radii);
        if (massClass != null) {
            return massClass.draw(side, shape, draws);
        }
        Uptake uptake = draws.oneOf(List.of(Uptake.PERSISTENT, Uptake.PLATEAU, Uptake.WASHOUT));
        double roughness = draws.between(0.2, 0.8);
        double enhancement = draws.between(1.1, 2.2);
        return new Mass(side, shape, roughness, enhancement, uptake, radiusMm > 8 && draws.chance(0.3));
    }

    /** Drawn out toward the nipple, as a duct's territory is. */
    private Mass drawClumps(Side side, SeededRandom draws) {
        double radiusMm = draws.between(9, 16);
        var radii = new Vector3(radiusMm, radiusMm * draws.between(1.2, 1.8), radiusMm * draws.between(0.8, 1.2));
        var shape = new Ellipsoid(anatomy.pointIn(side, radii.y() + 2, draws), radii);
        return new Mass(side, shape, 0.3, draws.between(1.3, 2.2), Uptake.PLATEAU, false, true);
    }

    private PatientBox fieldOfView() {
        double front = Math.min(
                        anatomy.nipple(Side.LEFT).y(),
                        anatomy.nipple(Side.RIGHT).y())
                - 18;
        double centre =
                protocol.bothBreasts() ? 0 : anatomy.breast(indexSide).centre().x();
        double halfWidth = protocol.bothBreasts() ? 172 : 76;
        double back = protocol.plane() == Plane.AXIAL ? 160 : 70;
        return new PatientBox(new Vector3(centre - halfWidth, front, -80), new Vector3(centre + halfWidth, back, 80));
    }
}
