package org.biolattice.dicom;

import org.jspecify.annotations.Nullable;

/** Value representations (PS3.5 section 6.2). */
public enum Vr {
    AE,
    AS,
    AT,
    CS,
    DA,
    DS,
    DT,
    FD,
    FL,
    IS,
    LO,
    LT,
    OB,
    OD,
    OF,
    OL,
    OV,
    OW,
    PN,
    SH,
    SL,
    SQ,
    SS,
    ST,
    SV,
    TM,
    UC,
    UI,
    UL,
    UN,
    UR,
    US,
    UT,
    UV;

    private static final @Nullable Vr[] BY_LETTERS = new Vr[26 * 26];

    static {
        for (Vr vr : values()) {
            BY_LETTERS[(vr.name().charAt(0) - 'A') * 26 + vr.name().charAt(1) - 'A'] = vr;
        }
    }

    static @Nullable Vr fromLetters(int first, int second) {
        boolean letters = first >= 'A' && first <= 'Z' && second >= 'A' && second <= 'Z';
        return letters ? BY_LETTERS[(first - 'A') * 26 + second - 'A'] : null;
    }

    /** Whether explicit VR gives this a 32-bit length (PS3.5 section 7.1.2). */
    boolean hasLongLength() {
        return isOpaque() || this == SQ || this == SV || this == UV || this == UC || this == UR || this == UT;
    }

    /** Whether the value is a run of bytes or words that is of no use in a header. */
    public boolean isOpaque() {
        return switch (this) {
            case OB, OD, OF, OL, OV, OW, UN -> true;
            default -> false;
        };
    }

    public boolean isText() {
        return wordBytes() == 1 && this != OB && this != UN && this != SQ;
    }

    /** Whether a backslash is part of the text instead of separating values. */
    boolean isSingleText() {
        return this == LT || this == ST || this == UT || this == UR;
    }

    /** The size of the unit whose bytes are reversed in big endian. */
    int wordBytes() {
        return switch (this) {
            case AT, OW, SS, US -> 2;
            case FL, OF, OL, SL, UL -> 4;
            case FD, OD, OV, SV, UV -> 8;
            default -> 1;
        };
    }

    byte padding() {
        return (byte) (isText() && this != UI ? ' ' : 0);
    }
}
