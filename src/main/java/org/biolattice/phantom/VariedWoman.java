package org.biolattice.phantom;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.biolattice.analysis.anatomy.Tissue;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;

/**
 * A synthetic woman for networks to learn from. Her shapes and signals vary more widely than real ones do, so that real ones fall
 * among them. Gland has a signal of 1.
 */
final class VariedWoman {
    final VariedChest chest;
    final List<Mass> masses = new ArrayList<>();
    private final Map<Side, Ellipsoid> breasts = new EnumMap<>(Side.class);
    private final Set<Side> removed;
    private final Vector3 tilt;
    private final double warpMm;
    private final double fatMm;
    private final double flankMm;
    private final double bellyMm;
    private final double bluntness;
    private final double splay;
    private final double footMm;
    private final double skinMm;
    private final double skin;
    private final double skinEnhancement;
    private final double nippleMm;
    private final double nippleEnhancement;
    private final double fat;
    private final double fatEnhancement;
    private final double failedFat;
    private final double failureFrom;
    private final double failureDepthMm;
    private final double fatTexture;
    private final double density;
    private final double glandTexture;
    private final double glandCore;
    private final double glandSharpness;
    private final double underSkinMm;
    private final double beforeMuscleMm;
    private final double strands;
    private final double behindNippleMm;
    private final double shellMm;
    private final double background;
    private final double patchiness;
    private final double persistence;
    private final double vesselSignal;
    private final double vesselEnhancement;
    private final double lesionSignal;
    private final double implantShare;
    private final double implant;
    private final Ellipsoid pectoralEdge;
    private final Texture texture;
    private final Fields.Field warpAcross;
    private final Fields.Field warpBack;
    private final Fields.Field failure;
    private final Fields.Field lobes;
    private final Fields.Field lobules;
    private final Fields.Field patches;
    private final Fields.Field vessels;
    private final Fields.Field greatVessels;

