package org.biolattice.phantom;

import java.util.Arrays;
import org.biolattice.analysis.anatomy.Tissue;

/** One voxel of a {@link VariedWoman}. Each tissue is painted over those before it, by its share of the voxel. */
final class Mixture {
    final double[] tissues = new double[Tissue.values().length];
    double lesion;
    double pre;
    double early;
    double late;
    private final double edgeMm;

    /** Borders are blurred over this distance, which is about a voxel. */
    Mixture(double edgeMm) {
        this.edgeMm = edgeMm;
    }

    void clear() {
        Arrays.fill(tissues, 0);
        tissues[0] = 1;
        lesion = 0;
        pre = 0;
        early = 0;
        late = 0;
    }

    /** The share of a voxel whose centre lies this far inside a border. */
    double inside(double depthMm) {
        return clamped(0.5 + depthMm / edgeMm);
    }

    double edgeMm() {
        return edgeMm;
    }

    /** The enhancement is a share of the signal, and the persistence is the late enhancement over the early. */
    @SuppressWarnings("EnumOrdinal") // The network's classes are in this order.
    void paint(double share, Tissue tissue, double signal, double enhancement, double persistence) {
        if (share > 0) {
            for (int i = 0; i < tissues.length; i++) {
                tissues[i] *= 1 - share;
            }
            tissues[tissue.ordinal()] += share;
            pre += share * (signal - pre);
            early += share * (signal * (1 + enhancement) - early);
            late += share * (signal * (1 + enhancement * persistence) - late);
        }
    }

    static double clamped(double share) {
        return share < 0 ? 0 : share > 1 ? 1 : share;
    }
}
