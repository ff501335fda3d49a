package org.biolattice.cohort.validation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class FrocTest {
    @Test
    void eachRateGetsTheSensitivityOfTheLowestThresholdWithinIt() {
        List<Case> cases = List.of(
                patient(new Case.Detection(0.9, true), new Case.Detection(0.85, true), new Case.Detection(0.8, false)),
                patient(new Case.Detection(0.7, true), new Case.Detection(0.6, false)),
                patient(new Case.Detection(0.4, true), new Case.Detection(0.3, false), new Case.Detection(0.2, false)),
                patient(new Case.Detection(0.2, false), new Case.Detection(0.1, true)));

        assertThat(Froc.atUsualRates(cases)).extracting(Froc.Point::sensitivity).containsExactly(0.5, 0.75, 0.75, 1.0);
    }

    private static Case patient(Case.Detection... detections) {
        return new Case("P", null, true, List.of(), List.of(detections), null, null, null, List.of(), null, "");
    }
}