    /** With mimics, she more often has what passes for a lesion: marked background, and great vessels under the collarbone. */
    VariedWoman(int lesions, boolean mimics, SeededRandom draws) {
        boolean marked = mimics && draws.chance(0.35);
        greatVessels = mimics ? Fields.tubes(draws.between(3, 9), draws.between(30, 50), draws) : p -> -99;
        fatMm = draws.scaleBetween(3, 26);
        chest = new VariedChest(fatMm, draws);
        tilt = new Vector3(draws.between(-0.1, 0.1), draws.between(-0.2, 0.2), draws.between(-0.2, 0.25));
        warpMm = draws.between(0, 18);
        flankMm = draws.between(0, 30);
        bellyMm = draws.chance(0.4) ? draws.between(0, 35) : 0;
        bluntness = draws.between(-0.3, 0.7);
        splay = draws.between(-0.1, 0.25);
        footMm = draws.scaleBetween(3, 45);
        skinMm = draws.chance(0.1) ? draws.between(3, 7) : draws.between(1, 3);
        boolean suppressed = draws.chance(0.72);
        fat = suppressed ? draws.between(0.05, 0.68) : draws.between(1.7, 3.6);
        fatEnhancement = draws.between(0, 1) * draws.between(0, 0.3) / Math.max(1, fat);
        skin = draws.between(0.45, 1.8);
        skinEnhancement = draws.between(0.03, 0.5);
        nippleMm = draws.between(2, 7);
        nippleEnhancement = draws.between(0.1, 1.3);
        failedFat = suppressed && draws.chance(0.7) ? draws.between(0.8, 2.8) : fat;
        failureFrom = draws.between(-0.15, 0.45);
        failureDepthMm = draws.scaleBetween(12, mimics ? 200 : 90);
        fatTexture = draws.scaleBetween(0.03, 0.3);
        density = !mimics && draws.chance(0.2) ? draws.between(0.6, 1.3) : draws.between(marked ? 0 : -0.5, 0.65);
        glandTexture = mimics ? 1 : draws.between(0, 1.3);
        glandCore = draws.between(-0.1, 0.55);
        glandSharpness = draws.scaleBetween(3, 14);
        underSkinMm = draws.between(2, 14);
        beforeMuscleMm = draws.between(-2, 22);
        behindNippleMm = draws.chance(0.8) ? draws.between(12, 42) : 0;
        shellMm = draws.chance(0.5) ? draws.between(1, 4) : -9;
        strands = draws.chance(0.4) ? 0 : draws.between(0.15, 0.8);
        background = marked
                ? draws.between(0.4, 1)
                : draws.chance(0.3) ? draws.between(0, 0.12) : fatEnhancement / 2 + draws.scaleBetween(0.08, 1);
        patchiness = draws.between(0.2, 1.8);
        persistence = draws.between(1.2, 2);
        vesselSignal = draws.between(0.5, 1.1);
        vesselEnhancement = draws.between(0.8, 3);
        lesionSignal = draws.between(0.7, 1.15);
        implantShare = draws.chance(0.08) ? draws.between(0.55, 0.85) : 0;
        implant = draws.scaleBetween(0.05, 0.8);
        removed = draws.chance(0.08) ? Set.of(draws.oneOf(List.of(Side.values()))) : Set.of();
        texture = new Texture(draws);
        // Toward the axilla the pectoral muscle leaves the ribs, and hangs into the fat. Its depth is counted from
        // them.
        var edge = new Vector3(
                draws.between(85, 135), -draws.between(8, 32), draws.chance(0.6) ? draws.between(50, 110) : 999);
        pectoralEdge =
                new Ellipsoid(edge, new Vector3(draws.between(35, 60), draws.between(7, 17), draws.between(55, 110)));
        warpAcross = Fields.of(draws.between(45, 90), draws);
        warpBack = Fields.of(draws.between(45, 90), draws);
        failure = Fields.of(draws.between(35, 110), draws);
        lobes = Fields.stretched(draws.scaleBetween(4, 20), draws.between(1, 2.5), draws);
        lobules = Fields.stretched(draws.between(2, 5), draws.between(1, 2), draws);
        patches = Fields.of(draws.scaleBetween(3, 14), draws);
        vessels = Fields.tubes(draws.between(0.7, 2.2), draws.scaleBetween(11, 45), draws);
        var radii = new Vector3(draws.between(22, 80), draws.between(35, 190), draws.between(45, 95));
        double offsetMm = Math.max(radii.x() + 5, draws.between(60, 110));
        for (Side side : Side.values()) {
            var centre = new Vector3(side.sign() * offsetMm, 25, draws.between(-8, 8));
            breasts.put(side, new Ellipsoid(centre, radii.times(draws.between(0.9, 1.1))));
        }
        while (masses.size() < lesions) {
            masses.add(drawMass(draws));
        }
    }

    /** Her breasts are bent, so the place is only near the one that is meant. */
    Vector3 placeIn(Side side, SeededRandom draws) {
        return unbent(pointIn(side, 0, draws));
    }

    Vector3 placeOf(Mass mass) {
        return unbent(mass.shape().centre());
    }

    double frontMm() {
        return 25 - breast(Side.LEFT).radiiMm().y();
    }

