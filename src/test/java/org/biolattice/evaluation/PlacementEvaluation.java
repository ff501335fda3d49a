package org.biolattice.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.biolattice.analysis.Analyser;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.lesions.ClickedLesion;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.testing.TestData;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;
import org.junit.jupiter.api.Test;

/** Prints the FTV of Breast_MRI_153's index mass by each way to place it, from all five phases and from three without their times. */
class PlacementEvaluation {
    @Test
    void aMassHasOneFtv() throws IOException {
        Lesion index = TestData.analysed(TestData.DUKE).lesions().get(0);
        List<Phase> five = index.run().phases();
        double ftvMl = index.kinetics().functionalVolumeMl();
        Mask mask = halfOfItsPeak(index);

        var softly = new SoftAssertions();
        for (List<Integer> kept :
                List.of(List.of(0, 1, 2, 3, 4), List.of(0, 1, 4), List.of(0, 2, 4), List.of(0, 3, 4))) {
            List<Phase> phases = kept.size() == five.size()
                    ? five
                    : kept.stream()
                            .map(five::get)
                            .map(phase -> new Phase(phase.label(), phase.volume(), null, null))
                            .toList();
            Lesion found = firstLesion(phases, List.of());
            AlignedRun run = found.run();
            Mask clicked = ClickedLesion.at(index.centroid(), run.phase(0), run.phase(run.searchPhase()), List.of());
            List<Double> volumes = Stream.of(
                            found,
                            firstLesion(phases, List.of(KeptFinding.of(1, Outline.Source.CLICK, clicked))),
                            firstLesion(phases, List.of(new GivenRegion.Voxels(mask))))
                    .map(lesion -> lesion.kinetics().functionalVolumeMl())
                    .toList();
            FinderEvaluation.row(
                    "phases " + kept, "finder %.2f, click %.2f, mask %.2f mL".formatted(volumes.toArray()));
            softly.assertThat(volumes)
                    .as("phases " + kept)
                    .allSatisfy(ml -> assertThat(ml).isCloseTo(ftvMl, withinPercentage(10)));
        }
        softly.assertAll();
    }

    /** A mask by another rule than ours: a plain threshold in the radiologist's box. */
    private static Mask halfOfItsPeak(Lesion lesion) throws IOException {
        Grid scan = lesion.run().grid();
        Volume subtraction = lesion.run()
                .withoutMotionCorrection()
                .subtraction(scan.crop(scan.voxelsIn(TestData.publishedBox(TestData.DUKE))));
        double peak = Sample.of(subtraction).percentile(99.5);
        return Mask.of(subtraction.grid(), i -> subtraction.at(i) > peak / 2);
    }

    private static Lesion firstLesion(List<Phase> phases, List<GivenRegion> regions) throws IOException {
        return new Analyser(TestData.bundledModel(), AnalysisSettings.DEFAULT.withRegions(regions))
                .analysePhases(phases, List.of())
                .lesions()
                .get(0);
    }
}
