package org.biolattice.evaluation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.measures.KineticRules;
import org.biolattice.analysis.measures.Kinetics;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.checks.Check;
import org.biolattice.phantom.KnownAnatomy;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.Protocol;
import org.biolattice.result.Course;
import org.biolattice.result.StoredResult;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Visits;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A mass shrinks to a known share of its volume, and the woman lies elsewhere, turned and squeezed. */
class VisitsEvaluation {

    @TempDir
    Path folder;

    @Test
    void theChangeInFunctionalVolumeIsTheTrueOneInPhantoms() throws IOException {
        List<Double> errors = new ArrayList<>();
        for (int seed = Integer.getInteger("seed", 9200); errors.size() < Integer.getInteger("phantoms", 20); seed++) {
            var phantom = new Phantom(seed, Protocol.STANDARD, 1);
            StoredResult first = Visits.first(phasesOf(phantom), folder);
            if (first.lesions().isEmpty()) {
                System.out.println(seed + ": nothing was found at the first visit");
                continue;
            }
            Phantom shrunk = phantom.withMassesScaled(errors.size() % 11 / 10.0);
            List<Phase> later = phasesOf(shrunk);
            System.out.printf(
                    "%d: the mass changes by %.1f%%%n",
                    seed, 100 * (new KnownAnatomy(shrunk).massesMl() / new KnownAnatomy(phantom).massesMl() - 1));
            errors.add(errorOf(
                    "phantom " + seed,
                    first,
                    later,
                    RunAligner.align(later, true).value().run(),
                    seed));
            if (errors.size() % 7 == 0) {
                Course other = Visits.courseOf(first, folder, phasesOf(new Phantom(seed + 500, Protocol.STANDARD, 1)));
                System.out.println(
                        "  another woman: mismatch " + other.carried().mismatch());
                assertThat(other.ftvChangePercent()).isNull();
            }
        }
        assertThat(errors).filteredOn(points -> !(points <= 5)).hasSizeLessThan(2);
    }

    /** Her tumour is shrunk by taking the enhancement from its outer voxels. */
    @Test
    void andInARealWoman() throws IOException {
        Analysis real = TestData.analyse(TestData.path("studies/" + TestData.DUKE), AnalysisSettings.DEFAULT);
        AlignedRun run = real.runs().get(0).run();
        List<Phase> phases = new ArrayList<>();
        for (int phase : List.of(0, 1, 4)) {
            phases.add(new Phase(
                    "phase " + phase,
                    run.read(phase, run.grid()),
                    null,
                    run.phases().get(phase).seconds()));
        }
        StoredResult first = Visits.first(phases, folder);
        PatientBox box = first.lesions().get(0).ftvBoxLps().box();
        Vector3 centre = Vector3.of(first.lesions().get(0).centroidLps());
        List<Double> errors = new ArrayList<>();
        for (double radiusMm : new double[] {100, 11, 8, 5, 0}) {
            List<Phase> shrunk = new ArrayList<>();
            Volume pre = (Volume) phases.get(0).volume();
            for (Phase phase : phases) {
                Volume own = (Volume) phase.volume();
                Volume less = Volume.of(own.grid(), i -> {
                    Vector3 at = own.grid().position(i);
                    return box.widened(3).contains(at) && at.distanceTo(centre) > radiusMm
                            ? Math.min(own.at(i), 1.2 * pre.at(i))
                            : own.at(i);
                });
                shrunk.add(new Phase(phase.label(), less, null, phase.seconds()));
            }
            var still = new AlignedRun(
                    shrunk, Collections.nCopies(3, run.corrections().get(1)), run.breasts());
            errors.add(errorOf(TestData.DUKE + ", " + radiusMm + " mm left", first, shrunk, still, errors.size()));
        }
        assertThat(errors).allMatch(points -> points <= 5);
    }

    /** The truth is the FTV in the first box had she not moved. It holds any gland that passes the thresholds, as a trial's does. */
    private double errorOf(String name, StoredResult first, List<Phase> later, AlignedRun unmoved, int seed)
            throws IOException {
        Course course = Visits.courseOf(first, folder, Visits.repositioned(later, seed));
        double share = Kinetics.functionalVoxels(course.first().ftvBoxLps().box(), unmoved, KineticRules.DEFAULT)
                        .volumeMl()
                / course.first().amount(LesionMeasures.FTV);
        double change = Objects.requireNonNullElse(course.ftvChangePercent(), Double.NaN);
        System.out.printf(
                "%s: FTV of %s mL changes by %s%%, against %.1f%%; %d found; mismatch %s %s%n",
                name,
                course.first().amount(LesionMeasures.FTV),
                change,
                100 * (share - 1),
                course.now().size(),
                course.carried().mismatch(),
                course.checksOn(Course.OF_FTV).stream().map(Check::name).toList());
        assertThat(change == -100 && share > 0.005)
                .as("a mass that remains is gone")
                .isFalse();
        return Math.abs(change - 100 * (share - 1));
    }

    private static List<Phase> phasesOf(Phantom phantom) throws IOException {
        List<Phase> phases = new ArrayList<>();
        for (int i = 0; i < phantom.protocol().phases(); i++) {
            phases.add(new Phase(
                    "phase " + i, phantom.phase(i).read(phantom.grid().all()), null, i == 0 ? null : (i - 0.5) * 120));
        }
        return phases;
    }
}
