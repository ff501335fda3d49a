package org.biolattice.cohort.networks;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.analysis.lesions.Candidate;
import org.biolattice.analysis.lesions.Cue;
import org.biolattice.analysis.lesions.Decision;
import org.biolattice.analysis.lesions.LesionFinder;
import org.biolattice.analysis.lesions.LesionMap;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.lesions.Outliner;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.checks.Checked;
import org.biolattice.checks.Refusal;
import org.biolattice.cohort.validation.KnownLesions;
import org.biolattice.model.evaluation.Logistic;
import org.biolattice.model.slices.SliceNetwork;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.VariedScan;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.VolumeSource;

/** One study's candidates, each known to be a lesion or not: all that a decision is fitted to and judged by. */
public record Proposals(List<Proposal> all, boolean hasLesion, Optional<Double> truthMl) {
    private static final double RIDGE = 2;
    private static final double INTERCEPT_SCALE = 3;

    /** The volume is that of its final outline, and is measured only for a lesion. */
    record Proposal(Map<Cue, Double> cues, double rank, boolean inTruth, double volumeMl, PatientBox box) {}

    /**
     * How a finder did on women whom it did not learn from.
     *
     * @param rightVolume first findings within a factor of two of the truth's volume, of the women {@code withVolume}
     * @param brier the mean squared error of the confidence, over all candidates
     */
    public record Figures(
            int women,
            int withLesion,
            int firstInTruth,
            int withVolume,
            int rightVolume,
            int findingsOutside,
            double brier) {}

    static Proposals of(RunAligner.Aligned aligned, BodyParts parts, KnownLesions known, SliceNetwork network)
            throws IOException {
        AlignedRun run = aligned.run();
        List<Proposal> all = new ArrayList<>();
        for (Checked<Candidate> checked :
                LesionFinder.find(aligned, parts, network).value()) {
            Candidate candidate = checked.value();
            boolean inTruth = known.any() && known.holds(candidate.mask());
            double volumeMl = inTruth
                    ? Outliner.refine(
                                    candidate.mask(), run.phase(0), run.phase(run.searchPhase()), Outline.Source.FINDER)
                            .mask()
                            .volumeMl()
                    : 0;
            all.add(new Proposal(
                    candidate.cues(),
                    candidate.rank(),
                    inTruth,
                    volumeMl,
                    candidate.mask().grid().bounds()));
        }
        return new Proposals(all, known.any(), known.volumeMl());
    }

    /** Of a whole synthetic study. One that is refused as too extreme has none. */
    static Proposals ofPhantom(long seed, SliceNetwork network) throws IOException {
        List<VolumeSource> phases;
        Mask lesions;
        if (seed % 3 == 0) {
            Phantom phantom = LabelledSlice.plainPhantom(seed, 3);
            phases = List.of(phantom.phase(0), phantom.phase(1), phantom.phase(2))
                    .subList(0, seed % 2 == 0 ? 2 : 3);
            lesions = LabelledSlice.massesOf(phantom, phantom.grid());
        } else {
            VariedScan scan = VariedScan.ofStudy(seed, LesionMap.PIXEL_MM);
            phases = List.of(scan.pre(), scan.early(), scan.late());
            lesions = Mask.of(scan.lesions().grid(), i -> scan.lesions().at(i) > 0.4);
        }
        try {
            RunAligner.Aligned aligned = RunAligner.align(
                            phases.stream()
                                    .map(volume -> new Phase("phantom", volume, null, null))
                                    .toList(),
                            false)
                    .value();
            Proposals own = of(aligned, BodyParts.of(aligned), new KnownLesions.Outlines(List.of(lesions)), network);
            return new Proposals(own.all(), own.hasLesion(), Optional.empty());
        } catch (Refusal tooExtreme) {
            return new Proposals(List.of(), false, Optional.empty());
        }
    }

