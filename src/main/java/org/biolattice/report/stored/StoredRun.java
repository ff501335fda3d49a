package org.biolattice.report.stored;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.alignment.Correction;
import org.biolattice.analysis.alignment.Warp;
import org.biolattice.analysis.phases.Acquisition;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.phases.StudyLayout;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DicomFile;
import org.biolattice.result.StoredPhase;
import org.biolattice.result.StoredResult;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.series.Stack;
import org.jspecify.annotations.Nullable;

/** The phases of one of a revision's runs, in line as they were analysed, without analysing again. */
public record StoredRun(List<Phase> phases, List<Correction> corrections) {

    /** A refusal says that the images have changed since. */
    public static List<StoredRun> of(StoredResult result, Path folder, List<DicomFile> study) throws IOException {
        List<StoredPhase> all = result.phases();
        Map<Integer, Warp> warps = StoredBending.read(folder, all.size());
        List<StoredRun> runs = new ArrayList<>();
        for (int run : all.stream().map(StoredPhase::run).distinct().toList()) {
            List<StoredPhase> own = result.phasesOf(run);
            List<Acquisition> held = StudyLayout.acquisitionsOf(
                    study, own.stream().map(StoredPhase::seriesInstanceUid).collect(Collectors.toSet()));
            List<Phase> phases = new ArrayList<>();
            List<Correction> corrections = new ArrayList<>();
            for (StoredPhase phase : own) {
                Acquisition acquisition = acquisitionOf(phase, own.subList(phases.size(), own.size()), held);
                corrections.add(correctionOf(phase, warps.get(all.indexOf(own.get(0)) + phases.size())));
                phases.add(new Phase(
                        acquisition.label(),
                        Stack.of(acquisition.frames()),
                        acquisition,
                        phase.secondsAfterInjection()));
            }
            runs.add(new StoredRun(phases, corrections));
        }
        return runs;
    }

    public Grid grid() {
        return phases.get(1).volume().grid();
    }

    public int searchPhase() {
        return AlignedRun.searchPhase(phases);
    }

    /** Where the breasts were shifted apart from each other, the middle of the scan has to serve as the line between them. */
    public Volume read(int phase, Grid target) throws IOException {
        Correction correction = corrections.get(phase);
        Side only = correction.shiftsMm().size() == 1
                ? correction.shiftsMm().keySet().iterator().next()
                : null;
        double middle = grid().bounds().centre().x();
        return correction.apply(
                phases.get(phase).volume(),
                target,
                position -> only != null ? only : position.x() > middle ? Side.LEFT : Side.RIGHT);
    }

    public VolumeSource phase(int index) {
        return VolumeSource.computed(grid(), block -> read(index, block));
    }

    /** Format version 1 names only the series, and its phases are then taken to be the last volumes of that. */
    private static Acquisition acquisitionOf(StoredPhase phase, List<StoredPhase> fromThisOn, List<Acquisition> held)
            throws Refusal {
        String series = phase.seriesInstanceUid();
        List<Acquisition> inSeries = held.stream()
                .filter(each -> each.seriesInstanceUid().equals(series))
                .toList();
        long remaining = fromThisOn.stream()
                .filter(each -> Objects.equals(each.seriesInstanceUid(), series))
                .count();
        return (phase.firstImage() != null
                        ? inSeries.stream().filter(each -> each.firstImage().equals(phase.firstImage()))
                        : inSeries.stream().skip(Math.max(0, inSeries.size() - remaining)))
                .findFirst()
                .orElseThrow(() -> new Refusal(
                        CheckKind.IMAGES_CHANGED,
                        "series " + phase.seriesNumber() + " is no longer as it was when this revision was made"));
    }

    private static Correction correctionOf(StoredPhase phase, @Nullable Warp warp) {
        Map<Side, Vector3> shifts = new EnumMap<>(Side.class);
        phase.shiftMm()
                .forEach((side, shift) -> shifts.put(Side.valueOf(side.toUpperCase(Locale.ROOT)), Vector3.of(shift)));
        return new Correction(phase.gain(), shifts, warp);
    }

    /** The search phase minus pre. */
    Volume subtraction(Grid target) throws IOException {
        return read(searchPhase(), target).minus(read(0, target));
    }
}
