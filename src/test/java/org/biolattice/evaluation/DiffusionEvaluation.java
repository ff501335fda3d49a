package org.biolattice.evaluation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.phantom.Mass;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.PhantomStudy;
import org.biolattice.phantom.Protocol;
import org.biolattice.testing.TestData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Phantoms whose diffusion series is shifted by up to 4 mm, outlined by the finder. */
class DiffusionEvaluation {

    @TempDir
    Path folder;

    @Test
    void adcIsTheTrueOneFromTenMillimetres() throws IOException {
        List<Double> errors = new ArrayList<>();
        for (int seed = Integer.getInteger("seed", 9300); errors.size() < 20; seed++) {
            var phantom = new Phantom(seed, Protocol.STANDARD.withPhases(3), 3);
            new PhantomStudy(phantom).write(folder.resolve("" + seed));
            for (Lesion lesion : TestData.analyse(folder.resolve("" + seed), AnalysisSettings.DEFAULT)
                    .lesions()) {
                for (Mass mass : phantom.masses()) {
                    if (mass.meanRadiusMm() >= 5 && phantom.box(mass).contains(lesion.centroid())) {
                        errors.add(100
                                * (Objects.requireNonNullElse(lesion.contrast().adcUm2PerS(), Double.NaN)
                                                / mass.adcUm2PerS()
                                        - 1));
                        System.out.printf(
                                "%d: %.0f mm, off by %.1f%%; %s%n",
                                seed, 2 * mass.meanRadiusMm(), errors.get(errors.size() - 1), lesion.contrast());
                    }
                }
            }
        }
        assertThat(errors).allMatch(percent -> Math.abs(percent) <= 5);
    }
}
