package org.biolattice.analysis.lesions;

import org.biolattice.text.Labelled;

/** A measure of a candidate that the {@link Decision} weighs. One that a scan cannot show is 0. */
public enum Cue implements Labelled {
    /** The network's logit, over 3. */
    NETWORK(3, "the network is unsure of it"),
    /** The logarithm of its volume, up to 5 mL. */
    SIZE(0.2, "it is small"),
    /** The logarithm of its relative enhancement, up to 150%. */
    ENHANCEMENT(1, "it enhances little"),
    /** The logarithm of its subtraction over the strongest in the study. */
    STRENGTH(1, "it is dim beside the study's vessels or lesions"),
    /** The upper quartile of the gland's relative enhancement, over its own. */
    BACKGROUND(-2, "it enhances much as her normal gland does"),
    /** What it gains in the late phase, over its early enhancement. */
    PERSISTENCE(-1, "it keeps enhancing, as normal gland does"),
    /** The subtraction around it, over its own. */
    SURROUNDINGS(-1, "it does not stand out from its surroundings"),
    /** Of a small one: the subtraction on both sides of it, in the direction in which that is greatest, over its own. */
    CONTINUATION(-1, "it goes on in one direction, as a vessel does"),
    /** 1 for a part of some size that ends on every side. It tells a small mass from a piece of vessel, which is as thin. */
    ISOLATION(3, "it is a speck, or does not end on every side"),
    /** The logarithm of how much of the space around its densest part it fills. */
    THICKNESS(3, "it is thin, as a vessel or a motion edge is"),
    /** The subtraction around its place in the other breast, over its own. */
    MIRROR(-2, "the other breast enhances alike at that place"),
    CHEST(-7, "it lies within the chest"),
    WALL(-3, "it lies in the chest wall or the axilla"),
    /** How far it lies behind the curve of the chest's skin, over 30 mm. */
    DEPTH(-2, "it lies far behind the breast"),
    SKIN(-3, "it lies in the skin, the nipple or the air"),
    /** A scan without anatomy was cut around a lesion, so this is 1 for its candidate that the network is surest of. */
    WINDOW(1, "nothing speaks for it");

    /** Its weight before any data. A fit may not turn its sign, since that would be an accident of the data. */
    public final double prior;

    final String objection;

    Cue(double prior, String objection) {
        this.prior = prior;
        this.objection = objection;
    }
}
