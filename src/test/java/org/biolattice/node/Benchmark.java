package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.biolattice.node.Measurements.median;
import static org.biolattice.node.Measurements.ofProcess;
import static org.biolattice.node.Measurements.seconds;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.biolattice.analysis.StudyImages;
import org.biolattice.analysis.StudyWeaver;
import org.biolattice.analysis.lesions.Segmenters;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.phases.SiteRules;
import org.biolattice.archive.Durable;
import org.biolattice.cli.Commands;
import org.biolattice.cube.Recipe;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Uids;
import org.biolattice.dicom.net.Peer;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.model.Processor;
import org.biolattice.model.Scorer;
import org.biolattice.model.training.LabelledCube;
import org.biolattice.model.training.NetworkTrainer;
import org.biolattice.model.training.TrainingPlan;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.PhantomCubes;
import org.biolattice.phantom.PhantomStudy;
import org.biolattice.phantom.Protocol;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.Postgres;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.biolattice.volume.Grid;
import org.biolattice.volume.VoxelBox;
import org.biolattice.volume.series.Frame;
import org.biolattice.volume.series.FrameKey;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** What {@code .ci/benchmark} runs. We and each peer take turns, so a busy machine slows both alike. */
@TestMethodOrder(MethodOrderer.MethodName.class)
class Benchmark {
    private static final int ROUNDS = 5;
    private static final int WARM_UP = 3;
    private static final int COHORT = 10;
    private static final int QUIET_SECONDS = 15;
    private static final List<String> STAGES = List.of("headers", "alignment", "lesions", "results", "delivery");

    @TempDir
    static Path folder;

    private static Measurements table;
    private static Path study;
    private static List<DicomFile> files;

    @BeforeAll
    static void chooseStudy() throws IOException {
        table = new Measurements();
        study = Path.of(System.getProperty("benchmark.study", ""));
        if (study.toString().isEmpty()) {
            study = folder.resolve("phantom");
            new PhantomStudy(new Phantom(3, Protocol.STANDARD.withPhases(5).withVoxels(0.72, 1), 1)).write(study);
        }
        files = TestData.files(study);
        table.row(
                "The study",
                "%d files, %d MB"
                        .formatted(
                                files.size(),
                                files.stream()
                                                .mapToLong(file ->
                                                        file.path().toFile().length())
                                                .sum()
                                        / 1_000_000),
                "");
    }

    /** Each round brings a new study and deletes nothing, since a file system is slow to make files just after that. */
    @Test
    void node() throws Exception {
        Map<String, List<Double>> times = new LinkedHashMap<>();
        var writing = new Peer("127.0.0.1", Tools.freePort(), "ANY");
        var discarding = new Peer("127.0.0.1", Tools.freePort(), "ANY");
        List<Process> receivers = List.of(
                storescp(
                        writing,
                        "--unique-filenames",
                        "-od",
                        Files.createDirectory(folder.resolve("storescp")).toString()),
                storescp(discarding, "--ignore"));
        try (var orthanc = new Orthanc(folder, true);
                var node = new RunningNode(folder, orthanc.peer, "--quiet-period", QUIET_SECONDS + "s")) {
            for (int round = 0; round < WARM_UP + ROUNDS; round++) {
                Path fresh = cohort().resolve("P" + round);
                Map<String, Double> own = new LinkedHashMap<>();
                own.put("storescp", send(fresh, writing));
                own.put("sender", send(fresh, discarding));
                own.put("orthanc", send(fresh, orthanc.peer));
                own.put("sync", seconds(Benchmark::copyDurably));
                Map<String, Double> spent = stageSeconds(node);
                own.put("node", send(fresh, node.peer));
                own.put("results", secondsToResults(node, round, QUIET_SECONDS));
                node.settled(Uids.derive("P" + round), "analysed");
                stageSeconds(node).forEach((stage, total) -> own.put(stage, total - spent.get(stage)));
                System.out.println("Round " + (round + 1) + ": " + own);
                own.forEach((name, time) ->
                        times.computeIfAbsent(name, key -> new ArrayList<>()).add(time));
            }
        } finally {
            receivers.forEach(Process::destroy);
        }
        Function<String, Double> warm = name -> median(times.get(name).subList(WARM_UP, WARM_UP + ROUNDS));
        table.row("Orthanc receives it, with syncing", warm.apply("orthanc"), "");
        table.row("`storescp` receives it, without", warm.apply("storescp"), "");
        table.row("`storescp` discards it", warm.apply("sender"), "");
        table.row("Copying and syncing the files alone", warm.apply("sync"), "");
        table.row(
                "The node receives it durably",
                warm.apply("node"),
                "%.1f times as fast as Orthanc".formatted(warm.apply("orthanc") / warm.apply("node")));
        table.row(
                "End of the quiet period to results in the PACS",
                warm.apply("results"),
                "%.2f of our time to receive".formatted(warm.apply("results") / warm.apply("node")));
        for (String stage : STAGES) {
            table.row("The stage " + stage, warm.apply("stage " + stage), "");
        }
    }

