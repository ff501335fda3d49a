package org.biolattice.phantom;

/** The shape of a time-intensity curve; each is near 1 at two minutes. */
public enum Uptake {
    PERSISTENT(70, 0.07),
    PLATEAU(35, 0),
    WASHOUT(25, -0.07),
    /** Normal gland and muscle. */
    GRADUAL(150, 0.04),
    BLOOD(10, -0.08);

    private static final double REFERENCE_SECONDS = 120;

    private final double riseSeconds;
    private final double driftPerMinute;

    Uptake(double riseSeconds, double driftPerMinute) {
        this.riseSeconds = riseSeconds;
        this.driftPerMinute = driftPerMinute;
    }

    double at(double secondsAfterInjection) {
        if (secondsAfterInjection <= 0) {
            return 0;
        }
        double rise = Math.expm1(-secondsAfterInjection / riseSeconds) / Math.expm1(-REFERENCE_SECONDS / riseSeconds);
        double minutesLater = Math.min(10, (secondsAfterInjection - REFERENCE_SECONDS) / 60);
        return rise * (1 + driftPerMinute * minutesLater);
    }
}
