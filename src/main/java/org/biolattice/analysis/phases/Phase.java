package org.biolattice.analysis.phases;

import org.biolattice.volume.VolumeSource;
import org.jspecify.annotations.Nullable;

/**
 * One volume of a dynamic run.
 *
 * @param label for messages, such as "series 4"
 * @param acquisition the DICOM images behind the volume, slice for slice; absent for NIfTI
 * @param seconds its middle, after the injection; absent before contrast, or if no clock tells
 */
public record Phase(
        String label,
        VolumeSource volume,
        @Nullable Acquisition acquisition,
        @Nullable Double seconds) {
    public Phase at(@Nullable Double newSeconds) {
        return new Phase(label, volume, acquisition, newSeconds);
    }

    /** By how much a signal lies above that before contrast; 0 where there was no signal. */
    public static double enhancementPercent(double before, double after) {
        return before > 0 ? 100 * (after - before) / before : 0;
    }
}