    @Test
    void viewing() throws Exception {
        Path site = Files.createDirectory(folder.resolve("viewing"));
        try (var orthanc = new Orthanc(site);
                var node = new RunningNode(site, orthanc.peer)) {
            send(study, orthanc.peer);
            send(study, node.peer);
            String uid = files.get(0).studyInstanceUid();
            node.settled(uid, "analysed");
            ViewingBenchmark.measure(node, orthanc, uid, table);
        }
    }

    @Test
    void weave() throws Exception {
        StudyWeaver.Woven found = new StudyWeaver(Recipe.DEFAULT, SiteRules.NONE, Segmenters.NONE)
                .weave(new StudyImages.Dicom(files), null)
                .value();
        int[] box = tableBox(found);
        Path boxes = boxes(cohort(), COHORT, box);
        String peer = System.getProperty("benchmark.peer", "");
        List<Double> ours = new ArrayList<>();
        List<Double> theirs = new ArrayList<>();
        Function<Phase, Path> series =
                phase -> phase.acquisition().frames().get(0).file().path().getParent();
        Object[] python = {
            "/usr/bin/python3",
            peer,
            "weave",
            series.apply(found.pre()),
            series.apply(found.post()),
            box[4],
            box[5],
            box[0],
            box[1],
            box[2],
            box[3],
            folder.resolve("peer.npy"),
            3
        };
        for (int round = 0; round < WARM_UP + ROUNDS; round++) {
            Path out = folder.resolve("cubes" + round);
            ours.add(seconds(() -> Commands.run("weave", cohort(), "--boxes", boxes, "--out", out)
                            .succeeded())
                    / COHORT);
            if (!peer.isEmpty() && round >= WARM_UP) {
                theirs.add(Double.valueOf(Tools.run("env", python)
                        .succeeded()
                        .out()
                        .lines()
                        .toList()
                        .get(2)
                        .replace(" s", "")));
            }
        }
        double each = median(ours.subList(WARM_UP, ours.size()));
        if (!peer.isEmpty()) {
            table.row("The Python weave, warm", median(theirs), "");
            python[python.length - 1] = 1;
            table.row("Its whole process", ofProcess(3, python), "");
        }
        table.row(
                "`weave`, warm, for each of " + COHORT + " patients",
                each,
                peer.isEmpty() ? "" : "%.1f times as fast".formatted(median(theirs) / each));
    }

    @Test
    void commands() throws Exception {
        String other = System.getProperty("benchmark.other", "");
        List<Measurements.Cost> costs = Measurements.inTurn(
                ROUNDS,
                Stream.of(RunningNode.LAUNCHER, other)
                        .filter(launcher -> !launcher.equals(""))
                        .map(launcher -> analysing(launcher, study))
                        .toList());
        table.row("`analyze`, whole process", costs.get(0), "");
        if (!other.isEmpty()) {
            table.row(
                    "The same in the other build",
                    costs.get(1),
                    "Ours takes %.2f of that"
                            .formatted(costs.get(0).seconds() / costs.get(1).seconds()));
        }
        table.row("`ls`", ofProcess(ROUNDS, RunningNode.LAUNCHER, "ls", study), "");
        table.row("`--help`", ofProcess(ROUNDS, RunningNode.LAUNCHER, "--help"), "");
    }