    /** It stays near the earlier decision where the studies say little. */
    static Decision fit(List<Proposals> studies, Decision earlier) {
        List<Proposal> all = studies.stream().flatMap(Proposals::teaching).toList();
        List<Cue> cues = List.of(Cue.values());
        int count = cues.size();
        double[] typical = cues.stream()
                .mapToDouble(cue -> all.stream()
                        .filter(Proposal::inTruth)
                        .mapToDouble(each -> requireNonNull(each.cues.get(cue)))
                        .average()
                        .orElse(0))
                .toArray();
        List<double[]> rows = all.stream()
                .map(each -> IntStream.rangeClosed(0, count)
                        .mapToDouble(k ->
                                k == count ? INTERCEPT_SCALE : requireNonNull(each.cues.get(cues.get(k))) - typical[k])
                        .toArray())
                .toList();
        // The ridge is there to hold the weights, so the intercept's column is scaled to leave it nearly free.
        double[] prior = new double[count + 1];
        prior[count] = earlier.intercept() / INTERCEPT_SCALE;
        for (int k = 0; k < count; k++) {
            prior[k] = earlier.term(cues.get(k)).weight();
            prior[count] += prior[k] * (typical[k] - earlier.term(cues.get(k)).typical()) / INTERCEPT_SCALE;
        }
        int[] signs = IntStream.concat(cues.stream().mapToInt(cue -> (int) Math.signum(cue.prior)), IntStream.of(0))
                .toArray();
        double[] weights = Logistic.fit(rows, i -> all.get(i).inTruth, prior, signs, RIDGE);
        Map<String, Decision.Term> terms = new HashMap<>();
        IntStream.range(0, count)
                .forEach(k -> terms.put(
                        cues.get(k).label(),
                        new Decision.Term(Decimals.round(weights[k], 4), Decimals.round(typical[k], 4))));
        return new Decision(Decimals.round(INTERCEPT_SCALE * weights[count], 4), terms);
    }

    /** Each study is judged by its own decision. */
    static Figures figures(List<Proposals> studies, List<Decision> decisions) {
        int[] counts = new int[5];
        var errors = new DoubleSummaryStatistics();
        for (int i = 0; i < studies.size(); i++) {
            Proposals study = studies.get(i);
            Decision decision = decisions.get(i);
            List<Proposal> findings = study.all.stream()
                    .filter(each -> decision.confidence(each.cues) >= Decision.THRESHOLD)
                    .sorted(Comparator.comparingDouble(each -> -each.rank * decision.confidence(each.cues)))
                    .toList();
            Optional<Proposal> first = findings.stream().findFirst().filter(Proposal::inTruth);
            counts[0] += study.hasLesion ? 1 : 0;
            counts[1] += first.isPresent() ? 1 : 0;
            counts[2] += study.truthMl.isPresent() ? 1 : 0;
            counts[3] += study.truthMl
                            .flatMap(truth ->
                                    first.filter(each -> each.volumeMl >= truth / 2 && each.volumeMl <= 2 * truth))
                            .isPresent()
                    ? 1
                    : 0;
            counts[4] += (int) findings.stream().filter(each -> !each.inTruth).count();
            study.teaching()
                    .forEach(each ->
                            errors.accept(Math.pow(decision.confidence(each.cues) - (each.inTruth ? 1 : 0), 2)));
        }
        return new Figures(
                studies.size(),
                counts[0],
                counts[1],
                counts[2],
                counts[3],
                counts[4],
                Decimals.round(errors.getAverage(), 4));
    }

    /** A speck in a tumour's box, or at the fringe of a larger part of one, may be anything, and teaches nothing. */
    private Stream<Proposal> teaching() {
        return all.stream()
                .filter(each -> !each.inTruth
                        || all.stream()
                                .noneMatch(other -> other.volumeMl > each.volumeMl
                                        && (truthMl.isPresent()
                                                ? other.volumeMl > 5 * each.volumeMl
                                                : other.box.widened(10).overlap(each.box) > 0)));
    }
}
