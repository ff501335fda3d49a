package org.biolattice.phantom;

import org.biolattice.analysis.anatomy.Tissue;
import org.biolattice.volume.Vector3;

/** The ribs of a {@link VariedWoman}, the muscles on them and the organs within, from the belly to the neck. */
final class VariedChest {
    private final double frontMm;
    private final double halfWidthMm;
    private final double halfDepthMm;
    private final double squareness;
    private final double hollowMm;
    private final double apexFromMm;
    private final double apexRadiusMm;
    private final double wallMm;
    private final double pectoralMm;
    private final double pectoralFromMm;
    private final double gapMm;
    private final double ribPeriodMm;
    private final double ribSignal;
    final double muscle;
    final double muscleEnhancement;
    private final double marbling;
    private final double lung;
    private final double blood;
    private final double bloodEnhancement;
    private final double myocardiumMm;
    private final double organ;
    private final double organEnhancement;
    private final double domeMm;
    private final double fatPadMm;
    private final Ellipsoid heart;
    private final Fields.Field fibres;
    private final Fields.Field lumps;
    private final Fields.Field vessels;

    /** The skin over the sternum lies near the origin, with so much fat behind it. */
    VariedChest(double fatMm, SeededRandom draws) {
        wallMm = draws.between(3, 14);
        frontMm = fatMm + wallMm;
        halfWidthMm = draws.between(105, 185);
        halfDepthMm = draws.between(75, 115);
        squareness = draws.between(0, 1);
        hollowMm = draws.between(-3, 10);
        apexFromMm = draws.between(-20, 60);
        apexRadiusMm = draws.scaleBetween(70, 600);
        pectoralMm = draws.chance(0.15) ? 0 : draws.between(3, 24);
        pectoralFromMm = draws.between(-90, 0);
        gapMm = draws.chance(0.4) ? 0 : draws.between(0, 12);
        ribPeriodMm = draws.between(22, 36);
        muscle = draws.between(0.45, 1.2);
        ribSignal = muscle * (draws.chance(0.3) ? 1 : draws.between(0.2, 1.4));
        muscleEnhancement = draws.between(0.02, 0.4);
        marbling = draws.chance(0.3) ? 0 : draws.between(0, 1);
        lung = draws.scaleBetween(0.02, 0.5);
        blood = draws.between(0.3, 1.1);
        bloodEnhancement = draws.scaleBetween(0.6, 4);
        myocardiumMm = draws.chance(0.3) ? 0 : draws.between(2, 10);
        organ = draws.between(0.6, 1.6);
        organEnhancement = draws.between(0.15, 1.3);
        domeMm = draws.between(-90, 10);
        fatPadMm = draws.between(-4, 7);
        var centre = new Vector3(draws.between(5, 40), frontMm + draws.between(25, 55), domeMm + draws.between(10, 60));
        heart = new Ellipsoid(centre, new Vector3(draws.between(45, 75), draws.between(38, 55), draws.between(40, 60)));
        fibres = Fields.of(draws.between(3, 8), draws);
        lumps = Fields.of(draws.between(16, 32), draws);
        vessels = Fields.tubes(draws.between(1, 3), 18, draws);
    }

    /** How far a point lies within the ribs' outer face. */
    double depthMm(Vector3 p) {
        double across = p.x() * p.x() / (halfWidthMm * halfWidthMm);
        double back = Math.pow((p.y() - frontMm - halfDepthMm) / halfDepthMm, 2);
        double radius = (1 - squareness) * Math.sqrt(across + back)
                + squareness * Math.sqrt(Math.sqrt(across * across + back * back));
        return (1 - radius) * halfDepthMm + wallMm - narrowingMm(p) - hollowMm / (1 + p.x() * p.x() / 900);
    }

    /** How far the muscles stand out from the ribs. They fill most of what the ribs give up toward the neck. */
    double musclesMm(Vector3 p) {
        double across = Math.abs(p.x());
        double reach = Mixture.clamped((across - 5) / 35) * Mixture.clamped((halfWidthMm + 0.3 * p.z() - across) / 35);
        double height = Mixture.clamped((p.z() - pectoralFromMm) / 90) * Mixture.clamped((110 - p.y()) / 30);
        return reach * height * (pectoralMm + gapMm + 0.7 * narrowingMm(p));
    }

    Vector3 heartCentre() {
        return heart.centre();
    }