    @Test
    void diffusion() throws Exception {
        Path with = folder.resolve("with");
        Path without = folder.resolve("without");
        var phantom = new PhantomStudy(new Phantom(3, Protocol.STANDARD, 1));
        phantom.write(with);
        writeRun(phantom, Protocol.STANDARD.phases(), without);
        List<Measurements.Cost> costs = Measurements.inTurn(
                ROUNDS, List.of(analysing(RunningNode.LAUNCHER, with), analysing(RunningNode.LAUNCHER, without)));
        table.row(
                "`analyze`, a phantom with diffusion and T2",
                costs.get(0),
                "%.2f of the time without"
                        .formatted(costs.get(0).seconds() / costs.get(1).seconds()));
    }

    @Test
    void large() throws Exception {
        List<Object[]> commands = new ArrayList<>();
        List<Double> voxels = new ArrayList<>();
        Grid standard = new Phantom(3, Protocol.STANDARD, 1).grid();
        for (int[] size : new int[][] {{362, 125}, {512, 250}}) {
            var phantom = new Phantom(
                    3,
                    Protocol.STANDARD
                            .withPhases(8)
                            .withVoxels(
                                    standard.spacingMm(0) * Math.min(standard.nx(), standard.ny()) / size[0],
                                    standard.spacingMm(2) * standard.nz() / size[1]),
                    1);
            Path scan = folder.resolve("large" + size[0]);
            writeRun(new PhantomStudy(phantom), 8, scan);
            commands.add(new Object[] {
                "env", "JAVA_OPTS=-Xmx1g", RunningNode.LAUNCHER, "analyze", scan, "--out", folder.resolve("results")
            });
            voxels.add((double) phantom.grid().voxelCount());
            table.row(
                    "A large phantom",
                    "%d × %d × %d in 8 phases"
                            .formatted(
                                    phantom.grid().nx(),
                                    phantom.grid().ny(),
                                    phantom.grid().nz()),
                    "");
        }
        List<Measurements.Cost> costs = Measurements.inTurn(3, commands);
        table.row(
                "`analyze` of the larger, with `-Xmx1g`",
                costs.get(1),
                "%.1f times the time for %.1f times the voxels"
                        .formatted(costs.get(1).seconds() / costs.get(0).seconds(), voxels.get(1) / voxels.get(0)));
    }

    private static void writeRun(PhantomStudy phantom, int phases, Path scan) throws IOException {
        Files.createDirectory(scan);
        for (int phase = 0; phase < phases; phase++) {
            for (DataSet image : phantom.images(phase)) {
                DicomFile.write(image, scan.resolve(image.text(Tag.SOP_INSTANCE_UID)));
            }
        }
    }

    private static Object[] analysing(Object launcher, Path source) {
        return new Object[] {launcher, "analyze", source, "--out", folder.resolve("results")};
    }

    @Test
    void engines() throws Exception {
        List<LabelledCube> cubes = PhantomCubes.weave(1, 1, Recipe.DEFAULT);
        List<Double> tensorFlow = new ArrayList<>();
        List<Double> pyTorch = new ArrayList<>();
        try (var trainer = new NetworkTrainer(TrainingPlan.PROTOTYPE, Recipe.DEFAULT, cubes);
                Scorer scorer = Scorer.startLoading(null, Processor.AUTO).loaded()) {
            for (int round = 0; round < 4; round++) {
                for (int i = 0; i < 10; i++) {
                    tensorFlow.add(seconds(() -> scorer.logit(cubes.get(0).cube())));
                }
                for (int i = 0; i < 10; i++) {
                    pyTorch.add(seconds(() -> trainer.logit(cubes.get(0).cube())));
                }
            }
        }
        table.row("One cube on the PyTorch engine", median(pyTorch), "");
        table.row(
                "One cube on the TensorFlow engine, with its explanation",
                median(tensorFlow),
                "%.2f of PyTorch's time".formatted(median(tensorFlow) / median(pyTorch)));
    }

