package org.biolattice.analysis.measures;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.text.Labelled;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;
import org.jspecify.annotations.Nullable;

/**
 * How a lesion takes up and loses contrast.
 *
 * @param meanSignals over the part of the lesion that enhances, one for each phase
 * @param enhancementPercent of the mean signal, at the early phase
 * @param peakEnhancementPercent the highest over any 3 x 3 x 3 voxels of the lesion, at the early phase
 * @param functionalVoxels the voxels of the box that count toward functional tumour volume
 * @param uncorrectedVolumeMl functional tumour volume without motion correction, as published tables have it
 * @param delayed absent without a late phase
 */
public record Kinetics(
        List<Double> meanSignals,
        int earlyPhase,
        double enhancementPercent,
        double peakEnhancementPercent,
        PatientBox ftvBox,
        Mask functionalVoxels,
        double uncorrectedVolumeMl,
        @Nullable Delayed delayed) {

    public enum Rise implements Labelled {
        SLOW,
        MEDIUM,
        FAST
    }

    public enum Course implements Labelled {
        PERSISTENT,
        PLATEAU,
        WASHOUT;

        /** Tools differ, so reports state this. */
        public static final String DEFINITION =
                "Change from the highest phase up to the early one, to the late phase: persistent above +10%, washout below -10%, else plateau.";

        public static Course of(double early, double late) {
            return late > 1.1 * early ? PERSISTENT : late < 0.9 * early ? WASHOUT : PLATEAU;
        }
    }

    /**
     * What happens between the early and the late phase.
     *
     * @param peakPhase the highest up to the early one, from which the course is counted
     * @param signalEnhancementRatio of the mean signal; absent if the late signal is not above the pre-contrast one
     * @param voxels the lesion's enhancing voxels, by their own course
     */
    public record Delayed(
            int peakPhase,
            int latePhase,
            Course course,
            @Nullable Double signalEnhancementRatio,
            Map<Course, Mask> voxels) {
        public Mask voxelsOf(Course wanted) {
            return requireNonNull(voxels.get(wanted));
        }

        public Course commonest() {
            return Collections.max(List.of(Course.values()), Comparator.comparingDouble(this::percentOf));
        }

        /** Noise gives every lesion a few voxels of each class, so one counts from a tenth of them. */
        public Course worst() {
            return Stream.of(Course.WASHOUT, Course.PLATEAU)
                    .filter(each -> percentOf(each) >= 10)
                    .findFirst()
                    .orElse(Course.PERSISTENT);
        }

        public double percentOf(Course wanted) {
            return 100.0
                    * voxelsOf(wanted).count()
                    / voxels.values().stream().mapToInt(Mask::count).sum();
        }
    }

    /**
     * Reads one phase at a time, and keeps three. A necrotic centre counts toward a lesion's size, but not its curve.
     *
     * @param others the voxels that count toward other lesions' functional volume, and so not toward this one's
     */
    public static Kinetics measure(Outline outline, AlignedRun run, KineticRules rules, List<Mask> others)
            throws IOException {
        Grid grid = outline.mask().grid();
        int earlyPhase = rules.earlyPhase(run.phases());
        int latePhase = rules.latePhase(run.phases());
        Volume pre = run.read(0, grid);
        Volume early = run.read(earlyPhase, grid);
        Volume late = run.read(latePhase, grid);
        Mask mask = enhancingPart(outline.mask(), Outline.denoised(run, grid));
        List<Double> means = new ArrayList<>();
        for (int phase = 0; phase < run.phases().size(); phase++) {
            means.add(mask.mean(
                    phase == 0
                            ? pre
                            : phase == earlyPhase ? early : phase == latePhase ? late : run.read(phase, grid)));
        }
        int peakPhase = IntStream.rangeClosed(1, earlyPhase)
                .boxed()
                .max(Comparator.comparing(means::get))
                .orElseThrow();
        PatientBox box = outline.ftvBox(run);
        Mask functional = functionalVoxels(box, run, rules);
        Mask taken = Mask.union(functional.grid(), others);
        Mask uncorrected = functionalVoxels(box, run.withoutMotionCorrection(), rules);
        Volume peak = peakPhase == earlyPhase ? early : run.read(peakPhase, grid);
        Double ratio = ratio(means, earlyPhase, latePhase);
        return new Kinetics(
                List.copyOf(means),
                earlyPhase,
                Phase.enhancementPercent(means.get(0), means.get(earlyPhase)),
                peakRisePercent(mask, pre, early),
                box,
                functional.minus(taken),
                uncorrected.minus(taken).volumeMl(),
                latePhase == earlyPhase ? null : delayed(mask, peakPhase, latePhase, peak, late, ratio));
    }

    public double functionalVolumeMl() {
        return functionalVoxels.volumeMl();
    }

    public Rise initialRise() {
        return enhancementPercent < 50 ? Rise.SLOW : enhancementPercent <= 100 ? Rise.MEDIUM : Rise.FAST;
    }

    /** The time-intensity curve, as percent above the pre-contrast signal. */
    public List<Double> curvePercent() {
        return meanSignals.stream()
                .map(signal -> Phase.enhancementPercent(meanSignals.get(0), signal))
                .toList();
    }

    /** What reaches a third of the lesion's upper quartile; all of it, if nothing enhances. */
    private static Mask enhancingPart(Mask lesion, Volume enhancement) {
        double level = Sample.of(lesion.indices().mapToDouble(enhancement::at)).percentile(75);
        return level > 0 ? lesion.where(i -> enhancement.at(i) >= level / 3) : lesion;
    }

    private static Delayed delayed(
            Mask mask, int peakPhase, int latePhase, Volume peak, Volume late, @Nullable Double ratio) {
        Map<Course, Mask> voxels = new EnumMap<>(Course.class);
        for (Course course : Course.values()) {
            voxels.put(course, mask.where(i -> Course.of(peak.at(i), late.at(i)) == course));
        }
        return new Delayed(peakPhase, latePhase, Course.of(mask.mean(peak), mask.mean(late)), ratio, voxels);
    }

    private static @Nullable Double ratio(List<Double> means, int earlyPhase, int latePhase) {
        double lateRise = means.get(latePhase) - means.get(0);
        return lateRise > 0 ? (means.get(earlyPhase) - means.get(0)) / lateRise : null;
    }

    /** The box must hold a voxel of the run. */
    public static Mask functionalVoxels(PatientBox within, AlignedRun run, KineticRules rules) throws IOException {
        Grid grid = run.grid().crop(run.grid().voxelsIn(within));
        Volume pre = run.readUnsmoothed(0, grid);
        Volume early = run.readUnsmoothed(rules.earlyPhase(run.phases()), grid);
        Volume late = run.readUnsmoothed(rules.latePhase(run.phases()), grid);
        Mask box = Mask.of(grid, i -> within.contains(grid.position(i)));
        double background = rules.backgroundPercent()
                / 100
                * Sample.of(box.indices().mapToDouble(pre::at)).percentile(95);
        Mask passing = box.where(i -> pre.at(i) >= background
                && Phase.enhancementPercent(pre.at(i), early.at(i)) >= rules.enhancementPercent());
        return passing.where(
                i -> late.at(i) >= pre.at(i) && neighbourhood(passing, i).length - 1 >= rules.neighbours());
    }

    /** Single voxels that are dark before contrast show absurd percentages, so the peak is taken over neighbourhoods. */
    private static double peakRisePercent(Mask mask, Volume pre, Volume early) {
        Mask inner = mask.where(i -> neighbourhood(mask, i).length == 27);
        return (inner.isEmpty() ? mask : inner)
                .indices()
                .mapToDouble(i -> Phase.enhancementPercent(
                        Arrays.stream(neighbourhood(mask, i))
                                .mapToDouble(pre::at)
                                .sum(),
                        Arrays.stream(neighbourhood(mask, i))
                                .mapToDouble(early::at)
                                .sum()))
                .max()
                .orElseThrow();
    }

    /** The voxels of the mask among the 27 around and at one. */
    private static int[] neighbourhood(Mask mask, int index) {
        Grid grid = mask.grid();
        int x = grid.coordinate(index, 0) - 1;
        int y = grid.coordinate(index, 1) - 1;
        int z = grid.coordinate(index, 2) - 1;
        int[] voxels = new int[27];
        int count = 0;
        for (int n = 0; n < voxels.length; n++) {
            if (mask.has(x + n % 3, y + n / 3 % 3, z + n / 9)) {
                voxels[count++] = grid.index(x + n % 3, y + n / 3 % 3, z + n / 9);
            }
        }
        return Arrays.copyOf(voxels, count);
    }
}
