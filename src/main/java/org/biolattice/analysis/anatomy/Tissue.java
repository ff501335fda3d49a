package org.biolattice.analysis.anatomy;

/** What the anatomy network tells apart. Lesions count as gland, and the breast's vessels as fat. */
public enum Tissue {
    AIR,
    SKIN,
    FAT,
    GLAND,
    /** With ribs and sternum. */
    MUSCLE,
    /** All that lies within the ribs. */
    CHEST,
    IMPLANT
}
