package org.biolattice.result.measures;

/** What a measure is counted in. */
public enum Unit {
    NONE("", Code.NO_UNITS),
    MILLIMETRE("mm", Code.MILLIMETRE),
    SQUARE_MILLIMETRE("mm²", new Code("mm2", "UCUM", "square millimeter")),
    MILLILITRE("mL", Code.MILLILITRE),
    SQUARE_MICROMETRE_PER_SECOND("µm²/s", new Code("um2/s", "UCUM", "square micrometer per second")),
    PERCENT("%", Code.PERCENT);

    private final String symbol;

    @SuppressWarnings("ImmutableEnumChecker") // A record of three strings.
    private final Code code;

    Unit(String symbol, Code code) {
        this.symbol = symbol;
        this.code = code;
    }

    public Code code() {
        return code;
    }

    public String after(String number) {
        return this == NONE || this == PERCENT ? number + symbol : number + " " + symbol;
    }
}