    void paint(Vector3 position, Mixture voxel) {
        voxel.clear();
        Vector3 p = bent(position);
        Side side = p.x() > 0 ? Side.LEFT : Side.RIGHT;
        double ribsMm = chest.depthMm(p);
        double musclesMm = chest.musclesMm(p);
        double trunkMm = ribsMm
                + 0.8 * musclesMm
                + fatMm
                + 0.2 * Math.max(0, musclesMm - 2 * fatMm)
                + flankMm * Mixture.clamped((Math.abs(p.x()) - 80) / 70)
                + bellyMm * Mixture.clamped((-p.z() - 75) / 20);
        double breastMm = breastDepthMm(side, p);
        double overlap = Math.max(0, footMm - Math.abs(trunkMm - breastMm));
        double bodyMm = Math.max(trunkMm, breastMm) + overlap * overlap / (4 * footMm);
        if (bodyMm < -nippleMm - voxel.edgeMm()) {
            return;
        }
        double failed = Mixture.clamped(3
                * (failure.at(p)
                        - failureFrom
                        + Math.max(0, Math.abs(p.z()) - 70) / 100
                        - Math.max(0, bodyMm) / failureDepthMm));
        double lobule = lobules.at(p);
        double localFat = (fat + failed * (failedFat - fat)) * (1 + fatTexture * lobule);
        voxel.paint(voxel.inside(bodyMm), Tissue.FAT, localFat, fatEnhancement, 1.5);
        double beforeWallMm = -ribsMm - musclesMm;
        if (beforeWallMm > -voxel.edgeMm()) {
            paintBreast(side, p, breastMm, bodyMm, beforeWallMm, lobule, voxel);
        }
        if (bodyMm > skinMm) {
            chest.paint(p, ribsMm, musclesMm, localFat, voxel);
        }
        double edgeMm = pectoralEdge.depthMm(new Vector3(Math.abs(p.x()), ribsMm, p.z()));
        voxel.paint(
                voxel.inside(Math.min(edgeMm, bodyMm - 6)),
                Tissue.MUSCLE,
                chest.muscle * (1 + 0.15 * lobule),
                chest.muscleEnhancement,
                1.5);
        double underMuscleMm = Math.min(
                Math.min(p.z() - 30, bodyMm - 10), Math.min(Math.max(ribsMm + musclesMm, p.y() - 45), 5 - ribsMm));
        if (underMuscleMm > 0) {
            voxel.paint(
                    voxel.inside(Math.min(underMuscleMm, greatVessels.at(p))),
                    Tissue.MUSCLE,
                    vesselSignal,
                    vesselEnhancement,
                    0.75);
        }
        double skinShare = voxel.inside(bodyMm) - voxel.inside(bodyMm - skinMm);
        voxel.paint(skinShare, Tissue.SKIN, skin, skinEnhancement, 1.5);
        if (!removed.contains(side)) {
            Vector3 tip = breast(side).surfaceToward(new Vector3(0, -1, 0));
            voxel.paint(
                    voxel.inside(nippleMm - inBreast(side, p).distanceTo(tip)),
                    Tissue.SKIN,
                    skin,
                    nippleEnhancement,
                    1.4);
        }
        for (Mass mass : masses) {
            if (p.distanceTo(mass.shape().centre()) < 4 * mass.meanRadiusMm() + 3) {
                double depthMm = Math.min(mass.enhancingDepthMm(p, texture), Math.min(bodyMm - 1, 3 - ribsMm));
                double share = voxel.inside(depthMm);
                double course = mass.uptake().at(400) / mass.uptake().at(120);
                voxel.paint(share, Tissue.GLAND, lesionSignal, mass.enhancementAt(p, depthMm, texture), course);
                voxel.lesion = Math.max(voxel.lesion, share);
            }
        }
    }

    private void paintBreast(
            Side side, Vector3 p, double breastMm, double bodyMm, double beforeWallMm, double lobule, Mixture voxel) {
        Ellipsoid shape = breast(side);
        if (breastMm > 0) {
            double lobe = lobes.at(p);
            double core =
                    breastMm / Math.min(shape.radiiMm().x(), shape.radiiMm().y())
                            + 0.4 * Mixture.clamped(p.y() / frontMm());
            double field = density
                    + 1.1 * lobe
                    + 0.5 * lobule
                    + Math.min(0, (bodyMm - underSkinMm - 4) / 7)
                    + Math.min(0, (beforeWallMm - beforeMuscleMm) / 10)
                    + Math.min(0, 4 * (core - glandCore));
            // Even a fatty breast keeps gland behind the nipple, and often a broken shell of it under the fat of the
            // skin.
            double toNippleMm = inBreast(side, p).distanceTo(shape.surfaceToward(new Vector3(0, -1, 0)));
            double shell = (shellMm - Math.abs(bodyMm - underSkinMm - 3)) / 6 - toNippleMm / 200;
            field = Math.max(
                    field,
                    Math.max(Math.min(0.5, (behindNippleMm - toNippleMm) / 20), shell) + 0.5 * lobe + 0.8 * lobule);
            double share = Mixture.clamped(0.5 + glandSharpness * field / voxel.edgeMm());
            double ligament = strands * Mixture.clamped(1.5 - 12 * Math.abs(lobe)) * voxel.inside(bodyMm - 3);
            if (share + ligament > 0) {
                double patch = patches.at(p);
                double enhancement = background * Math.max(0.05, 1 + patchiness * patch);
                voxel.paint(
                        Math.max(share, ligament * Mixture.clamped(0.4 + 3 * (core - glandCore))),
                        Tissue.GLAND,
                        1 + glandTexture * (0.2 * patch + 0.15 * lobule),
                        enhancement,
                        persistence);
            }
        }
        if (bodyMm > 0) {
            voxel.paint(
                    voxel.inside(Math.min(bodyMm, vessels.at(p))), Tissue.FAT, vesselSignal, vesselEnhancement, 0.75);
        }
        if (implantShare > 0) {
            Vector3 radii = shape.radiiMm().times(implantShare);
            double depthMm = new Ellipsoid(
                            shape.centre().plus(new Vector3(0, -0.55 * radii.y(), 0)),
                            new Vector3(radii.x(), 0.6 * radii.y(), radii.z()))
                    .depthMm(inBreast(side, p));
            depthMm = Math.min(depthMm, Math.min(beforeWallMm, bodyMm - 5));
            voxel.paint(voxel.inside(depthMm + 1.5), Tissue.IMPLANT, 0.7, nippleEnhancement, 1.6);
            voxel.paint(voxel.inside(depthMm), Tissue.IMPLANT, implant, 0, 1);
        }
    }

