package org.biolattice.analysis.diffusion;

import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.text.Phrases;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.jspecify.annotations.Nullable;

/** One diffusion scan: images at several b-values to fit ADC to, or else the scanner's own map. Thread-safe. */
public final class Diffusion {

    /** Higher weightings fall more slowly than an exponential, and would lower ADC. */
    private static final double MAX_B_VALUE = 1200;

    /** Over a narrower span, noise and perfusion decide the slope. */
    private static final double MIN_SPAN = 300;

    /** The darkest tenth of a scan is air, and five times that level is 2.3 standard deviations of the noise. */
    private static final double SIGNAL_OVER_AIR = 5;

    /** One image and its b-value in s/mm². */
    record Weighted(double bValue, VolumeSource image) {}

    /**
     * @param adc in µm²/s, and 0 where there is no signal
     * @param strongest the image at the highest b-value, on which a cancer is bright; absent for a scanner's map
     */
    record Fitted(Volume adc, @Nullable Volume strongest) {}

    private final List<Weighted> images;
    private @Nullable Fitted fitted;

    private Diffusion(List<Weighted> images) {
        this.images = images;
    }

    /** A refusal says why no ADC can be fitted to them. */
    static Diffusion of(List<Weighted> all) throws Refusal {
        if (all.stream().anyMatch(image -> !(image.bValue >= 0))) {
            throw new Refusal(CheckKind.UNCLEAR_B_VALUES, "its images do not state their b-values");
        }
        List<Weighted> usual =
                all.stream().filter(image -> image.bValue <= MAX_B_VALUE).toList();
        List<Weighted> used = spanOf(usual) >= MIN_SPAN ? usual : all;
        if (spanOf(used) < MIN_SPAN) {
            throw new Refusal(
                    CheckKind.UNCLEAR_B_VALUES,
                    "its images state only " + new Diffusion(all).describe() + ", and a fit needs two that are "
                            + Math.round(MIN_SPAN) + " apart");
        }
        return new Diffusion(used.stream()
                .sorted(Comparator.comparingDouble(Weighted::bValue))
                .toList());
    }

    static Diffusion ofMap(VolumeSource map) {
        return new Diffusion(List.of(new Weighted(Double.NaN, map)));
    }

    public Grid grid() {
        return images.get(0).image.grid();
    }

    boolean isScannersMap() {
        return images.size() == 1 && Double.isNaN(images.get(0).bValue);
    }

    /** As "b = 50, 400, 800". */
    String describe() {
        return "b = "
                + Phrases.joined(
                        images.stream()
                                .map(image -> Math.round(image.bValue))
                                .distinct()
                                .sorted()
                                .toList(),
                        ", ",
                        value -> value);
    }

    /** In µm²/s, on its own grid. */
    public Volume adc() throws IOException {
        return fitted().adc;
    }

    synchronized Fitted fitted() throws IOException {
        if (fitted == null) {
            fitted =
                    isScannersMap() ? new Fitted(inUsualUnit(images.get(0).image.read(grid().all())), null) : fit();
        }
        return fitted;
    }

    /** Least squares on the log signal, one image at a time. Several directions at one b-value so give their geometric mean. */
    private Fitted fit() throws IOException {
        double meanB = images.stream().mapToDouble(Weighted::bValue).average().orElseThrow();
        double spread = images.stream()
                .mapToDouble(image -> Math.pow(image.bValue - meanB, 2))
                .sum();
        double highest = images.get(images.size() - 1).bValue;
        long atHighest =
                images.stream().filter(image -> image.bValue == highest).count();
        var adc = new Volume(grid());
        var strongest = new Volume(grid());
        for (Weighted image : images) {
            Volume signal = Resampling.onto(grid(), image.image);
            double weight = -1e6 * (image.bValue - meanB) / spread;
            float share = image.bValue == highest ? 1f / atHighest : 0;
            for (int i = 0; i < adc.voxels().length; i++) {
                adc.voxels()[i] += signal.at(i) > 0 ? (float) (weight * Math.log(signal.at(i))) : Float.NaN;
                strongest.voxels()[i] += share * signal.at(i);
            }
        }
        double floor = SIGNAL_OVER_AIR * Sample.of(strongest).percentile(10);
        return new Fitted(Volume.of(grid(), i -> strongest.at(i) > floor && adc.at(i) > 0 ? adc.at(i) : 0), strongest);
    }

    /** Maps come in mm²/s times any power of ten, and seldom say which. The upper tenth of tissue lies between 600 and 6,000 µm²/s. */
    private static Volume inUsualUnit(Volume map) {
        double[] positive = Sample.thinned(map.grid())
                .mapToDouble(map::at)
                .filter(value -> value > 0)
                .toArray();
        return positive.length == 0
                ? map
                : map.times(Math.pow(
                        10,
                        Math.ceil(Math.log10(
                                600 / Sample.of(Arrays.stream(positive)).percentile(90)))));
    }

    private static double spanOf(List<Weighted> images) {
        DoubleSummaryStatistics values =
                images.stream().mapToDouble(Weighted::bValue).summaryStatistics();
        return images.isEmpty() ? 0 : values.getMax() - values.getMin();
    }
}
