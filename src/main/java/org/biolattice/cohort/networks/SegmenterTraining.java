package org.biolattice.cohort.networks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.analysis.lesions.Decision;
import org.biolattice.analysis.lesions.Finder;
import org.biolattice.analysis.lesions.LesionMap;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.cohort.PatientPool;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.cohort.validation.KnownLesions;
import org.biolattice.cohort.validation.Truth;
import org.biolattice.files.Digests;
import org.biolattice.files.FolderLock;
import org.biolattice.files.JsonFiles;
import org.biolattice.model.ModelCard;
import org.biolattice.model.slices.SliceNetwork;
import org.biolattice.model.slices.SliceTrainer;
import org.biolattice.model.training.Weights;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.result.Provenance;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;

/**
 * Trains a finder on a cohort. Each woman is kept aside from one of several networks, whose candidates in her scan fit the
 * decision and give the figures. The network that is written learns from all of them.
 *
 * @param start the finder to go on from; absent for random weights
 */
public record SegmenterTraining(
        Path cohortPath,
        Truth truth,
        AnalysisSettings settings,
        @Nullable Finder start,
        Plan plan,
        Path out) {
    public static final String REPORT_FILE = "training.json";

    /** With fewer, the women kept aside say nothing, and the network only learns each by heart. */
    private static final int MIN_WOMEN = 10;

    private static final int BATCH = 16;
    private static final int MAX_PHANTOM_SLICES = 5000;
    private static final long FIRST_PHANTOM = 1L << 33;

    /** Our export names a woman's studies so. */
    private static final Pattern STUDY_OF_WOMAN = Pattern.compile("(.+)-\\d{1,2}");

    /**
     * What to train, and what to call it.
     *
     * @param steps of each network
     * @param phantoms whole synthetic studies that the decision is fitted to as well
     */
    public record Plan(String name, String credit, String licence, int steps, int folds, int phantoms, int threads) {
        public Plan {
            if (steps < 1 || folds < 2 || folds > MIN_WOMEN || phantoms < 0) {
                throw new IllegalArgumentException(
                        "--steps must be at least 1, --folds 2 to " + MIN_WOMEN + ", and --phantoms at least 0");
            }
        }
    }

    /** {@code training.json}. Without a finder to start from, there are no figures for the old one. */
    public record Report(
            String notice,
            int steps,
            int folds,
            Proposals.@Nullable Figures before,
            Proposals.Figures after,
            Map<String, Proposals.Figures> afterByScan,
            Map<String, String> leftOut) {}

    public interface Listener {
        void update(int done, int total, String text);
    }

    private interface Work<T> {
        T on(String id, RunAligner.Aligned aligned, BodyParts parts, KnownLesions known) throws IOException;
    }

    private record Outcome<T>(String id, @Nullable T value, String reason) {}

    private record Tried(Proposals after, @Nullable Proposals before, boolean window) {}

    public Report run(Listener listener) throws IOException, InterruptedException {
        FolderLock lock = FolderLock.take(out, "another run is training into " + out);
        try (lock) {
            Cohort cohort = Cohort.survey(cohortPath, out);
            List<String> ids = cohort.patientIds().stream()
                    .filter(id -> truth.idOf(id).isPresent())
                    .toList();
            requireEnough(ids, "have both images and a truth");
            List<String> women = ids.stream()
                    .map(id -> womanOf(id, ids))
                    .distinct()
                    .sorted(Comparator.comparing(Digests::sha256))
                    .toList();
            ToIntFunction<String> foldOf = id -> women.indexOf(womanOf(id, ids)) % plan.folds;
            Map<String, String> leftOut = new TreeMap<>();
            Map<String, List<LabelledSlice>> slices = each(
                    cohort,
                    ids,
                    "Reading",
                    leftOut,
                    listener,
                    (id, aligned, parts, known) -> LabelledSlice.ofWoman(aligned, parts, known));
            requireEnough(
                    slices.keySet(),
                    "could be read"
                            + leftOut.entrySet().stream()
                                    .findFirst()
                                    .map(first -> " (" + first.getKey() + ": " + first.getValue() + ")")
                                    .orElse(""));
            List<SliceNetwork> networks = train(slices, foldOf, checkpoints(cohort, slices.keySet()), listener);
            try {
                Map<String, Tried> tried = each(
                        cohort,
                        slices.keySet(),
                        "Trying the networks",
                        leftOut,
                        listener,
                        (id, aligned, parts, known) -> new Tried(
                                Proposals.of(aligned, parts, known, networks.get(foldOf.applyAsInt(id))),
                                start == null ? null : Proposals.of(aligned, parts, known, start.network()),
                                Breasts.isWindow(aligned.pre().grid())));
                return finish(tried, foldOf, networks.get(plan.folds), leftOut, listener);
            } finally {
                networks.forEach(SliceNetwork::close);
            }
        }
    }

    /** One network for each fold, and last the one that learns from everybody. */
    private List<SliceNetwork> train(
            Map<String, List<LabelledSlice>> slices, ToIntFunction<String> foldOf, Path checkpoints, Listener listener)
            throws IOException {
        var seeds = LongStream.range(0, Math.min(MAX_PHANTOM_SLICES, 2L * plan.steps))
                .map(n -> FIRST_PHANTOM + n);
        List<LabelledSlice> phantoms = ParallelTasks.map(seeds.boxed().toList(), LabelledSlice::ofPhantom);
        Weights first =
                start == null ? LesionMap.DESIGN.untrained(1) : start.network().weights();
        var trainer = new SliceTrainer(
                LesionMap.DESIGN, LabelledSlice.TILE_SIDE, BATCH, plan.steps, start == null ? 0.002 : 0.0005);
        List<SliceNetwork> networks = new ArrayList<>();
        while (networks.size() <= plan.folds) {
            int fold = networks.size();
            List<List<LabelledSlice>> seen = slices.keySet().stream()
                    .filter(id -> foldOf.applyAsInt(id) != fold)
                    .map(slices::get)
                    .filter(own -> !own.isEmpty())
                    .toList();
            Weights weights = trainer.train(
                    first,
                    number -> {
                        var random = new SplittableRandom(number);
                        boolean real = !seen.isEmpty() && random.nextBoolean();
                        List<LabelledSlice> own = real ? seen.get(random.nextInt(seen.size())) : phantoms;
                        return own.get(random.nextInt(own.size())).tile(random, real);
                    },
                    checkpoints.resolve(fold + ".npz"),
                    (done, loss) -> listener.update(
                            fold * plan.steps + done,
                            (plan.folds + 1) * plan.steps,
                            "Network " + (fold + 1) + " of " + (plan.folds + 1) + ", step " + done));
            networks.add(new SliceNetwork(LesionMap.DESIGN, weights));
        }
        return networks;
    }

    private Report finish(
            Map<String, Tried> tried,
            ToIntFunction<String> foldOf,
            SliceNetwork network,
            Map<String, String> leftOut,
            Listener listener)
            throws IOException, InterruptedException {
        List<Proposals> phantoms = phantoms(network, listener);
        Decision earlier = start == null ? Decision.UNFITTED : start.card().decision();
        List<Decision> decisions = IntStream.rangeClosed(0, plan.folds)
                .mapToObj(fold -> {
                    Stream<Proposals> others = tried.entrySet().stream()
                            .filter(each -> foldOf.applyAsInt(each.getKey()) != fold)
                            .map(each -> each.getValue().after);
                    return Proposals.fit(
                            Stream.concat(others, phantoms.stream()).toList(), earlier);
                })
                .toList();
        Function<Predicate<Tried>, Proposals.Figures> after = counted -> {
            var own = tried.entrySet().stream()
                    .filter(each -> counted.test(each.getValue()))
                    .toList();
            return Proposals.figures(
                    own.stream().map(each -> each.getValue().after).toList(),
                    own.stream()
                            .map(each -> decisions.get(foldOf.applyAsInt(each.getKey())))
                            .toList());
        };
        List<Proposals> old = tried.values().stream()
                .flatMap(each -> Stream.ofNullable(each.before))
                .toList();
        Proposals.Figures before =
                start == null ? null : Proposals.figures(old, Collections.nCopies(old.size(), earlier));
        var byScan = new TreeMap<>(
                Map.of("windows", after.apply(Tried::window), "studies", after.apply(each -> !each.window)));
        var report =
                new Report(Analysis.NOTICE, plan.steps, plan.folds, before, after.apply(each -> true), byScan, leftOut);
        String origin = "train-segmenter on " + tried.size() + " studies and phantoms"
                + (start == null ? "" : ", from " + start.card().name())
                + (plan.credit.isEmpty() ? "" : ". " + plan.credit);
        JsonFiles.write(out.resolve(REPORT_FILE), report);
        JsonFiles.write(
                out.resolve(ModelCard.FILE_NAME),
                new Finder.Card(plan.name, origin, plan.licence, decisions.get(plan.folds)));
        network.weights().write(out.resolve(Finder.WEIGHTS_FILE));
        return report;
    }

    /** They show the decision what a cohort of cancers seldom does: second lesions, small ones, and women without any. */
    private List<Proposals> phantoms(SliceNetwork network, Listener listener) throws IOException, InterruptedException {
        List<Proposals> all = new ArrayList<>();
        List<ParallelTasks.Task<Proposals>> tasks = LongStream.range(0, plan.phantoms)
                .<ParallelTasks.Task<Proposals>>mapToObj(
                        n -> () -> Proposals.ofPhantom(FIRST_PHANTOM + MAX_PHANTOM_SLICES + n, network))
                .toList();
        for (int first = 0; first < tasks.size(); first += plan.threads) {
            all.addAll(ParallelTasks.all(tasks.subList(first, Math.min(tasks.size(), first + plan.threads))));
            listener.update(all.size(), tasks.size(), "Trying phantom " + all.size());
        }
        return all;
    }

    /** A study that fails is left out, with its reason. */
    private <T> Map<String, T> each(
            Cohort cohort,
            Collection<String> ids,
            String stage,
            Map<String, String> leftOut,
            Listener listener,
            Work<T> work)
            throws IOException, InterruptedException {
        List<Callable<Outcome<T>>> tasks = ids.stream()
                .<Callable<Outcome<T>>>map(id -> () -> {
                    try (Cohort.OpenStudy study =
                            cohort.open(id, settings.siteRules(), truth.table()).value()) {
                        List<RunAligner.Aligned> runs =
                                study.images().align(settings).value();
                        KnownLesions known = truth.of(
                                truth.idOf(id).orElseThrow(),
                                study.boxes(),
                                runs.get(0).run());
                        RunAligner.Aligned aligned = Collections.max(
                                runs,
                                Comparator.comparingInt(
                                        run -> known.onto(run.pre().grid()).count()));
                        return new Outcome<>(id, work.on(id, aligned, BodyParts.of(aligned), known), "");
                    } catch (IOException | RuntimeException e) {
                        return new Outcome<>(id, null, Causes.trace(e));
                    }
                })
                .toList();
        Map<String, T> values = new TreeMap<>();
        var done = new AtomicInteger();
        PatientPool.run(tasks, plan.threads, outcome -> {
            if (outcome.value == null) {
                leftOut.put(outcome.id, outcome.reason);
            } else {
                values.put(outcome.id, outcome.value);
            }
            listener.update(done.incrementAndGet(), ids.size(), stage + ": study " + done + " of " + ids.size());
        });
        return values;
    }

    /** A run resumes only from the checkpoints of the same studies, truths, start and plan. */
    private Path checkpoints(Cohort cohort, Collection<String> ids) throws IOException {
        Provenance provenance =
                Provenance.of(settings, start == null ? "" : start.digest()).withInput("plan", plan.steps, plan.folds);
        for (String id : ids) {
            provenance = provenance.withInput(
                    id, cohort.stateOf(id), truth.identity(truth.idOf(id).orElseThrow()));
        }
        return Files.createDirectories(
                out.resolve("checkpoints").resolve(provenance.digest().substring(0, 16)));
    }

    private static void requireEnough(Collection<String> ids, String which) throws IOException {
        long women = ids.stream().map(id -> womanOf(id, ids)).distinct().count();
        if (women < MIN_WOMEN) {
            throw new IOException("only " + women + " women " + which + "; at least " + MIN_WOMEN
                    + " are needed, so that some can be kept aside to test on");
        }
    }

    /** An ID with a hyphen and a count is another study of the woman who has that ID, or whom our export named so. */
    private static String womanOf(String id, Collection<String> ids) {
        Matcher study = STUDY_OF_WOMAN.matcher(id);
        return study.matches() && (study.group(1).matches("BL[0-9A-F]{12}") || ids.contains(study.group(1)))
                ? study.group(1)
                : id;
    }
}
