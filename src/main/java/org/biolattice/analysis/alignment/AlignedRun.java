package org.biolattice.analysis.alignment;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.biolattice.analysis.phases.Acquisition;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;

/** A run whose pixels have been checked. Phase 0 is before contrast; the others are read in line with phase 1. */
public record AlignedRun(List<Phase> phases, List<Correction> corrections, Breasts breasts) {
    /** Sooner after the injection, contrast has reached the vessels but hardly the lesions. */
    private static final double LESIONS_ENHANCE_SECONDS = 40;

    /** Lesions peak within two minutes, and need some time more to change by a tenth. */
    private static final double EARLIEST_LATE_SECONDS = 150;

    private static final double LEAST_COURSE_SECONDS = 45;

    public AlignedRun {
        phases = List.copyOf(phases);
        corrections = List.copyOf(corrections);
    }

    /** The first post-contrast phase, on which lesions are outlined and drawn. */
    public Phase reference() {
        return phases.get(1);
    }

    /** The phases that came as DICOM. */
    public List<Acquisition> acquisitions() {
        return phases.stream().map(Phase::acquisition).filter(Objects::nonNull).toList();
    }

    public Grid grid() {
        return reference().volume().grid();
    }

    /** A phase on a block of {@link #grid}, or on any other grid. */
    public Volume read(int phase, Grid target) throws IOException {
        return corrections.get(phase).apply(phases.get(phase).volume(), target, breasts::sideOf);
    }

    /** The same, with each voxel's value as it was scanned but for the gain. */
    public Volume readUnsmoothed(int phase, Grid target) throws IOException {
        return corrections.get(phase).applyUnsmoothed(phases.get(phase).volume(), target, breasts::sideOf);
    }

    /** A phase on {@link #grid}, read as it is needed. */
    public VolumeSource phase(int index) {
        return VolumeSource.computed(grid(), block -> read(index, block));
    }

    /** The phase in which lesions are looked for: the first post-contrast one, unless the run is ultrafast. */
    public int searchPhase() {
        return searchPhase(phases);
    }

    public static int searchPhase(List<Phase> phases) {
        if (isUntimedUltrafast(phases)) {
            return phases.size() - 1;
        }
        return IntStream.range(1, phases.size())
                .filter(i -> Objects.requireNonNullElse(phases.get(i).seconds(), LESIONS_ENHANCE_SECONDS)
                        >= LESIONS_ENHANCE_SECONDS)
                .findFirst()
                .orElse(phases.size() - 1);
    }

    /** So many phases come seconds apart, and the first of them show no lesion yet. */
    static boolean isUntimedUltrafast(List<Phase> phases) {
        return phases.size() > 12 && phases.get(1).seconds() == null;
    }

    /** Whether a lesion's course could show between two phases. Without times, any later one has to do. */
    public static boolean isLate(Phase phase, Phase early) {
        Double seconds = phase.seconds();
        Double before = early.seconds();
        return seconds == null
                || before == null
                || (seconds >= EARLIEST_LATE_SECONDS && seconds - before >= LEAST_COURSE_SECONDS);
    }

    /** The search phase minus pre. */
    public Volume subtraction(Grid target) throws IOException {
        return read(searchPhase(), target).minus(read(0, target));
    }

    public AlignedRun withoutMotionCorrection() {
        return new AlignedRun(
                phases, corrections.stream().map(Correction::withoutMotion).toList(), breasts);
    }
}