    @Test
    void codecs() throws Exception {
        for (var codec : List.of(Map.entry("JPEG-LS", "--jpegls"), Map.entry("JPEG 2000", "--j2k"))) {
            Path copy = Files.createDirectory(folder.resolve(codec.getValue()));
            files.parallelStream()
                    .filter(file -> SopClass.isMrImage(file.sopClassUid()))
                    .forEach(file -> assertThatCode(() -> Tools.run(
                                            "gdcmconv", codec.getValue(), file.path(), copy.resolve(Uids.random()))
                                    .succeeded())
                            .doesNotThrowAnyException());
            table.row("`analyze`, " + codec.getKey(), analyze(3, copy), "");
        }
        Path compressed = folder.resolve("--j2k");
        table.row(
                "GDCM decodes the JPEG 2000 frames, in two processes",
                seconds(() -> Tools.python("""
    import gdcm, glob, multiprocessing, sys
    def decode(name):
        reader = gdcm.ImageReader()
        reader.SetFileName(name)
        assert reader.Read() and reader.GetImage().GetBuffer()
    multiprocessing.Pool(2).map(decode, glob.glob(sys.argv[1] + '/*'))
    """, compressed)),
                "");
        Path site = Files.createDirectory(folder.resolve("compressed"));
        try (var orthanc = new Orthanc(site, true);
                var node = new RunningNode(site, orthanc.peer, "--quiet-period", "30s")) {
            node.send(copies(files, 1, site.resolve("warm-up")));
            secondsToResults(node, 0, 30);
            double receiving = seconds(() -> node.send(compressed));
            double results = secondsToResults(node, 1, 30);
            table.row(
                    "JPEG 2000: end of a 30 s quiet period to results in the PACS",
                    results,
                    "%.2f of our time to receive".formatted(results / receiving));
        }
    }

    /** From the end of the quiet period, for the study that has just been sent. */
    private static double secondsToResults(RunningNode node, int earlierStudies, int quietSeconds) throws Exception {
        return seconds(() -> Awaitility.await()
                        .atMost(Duration.ofMinutes(5))
                        .pollInterval(Duration.ofMillis(25))
                        .until(() -> node.log().split("results sent to", -1).length > earlierStudies + 1))
                - quietSeconds;
    }

    @Test
    void workers() throws Exception {
        Path site = Files.createDirectory(folder.resolve("site"));
        try (var postgres = new Postgres(site);
                var pacs = new FakePacs(Timeouts.DEFAULT);
                var receiver = new RunningNode(site, pacs.peer(), postgres.options("--role", "receiver"))) {
            for (int count = 1; count <= 2; count++) {
                send(cohort(), receiver.peer);
                List<RunningNode> workers = new ArrayList<>();
                try {
                    while (workers.size() < count) {
                        workers.add(new RunningNode(site, pacs.peer(), postgres.options("--role", "worker")));
                    }
                    // The first studies warm the workers up.
                    Callable<Integer> done = () -> receiver.json("api/studies?state=analysed&limit=1")
                            .get("total")
                            .asInt();
                    RunningNode.eventually(() -> done.call() >= 4);
                    int warm = done.call();
                    double rest = seconds(() -> RunningNode.eventually(() -> done.call() == COHORT));
                    table.row(
                            "Studies an hour with " + (count == 1 ? "one worker" : "two workers"),
                            Math.round(3600 * (COHORT - warm) / rest),
                            "");
                } finally {
                    workers.forEach(RunningNode::close);
                }
                for (String uid : receiver.json("api/studies").findValuesAsText("studyInstanceUid")) {
                    assertThat(receiver.status("DELETE", "api/studies/" + uid)).isEqualTo(200);
                }
            }
        }
    }

    @Test
    void scale() throws Exception {
        for (int phases : new int[] {5, 50}) {
            Path many = folder.resolve("phases" + phases);
            new PhantomStudy(new Phantom(3, Protocol.STANDARD.withPhases(phases), 1)).write(many);
            table.row("`analyze`, a phantom of " + phases + " phases", analyze(3, many), "");
        }
        Path small = folder.resolve("small");
        new PhantomStudy(new Phantom(3, Protocol.STANDARD.withPhases(2).withVoxels(3, 5), 1)).write(small);
        List<DicomFile> images = TestData.files(small);
        int[] box = tableBox(new StudyWeaver(Recipe.DEFAULT, SiteRules.NONE, Segmenters.NONE)
                .weave(new StudyImages.Dicom(images), null)
                .value());
        for (int patients : new int[] {100, 1000}) {
            Path cohort = copies(images, patients, folder.resolve("patients" + patients));
            table.row(
                    "`weave`, whole process, " + patients + " small phantoms",
                    ofProcess(
                            1,
                            RunningNode.LAUNCHER,
                            "weave",
                            cohort,
                            "--boxes",
                            boxes(cohort, patients, box),
                            "--out",
                            folder.resolve("woven" + patients)),
                    "");
            table.row(
                    "`analyze --all` of them",
                    ofProcess(
                            1,
                            "env",
                            "JAVA_OPTS=-Xmx1g",
                            RunningNode.LAUNCHER,
                            "analyze",
                            cohort,
                            "--all",
                            "--out",
                            folder.resolve("analysed" + patients)),
                    "");
        }
    }

