package org.biolattice.analysis.phases;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.jspecify.annotations.Nullable;

/**
 * What the headers of one study show.
 *
 * @param candidates possible runs, best first
 * @param series every series, with the reason that applies if it ends up unused
 * @param broken series that might have been phases, but cannot be stacked
 */
public record StudyLayout(
        BodyPart bodyPart,
        List<DynamicRun> candidates,
        List<SeriesUse> series,
        List<Broken> broken,
        List<Check> checks) {
    public record Broken(DataSet header, Check fault) {}

    /** If the usual rules leave no run, derived images and a "pre" of slightly other timing are let in. */
    public static StudyLayout of(List<DicomFile> study, SiteRules rules) throws IOException {
        StudyLayout strict = of(study, rules, false);
        if (!strict.candidates.isEmpty() || !strict.broken.isEmpty() || strict.bodyPart == BodyPart.OTHER) {
            return strict;
        }
        StudyLayout lenient = of(study, rules, true);
        return lenient.candidates.isEmpty() ? strict : lenient;
    }

    private static StudyLayout of(List<DicomFile> study, SiteRules rules, boolean lenient) throws IOException {
        List<Check> checks = new ArrayList<>();
        List<SeriesUse> uses = new ArrayList<>();
        List<Broken> broken = new ArrayList<>();
        List<DataSet> headers = new ArrayList<>();
        List<Acquisition> acquisitions = new ArrayList<>();
        for (List<DicomFile> series : FileScan.groupBy(study, Tag.SERIES_INSTANCE_UID)) {
            DataSet header = series.get(0).header();
            if (OwnResults.isOurs(header)) {
                uses.add(SeriesUse.leftOut(series, SeriesUse.OWN_RESULT));
                continue;
            }
            SeriesReader.Outcome outcome = SeriesReader.read(series, rules, lenient);
            checks.addAll(outcome.checks());
            acquisitions.addAll(outcome.acquisitions());
            headers.add(
                    outcome.acquisitions().isEmpty()
                            ? header
                            : outcome.acquisitions().get(0).header());
            String reason = outcome.acquisitions().isEmpty()
                    ? outcome.objection()
                    : outcome.acquisitions().stream().anyMatch(SeriesReader::isThickEnough)
                            ? "T1-weighted, but not part of a dynamic run"
                            : "too few slices";
            uses.add(SeriesUse.leftOut(series, reason));
            if (outcome.fault() != null) {
                broken.add(new Broken(header, outcome.fault()));
            }
        }
        uses.sort(Comparator.comparingInt(SeriesUse::seriesNumber));
        BodyPart bodyPart = rules.assumeBreast() ? BodyPart.BREAST : BodyPart.of(headers);
        List<DynamicRun> runs = runs(acquisitions, rules, lenient);
        if (lenient && runs.stream().anyMatch(run -> run.phases().get(1).isDerived())) {
            checks.add(Check.warning(CheckKind.DERIVED_IMAGES, "the only dynamic run is marked as derived")
                    .fixedBy("it was used, since its pixels are checked for being raw signal"));
        }
        return new StudyLayout(bodyPart, runs, uses, broken, checks);
    }

    /** Every volume that these series hold, whatever a site's rules would make of them. */
    public static List<Acquisition> acquisitionsOf(List<DicomFile> study, Set<String> seriesUids) throws IOException {
        List<Acquisition> acquisitions = new ArrayList<>();
        for (List<DicomFile> series : FileScan.groupBy(study, Tag.SERIES_INSTANCE_UID)) {
            if (seriesUids.contains(series.get(0).seriesInstanceUid())) {
                var named = new SiteRules(
                        null, null, null, List.of(series.get(0).header().integer(Tag.SERIES_NUMBER, 0)), true);
                acquisitions.addAll(SeriesReader.read(series, named, true).acquisitions());
            }
        }
        return acquisitions;
    }

    /** With the series of the drawing that counts, if there is one, listed as used. */
    public StudyLayout withLesionsFrom(@Nullable String seriesUid) {
        List<SeriesUse> uses = new ArrayList<>(series);
        uses.replaceAll(use ->
                use.seriesInstanceUid().equals(seriesUid) ? use.with(true, "the findings were taken from it") : use);
        return new StudyLayout(bodyPart, candidates, uses, broken, checks);
    }

    /** Those studies that seem to be dynamic breast MRIs, sound or not. */
    public static List<List<DicomFile>> dynamicAmong(List<List<DicomFile>> studies, SiteRules rules)
            throws IOException {
        List<List<DicomFile>> dynamic = new ArrayList<>();
        for (List<DicomFile> study : studies) {
            StudyLayout layout = of(study, rules);
            if (layout.bodyPart != BodyPart.OTHER && !(layout.candidates.isEmpty() && layout.broken.isEmpty())) {
                dynamic.add(study);
            }
        }
        return dynamic;
    }

    /** The best run for each place, as far as headers can tell. */
    public List<DynamicRun> likelyRuns() {
        List<DynamicRun> chosen = new ArrayList<>();
        for (DynamicRun run : candidates) {
            if (chosen.stream().noneMatch(run::overlaps)) {
                chosen.add(run);
            }
        }
        return chosen;
    }

    /** Going on without a broken series is safe only if it cannot be the run's "pre" or first post-contrast phase. */
    public void requireNoBrokenEarlyPhase() throws Refusal {
        Acquisition firstPost = candidates.get(0).phases().get(1);
        for (Broken series : broken) {
            boolean sameName = Description.of(series.header(), SiteRules.NONE)
                    .stem()
                    .equals(firstPost.description().stem());
            // Anonymised series all have the same name, so a localizer is told apart by its protocol.
            boolean sameProtocol = IntStream.of(Tag.ROWS, Tag.COLUMNS, Tag.FLIP_ANGLE, Tag.SLICE_THICKNESS)
                    .allMatch(tag -> series.header()
                            .text(tag)
                            .equals(firstPost.frames().get(0).file().header().text(tag)));
            if (sameName && sameProtocol && series.header().integer(Tag.SERIES_NUMBER, 0) <= firstPost.seriesNumber()) {
                throw new Refusal(series.fault());
            }
        }
    }

    /** Every series with its reason, given the phases that were used for each run. */
    public List<SeriesUse> explain(List<List<Acquisition>> usedRuns) {
        Map<String, List<String>> roles = new HashMap<>();
        for (List<Acquisition> run : usedRuns) {
            for (int i = 0; i < run.size(); i++) {
                roles.computeIfAbsent(run.get(i).seriesInstanceUid(), uid -> new ArrayList<>())
                        .add(i == 0 ? "pre-contrast" : "post-contrast " + i);
            }
        }
        List<Acquisition> used = usedRuns.stream().flatMap(List::stream).toList();
        return series.stream()
                .map(use -> explain(use, roles.get(use.seriesInstanceUid()), used))
                .toList();
    }

    private SeriesUse explain(SeriesUse use, @Nullable List<String> roles, List<Acquisition> used) {
        if (roles != null) {
            String span = roles.get(0) + " to " + roles.get(roles.size() - 1);
            return use.with(true, roles.size() > 3 ? span : String.join(", ", roles));
        }
        Optional<DynamicRun> run = runOf(use);
        if (run.isEmpty() || used.isEmpty()) {
            return run.isEmpty() ? use : use.with(false, "in a dynamic run that was not analysed");
        }
        return Collections.disjoint(used, run.get().phases())
                ? use.with(false, "in another dynamic run than the one chosen")
                : use.with(false, "in the dynamic run, but set aside by a check");
    }

    private Optional<DynamicRun> runOf(SeriesUse use) {
        return candidates.stream()
                .filter(run -> run.phases().stream()
                        .anyMatch(phase -> phase.seriesInstanceUid().equals(use.seriesInstanceUid())))
                .findFirst();
    }

    private static List<DynamicRun> runs(List<Acquisition> acquisitions, SiteRules rules, boolean lenient) {
        List<List<Acquisition>> protocols = new ArrayList<>();
        for (Acquisition acquisition : acquisitions) {
            // Series that a person named are one run, whatever their protocols.
            Predicate<Acquisition> belongs = rules.seriesNumbers().isEmpty()
                    ? lenient ? acquisition::isNearlyComparableTo : acquisition::isComparableTo
                    : other -> other.bounds().overlap(acquisition.bounds()) > 0.5;
            protocols.stream()
                    .filter(protocol -> belongs.test(protocol.get(0)))
                    .findFirst()
                    .ifPresentOrElse(
                            protocol -> protocol.add(acquisition),
                            () -> protocols.add(new ArrayList<>(List.of(acquisition))));
        }
        Comparator<Acquisition> asNamed = Comparator.<Acquisition>comparingInt(
                        a -> rules.seriesNumbers().indexOf(a.seriesNumber()))
                .thenComparingInt(Acquisition::indexInSeries);
        return protocols.stream()
                .flatMap(protocol -> rules.seriesNumbers().isEmpty()
                        ? Reconstructions.separate(protocol).stream()
                                .flatMap(own -> RunSplitter.split(TimeOrder.sort(own)).stream())
                        : Stream.of(
                                new DynamicRun(protocol.stream().sorted(asNamed).toList(), null)))
                .filter(run -> run.phases().size() >= 2 && run.phases().stream().anyMatch(SeriesReader::isThickEnough))
                .map(run -> rules.seriesNumbers().isEmpty() ? withNearPredecessor(run, acquisitions) : run)
                .sorted(preference())
                .toList();
    }

    /** The last volume before the run that is nearly of its protocol, in case the run itself lacks a "pre". */
    private static DynamicRun withNearPredecessor(DynamicRun run, List<Acquisition> all) {
        Acquisition first = run.phases().get(0);
        Optional<Acquisition> near = all.stream()
                .filter(other -> other.seriesNumber() < first.seriesNumber())
                .filter(other -> other.isNearlyComparableTo(first) && !other.isComparableTo(first))
                .max(Comparator.comparingInt(Acquisition::seriesNumber));
        return run.predecessor() != null ? run : new DynamicRun(run.phases(), near.orElse(null));
    }

    /** A run with kinetics beats a pair; then fat suppression, finer voxels (over an ultrafast run) and more phases. */
    private static Comparator<DynamicRun> preference() {
        return Comparator.<DynamicRun, Boolean>comparing(run -> !run.hasCourse())
                .thenComparing(run -> !run.phases().get(1).isFatSuppressed())
                .thenComparingLong(run -> Math.round(
                        4 * Math.log(run.phases().get(1).frames().get(0).grid().voxelMl())))
                .thenComparing(run -> run.phases().get(1).isDerived())
                .thenComparingInt(run -> -run.phases().size())
                .thenComparingInt(run -> run.phases().get(0).seriesNumber());
    }
}
