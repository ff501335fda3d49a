package org.biolattice.evaluation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.SoftAssertions;
import org.biolattice.analysis.Analysis;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.Protocol;
import org.biolattice.testing.TestData;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Measures the finder, and prints the table in docs/validation.md. It takes about a quarter of an hour, so it runs only
 * when
 * named: {@code mvn test -Dtest=FinderEvaluation}.
 */
@TestMethodOrder(MethodOrderer.MethodName.class)
class FinderEvaluation {
    /** No threshold was chosen on these. */
    private static final long FIRST_UNSEEN_PHANTOM = 6001;

    private interface Transform {
        RealScan apply(RealScan scan) throws IOException;
    }

    @ParameterizedTest
    @CsvSource({TestData.DUKE + ", 5, SAGITTAL, 20", TestData.UCSF + ", 3, AXIAL, 0"})
    void realStudiesAsTheyAreAndTransformed(String name, int phases, Plane otherPlane, double chestWallY)
            throws IOException {
        Map<String, Transform> transforms = new LinkedHashMap<>();
        transforms.put("as scanned", scan -> scan);
        transforms.put("mirrored left to right", RealScan::mirrored);
        transforms.put("resliced to " + otherPlane.label(), scan -> scan.resliced(otherPlane));
        transforms.put("resliced to coronal", scan -> scan.resliced(Plane.CORONAL));
        transforms.put("half resolution", RealScan::halfResolution);
        transforms.put("intensity x 0.1", scan -> scan.scaled(0.1));
        transforms.put("intensity x 20", scan -> scan.scaled(20));
        transforms.put("noise of 20% of the lesion's signal", scan -> scan.noisy(0.2));
        transforms.put("3 mm of motion", scan -> scan.moved(3));
        transforms.put("one post-contrast phase", RealScan::firstTwoPhases);
        RealScan original = RealScan.load(name, phases);
        var softly = new SoftAssertions();
        for (var transform : transforms.entrySet()) {
            RealScan scan = transform.getValue().apply(original);
            Analysis analysis = scan.analyse();
            double dice = analysis.lesions().isEmpty()
                    ? 0
                    : scan.dice(analysis.lesions().get(0));
            row(
                    name + ", " + transform.getKey(),
                    "Dice %.2f, %d findings".formatted(dice, analysis.lesions().size()));
            softly.assertThat(dice)
                    .as(transform.getKey())
                    .isGreaterThanOrEqualTo(transform.getKey().equals("as scanned") ? 0.7 : 0.6);
            softly.assertThat(analysis.lesions())
                    .as("in front of the chest wall, " + transform.getKey())
                    .allMatch(lesion -> lesion.centroid().y() < chestWallY);
        }
        softly.assertAll();
    }

    @Test
    void realLesionPastedIntoTheHealthyBreast() throws IOException {
        RealScan duke = RealScan.load(TestData.DUKE, 2);
        Volume template = Paste.template(duke);
        RealScan healthy = duke.leftHalf();
        int alone = healthy.analyse().lesions().size();
        List<Paste> missed = new ArrayList<>();
        for (long seed = 1; seed <= 50; seed++) {
            Paste paste = Paste.draw(seed);
            if (!paste.isFoundIn(RealScan.analyse(
                    List.of(healthy.phases().get(0), paste.onto(healthy.phases().get(1), template))))) {
                missed.add(paste);
            }
        }
        row("healthy breast alone", alone + " findings");
        row(
                "pasted lesions found",
                (50 - missed.size()) + " of 50; against the chest wall "
                        + (10 - missed.stream().filter(Paste::againstChestWall).count()) + " of 10");
        assertThat(alone).isZero();
        assertThat(missed).hasSizeLessThanOrEqualTo(1);
    }

    @Test
    void unseenPhantoms() throws IOException {
        int found = 0;
        int first = 0;
        int falseFindings = 0;
        var errors = new DoubleSummaryStatistics();
        for (long seed = FIRST_UNSEEN_PHANTOM; seed < FIRST_UNSEEN_PHANTOM + 100; seed++) {
            var phantom = new Phantom(seed, Protocol.varied(seed).withPhases(2), 1);
            Analysis analysis = RealScan.analyse(List.of(
                    phantom.phase(0).read(phantom.grid().all()),
                    phantom.phase(1).read(phantom.grid().all())));
            assertThat(analysis.status())
                    .as("seed " + seed + ": " + analysis.reason())
                    .isEqualTo(Analysis.Status.ANALYSED);
            PatientBox truth = phantom.box(phantom.masses().get(0));
            List<Boolean> hits = analysis.lesions().stream()
                    .map(lesion -> truth.contains(lesion.centroid()))
                    .toList();
            found += hits.contains(true) ? 1 : 0;
            first += hits.indexOf(true) == 0 ? 1 : 0;
            falseFindings += Collections.frequency(hits, false);
            if (!hits.contains(true)) {
                System.out.printf(
                        "missed: seed %d, %.0f mm%n",
                        seed, 2 * phantom.masses().get(0).meanRadiusMm());
            }
            for (Side side : phantom.sides()) {
                Vector3 errorMm = analysis.runs()
                        .get(0)
                        .run()
                        .corrections()
                        .get(0)
                        .shiftMm(side)
                        .plus(phantom.shiftMm(1, side));
                errors.accept(phantom.grid().inVoxels(errorMm).length());
            }
        }
        row("phantoms' index lesions found", found + " of 100; ranked first " + first);
        row("false findings a phantom", "%.2f".formatted(falseFindings / 100.0));
        row(
                "error of the measured shift",
                "mean %.2f, largest %.2f voxels, in %d breasts"
                        .formatted(errors.getAverage(), errors.getMax(), errors.getCount()));
        assertThat(found).isGreaterThanOrEqualTo(96);
        assertThat(falseFindings).isLessThanOrEqualTo(8);
        assertThat(errors.getMax()).isLessThanOrEqualTo(0.5);
    }

    static void row(String measure, String result) {
        System.out.println("| " + measure + " | " + result + " |");
    }
}