    @Test
    void index() throws Exception {
        IndexBenchmark.measure(Files.createDirectory(folder.resolve("index")), table);
    }

    private static Measurements.Cost analyze(int runs, Path source) throws Exception {
        return ofProcess(runs, analysing(RunningNode.LAUNCHER, source));
    }

    private static double send(Path source, Peer peer) throws Exception {
        Tools.run("sync", "-f", folder).succeeded();
        return seconds(() -> Tools.run(
                        "env",
                        "TCP_NODELAY=1",
                        Tools.find("storescu"),
                        "-R",
                        "+sd",
                        "+r",
                        "-aec",
                        peer.aeTitle(),
                        peer.host(),
                        peer.port(),
                        source)
                .succeeded());
    }

    private static Map<String, Double> stageSeconds(RunningNode node) throws Exception {
        Map<String, Double> seconds = new LinkedHashMap<>();
        for (String stage : STAGES) {
            seconds.put("stage " + stage, node.metric("biolattice_stage_seconds_sum{stage=\"" + stage));
        }
        return seconds;
    }

    private static Process storescp(Peer peer, String... options) throws IOException {
        List<String> words = new ArrayList<>(List.of("env", "TCP_NODELAY=1", Tools.find("storescp"), "" + peer.port()));
        words.addAll(List.of(options));
        return new ProcessBuilder(words)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
    }

    /** What no durable receiver can do without: each file and its folder are synced before the next. */
    private static void copyDurably() throws IOException {
        Path copy = Files.createTempDirectory(folder, "synced");
        for (int i = 0; i < files.size(); i++) {
            Durable.sync(Files.copy(files.get(i).path(), copy.resolve("" + i)));
            Durable.sync(copy);
        }
    }

    private static Path cohort() throws IOException {
        return Files.exists(folder.resolve("cohort"))
                ? folder.resolve("cohort")
                : copies(files, COHORT, folder.resolve("cohort"));
    }

    private static Path copies(List<DicomFile> source, int patients, Path cohort) throws IOException {
        for (DicomFile file : source) {
            DataSet image = file.load();
            for (int patient = 0; patient < patients; patient++) {
                DicomFile.write(
                        image.toBuilder()
                                .text(Tag.PATIENT_ID, "P" + patient)
                                .text(Tag.STUDY_INSTANCE_UID, Uids.derive("P" + patient))
                                .build(),
                        Files.createDirectories(cohort.resolve("P" + patient).resolve(file.seriesInstanceUid()))
                                .resolve(file.sopInstanceUid()));
            }
        }
        return cohort;
    }

    /** Rows, columns and slices, as a table gives them. */
    private static int[] tableBox(StudyWeaver.Woven found) {
        VoxelBox block = found.block();
        List<Frame> slices = found.post().acquisition().frames();
        boolean ascending = FrameKey.INSTANCE_NUMBER.of(slices.get(0)) < FrameKey.INSTANCE_NUMBER.of(slices.get(1));
        return new int[] {
            block.y0() + 1,
            block.y1(),
            block.x0() + 1,
            block.x1(),
            (ascending ? block.z0() : slices.size() - block.z1()) + 1,
            ascending ? block.z1() : slices.size() - block.z0()
        };
    }

    private static Path boxes(Path cohort, int patients, int[] box) throws IOException {
        String cells = Arrays.stream(box).mapToObj(number -> "," + number).collect(Collectors.joining());
        return Files.writeString(
                Path.of(cohort + ".csv"),
                IntStream.range(0, patients)
                        .mapToObj(patient -> "P" + patient + cells)
                        .collect(Collectors.joining(
                                "\n",
                                "Patient ID,Start Row,End Row,Start Column,End Column,Start Slice,End Slice\n",
                                "")));
    }
}
