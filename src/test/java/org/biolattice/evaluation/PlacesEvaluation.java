package org.biolattice.evaluation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.biolattice.analysis.Analyser;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.measures.Position;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.phantom.KnownAnatomy;
import org.biolattice.phantom.Mass;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.Protocol;
import org.biolattice.testing.TestData;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.junit.jupiter.api.Test;

/** Hours, distances and BPE on varied phantoms, with the mass given so that the finder has no say. {@code -Dfirst} is the first seed. */
class PlacesEvaluation {
    @Test
    void placesAndBackgroundAreThoseOfTheAnatomy() throws IOException {
        int count = Integer.getInteger("phantoms", 50);
        Map<String, Integer> right = new TreeMap<>();
        for (long seed = Long.getLong("first", 9300), end = seed + count; seed < end; seed++) {
            var phantom = new Phantom(seed, Protocol.varied(seed), 1);
            Mass mass = phantom.masses().get(0);
            var known = new KnownAnatomy(phantom);
            List<Phase> phases = new ArrayList<>();
            for (int i = 0; i < phantom.protocol().phases(); i++) {
                phases.add(new Phase(
                        "phase " + i,
                        phantom.phase(i).read(phantom.grid().all()),
                        null,
                        i == 0 ? null : (i - 0.5) * 120));
            }
            Grid around = phantom.grid().crop(phantom.grid().voxelsIn(phantom.box(mass)));
            var given = new GivenRegion.Voxels(Mask.of(around, i -> phantom.isIn(mass, around.position(i))));
            Analysis analysis = new Analyser(
                            TestData.bundledModel(), AnalysisSettings.DEFAULT.withRegions(List.of(given)))
                    .analysePhases(phases, List.of());
            Position position = analysis.lesions().get(0).position();
            Map<String, Double> errors = new TreeMap<>(Map.of(
                    "hour",
                            position.clockHour() == null
                                    ? (Math.hypot(
                                                            known.fromNipple(mass)
                                                                    .x(),
                                                            known.fromNipple(mass)
                                                                    .z())
                                                    < 12
                                            ? 0
                                            : 6.0)
                                    : Math.IEEEremainder(position.clockHour() - known.clockHour(mass), 12),
                    "nipple", error(position.nippleMm(), known.nippleMm(mass)),
                    "skin", error(position.skinMm(), known.skinMm(mass)),
                    "wall", error(position.chestWallMm(), known.chestWallMm(mass)),
                    "bpe",
                            analysis.breasts().stream()
                                    .map(breast -> error(breast.bpePercent(), known.bpePercent()))
                                    .max(Comparator.comparingDouble(Math::abs))
                                    .orElse(99.0)));
            errors.forEach((name, error) -> right.merge(
                    name,
                    Math.abs(error) <= (name.equals("hour") ? 1 : name.equals("bpe") ? 10 : 5) ? 1 : 0,
                    Integer::sum));
            errors.replaceAll((name, error) -> Decimals.round(error, 1));
            System.out.println(seed + " " + phantom.protocol().plane()
                    + (phantom.protocol().fatSuppressed() ? "" : " with fat") + ", BPE "
                    + Math.round(known.bpePercent()) + ": " + errors);
        }
        System.out.println("Within the limit, of " + count + ": " + right);

        assertThat(right.values()).allMatch(passed -> passed >= 0.9 * count);
    }

    private static double error(Double measured, double known) {
        return measured == null ? 99 : measured - known;
    }
}