    private Mass drawMass(SeededRandom draws) {
        boolean clumped = draws.chance(0.2);
        double radiusMm =
                clumped ? draws.between(9, 24) : draws.chance(0.9) ? draws.scaleBetween(3, 20) : draws.between(20, 35);
        Side side = draws.oneOf(
                Stream.of(Side.values()).filter(each -> !removed.contains(each)).toList());
        Vector3 centre = pointIn(side, draws.between(0.4, 1) * radiusMm + 3, draws);
        if (!masses.isEmpty() && masses.get(0).side() != side && draws.chance(0.3)) {
            Vector3 first = masses.get(0).shape().centre();
            centre = new Vector3(-first.x(), first.y(), first.z());
        }
        Vector3 radii = Vector3.of(axis -> radiusMm * draws.between(0.75, clumped && axis == 1 ? 2 : 1.3));
        Uptake uptake = draws.oneOf(List.of(Uptake.PERSISTENT, Uptake.PLATEAU, Uptake.PLATEAU, Uptake.WASHOUT));
        double enhancement = draws.between(Math.max(0.6, 1.3 * background + 0.45), 2.6);
        boolean rim = radiusMm > 8 && !clumped && draws.chance(0.3);
        return new Mass(side, new Ellipsoid(centre, radii), draws.between(0, 0.9), enhancement, uptake, rim, clumped);
    }

    /** With this much room around it, or else as much as was met. */
    private Vector3 pointIn(Side side, double clearanceMm, SeededRandom draws) {
        Vector3 best = breast(side).centre();
        double most = Double.NEGATIVE_INFINITY;
        for (int attempt = 0; attempt < 200 && most < clearanceMm; attempt++) {
            Vector3 p = draws.inside(breast(side).bounds());
            double room = Math.min(breastDepthMm(side, p), -chest.depthMm(p) - chest.musclesMm(p));
            if (room > most) {
                most = room;
                best = p;
            }
        }
        return best;
    }

    private Ellipsoid breast(Side side) {
        return requireNonNull(breasts.get(side));
    }

    private double breastDepthMm(Side side, Vector3 p) {
        return removed.contains(side) ? -999 : breast(side).depthMm(inBreast(side, p));
    }

    /** Where the point would lie if the breast were an ellipsoid: it hangs outward, and is blunter or more pointed. */
    private Vector3 inBreast(Side side, Vector3 p) {
        double forwardMm = 25 - p.y();
        double reach = Math.min(1, Math.abs(forwardMm) / breast(side).radiiMm().y());
        double x = p.x() - side.sign() * splay * forwardMm;
        return new Vector3(
                x, 25 - (forwardMm < 0 ? 3 * forwardMm : forwardMm * (1 - bluntness + bluntness * reach)), p.z());
    }

    private Vector3 bent(Vector3 p) {
        double across = warpMm * warpAcross.at(p);
        return new Vector3(
                p.x() + across,
                p.y() + warpMm * warpBack.at(p) - tilt.x() * p.x() - tilt.z() * p.z(),
                p.z() + tilt.y() * p.y() - across / 2);
    }

    private Vector3 unbent(Vector3 p) {
        Vector3 guess = p;
        for (int round = 0; round < 4; round++) {
            guess = guess.plus(p.minus(bent(guess)));
        }
        return guess;
    }
}