    boolean isInHeart(Vector3 p) {
        return heart.depthMm(p) > 0;
    }

    void paint(Vector3 p, double depthMm, double musclesMm, double fat, Mixture voxel) {
        boolean flank = p.y() > 50 && depthMm > -28;
        if (depthMm + musclesMm < -voxel.edgeMm() && !flank) {
            return;
        }
        double fibre = fibres.at(p);
        double lump = lumps.at(p);
        double streaks = marbling * Mixture.clamped(3 * fibre - 0.5);
        double signal = muscle * (1 + 0.2 * fibre) * (1 - streaks) + fat * streaks;
        if (flank) {
            voxel.paint(
                    marbling > 0 ? voxel.inside(Math.min(30 * lump - 2, Math.min(depthMm + 25, p.y() - 55))) : 0,
                    Tissue.MUSCLE,
                    signal,
                    muscleEnhancement,
                    1.5);
        }
        voxel.paint(voxel.inside(depthMm + musclesMm), Tissue.MUSCLE, signal, muscleEnhancement, 1.5);
        double fatBehindMm = musclesMm * gapMm / (pectoralMm + gapMm + 4) * (1 + 2 * lump);
        if (depthMm < voxel.edgeMm() && fatBehindMm > 1) {
            double share = voxel.inside(depthMm + Math.min(fatBehindMm, musclesMm - 3)) - voxel.inside(depthMm);
            voxel.paint(share, Tissue.MUSCLE, fat, 0.03, 1.5);
            voxel.paint(share * voxel.inside(vessels.at(p) + 1), Tissue.MUSCLE, blood, bloodEnhancement, 0.7);
        }
        double alongRibs = (p.z() - 0.003 * p.x() * p.x()) / ribPeriodMm;
        double ribMm = Math.max(14 - Math.abs(p.x()), 6 - ribPeriodMm * Math.abs(alongRibs - Math.rint(alongRibs)));
        voxel.paint(voxel.inside(Math.min(ribMm, depthMm)), Tissue.MUSCLE, ribSignal, muscleEnhancement, 1.2);
        double cavity = voxel.inside(depthMm - wallMm);
        if (cavity > 0) {
            paintOrgans(p, cavity, fibre, lump, fat, voxel);
        }
    }

    private void paintOrgans(Vector3 p, double cavity, double fibre, double lump, double fat, Mixture voxel) {
        voxel.paint(cavity, Tissue.CHEST, lung * (1 + 1.5 * fibre), 0.6, 0.7);
        double middleMm = Math.min(24 + 25 * lump - Math.abs(p.x() - 8), p.z() - domeMm);
        double heartMm = heart.depthMm(p) + 12 * lump;
        voxel.paint(
                cavity * voxel.inside(Math.max(fatPadMm > 0 ? middleMm : -9, heartMm + fatPadMm)),
                Tissue.CHEST,
                0.7 * fat,
                0.1,
                1);
        double belowDomeMm = domeMm
                - p.z()
                - Math.pow(Math.abs(p.x()) - 55, 2) / 150
                - Math.pow(p.y() - 85, 2) / 220
                - (p.x() > 0 ? 15 : 0);
        double gut = p.x() > 25 ? Mixture.clamped(0.6 + 2 * lump + fibre) : 1;
        voxel.paint(
                cavity * voxel.inside(belowDomeMm),
                Tissue.CHEST,
                organ * gut * (1 + 0.2 * fibre),
                organEnhancement,
                1.1);
        voxel.paint(cavity * voxel.inside(heartMm), Tissue.CHEST, muscle, 0.4 * bloodEnhancement, 0.9);
        double chamberMm = myocardiumMm == 0 ? heartMm : Math.min(heartMm - myocardiumMm, 30 * Math.abs(lump) - 2);
        double greatVesselMm = Math.min(middleMm, Math.min(30 * lump, 140 - p.y()));
        double bloodMm = Math.max(Math.max(chamberMm, greatVesselMm), lung > 0.06 ? vessels.at(p) : -9);
        voxel.paint(cavity * voxel.inside(bloodMm), Tissue.CHEST, blood * (1 + 0.3 * fibre), bloodEnhancement, 0.7);
    }

    private double narrowingMm(Vector3 p) {
        return Math.pow(Math.max(0, p.z() - apexFromMm), 2) / (2 * apexRadiusMm);
    }
}
