package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import jakarta.ws.rs.DELETE;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.awaitility.Awaitility;
import org.biolattice.archive.FileStore;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.files.Folders;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.Postgres;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Accidents in a seeded order, while studies flow. {@code -Daccidents=150} is the long run, on each database. */
class AccidentsIT {
    private static final int ACCIDENTS = Integer.getInteger("accidents", 4);

    private enum Accident {
        KILL,
        RESTORE,
        DROP,
        REMOVE_FILE,
        EMPTY_FILE,
        DELETE,
        CORRECT_PATIENT,
        RESEND_PIXELS
    }

    @TempDir
    Path folder;

    private final Map<String, Set<String>> acknowledged = new LinkedHashMap<>();
    private final Map<String, Map<Path, DicomFile>> unsent = new LinkedHashMap<>();
    private final Map<String, SmallStudy> latest = new HashMap<>();
    private final Set<String> deleted = new TreeSet<>();
    private final Map<Accident, Integer> happened = new EnumMap<>(Accident.class);
    private Random random;
    private Postgres postgres;
    private FakePacs pacs;
    private RunningNode node;
    private int backups;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyAcknowledgedImageIsKeptAndFound(boolean onPostgres) throws Exception {
        random = new Random(Long.getLong("seed", 15) + (onPostgres ? 1 : 0));
        try (var server = onPostgres ? new Postgres(folder) : null;
                var destination = new FakePacs(Timeouts.DEFAULT)) {
            postgres = server;
            pacs = destination;
            start();
            try {
                addStudy();
                send();
                node.settled(acknowledged.keySet().iterator().next(), "analysed");
                restart(this::backUp);
                // The short run gives each database another half of the accidents.
                List<Accident> order = new ArrayList<>(
                        onPostgres
                                ? List.of(
                                        Accident.CORRECT_PATIENT,
                                        Accident.RESTORE,
                                        Accident.EMPTY_FILE,
                                        Accident.DELETE)
                                : List.of(Accident.RESEND_PIXELS, Accident.KILL, Accident.REMOVE_FILE, Accident.DROP));
                for (int count = 0; count < ACCIDENTS; count++) {
                    if (order.isEmpty()) {
                        order.addAll(List.of(Accident.values()));
                        Collections.shuffle(order, random);
                    }
                    if (count % 4 == 0) {
                        addStudy();
                    }
                    CompletableFuture<Void> sending = CompletableFuture.runAsync(this::send);
                    Thread.sleep(random.nextInt(random.nextBoolean() ? 400 : 3000));
                    happen(order.remove(0));
                    sending.join();
                }
                restart(() -> {});
                send();
                checkEverything();
            } finally {
                node.close();
            }
        }
        System.out.printf(
                "%s: %s; %d studies kept with %d images, %d deleted%n",
                onPostgres ? "PostgreSQL" : "H2",
                happened,
                acknowledged.size(),
                acknowledged.values().stream().mapToInt(Set::size).sum(),
                deleted.size());
    }

    private void happen(Accident accident) throws Exception {
        boolean done = true;
        switch (accident) {
            case KILL -> restart(this::backUp);
            case RESTORE -> restore("backup" + random.nextInt(backups));
            case DROP ->
                restart(() -> {
                    if (postgres == null) {
                        Files.delete(h2());
                    } else {
                        postgres.execute("drop schema public cascade; create schema public");
                    }
                });
            case REMOVE_FILE, EMPTY_FILE -> done = damageAResult(accident == Accident.EMPTY_FILE);
            case DELETE -> done = deleteAStudy();
            case CORRECT_PATIENT -> {
                String id = "Corrected " + random.nextInt(1000);
                sendAgain(study -> study.editAll(image -> image.text(Tag.PATIENT_ID, id)));
            }
            case RESEND_PIXELS -> {
                double slope = 0.95 + random.nextInt(50) / 1000.0;
                sendAgain(study -> study.edit(2, image -> image.numbers(Tag.RESCALE_SLOPE, slope)));
            }
        }
        happened.merge(accident, done ? 1 : 0, Integer::sum);
    }

    private void backUp() throws Exception {
        if (postgres == null) {
            Files.copy(h2(), folder.resolve("backup" + backups++));
        } else {
            postgres.backUp("backup" + backups++);
        }
    }

    /** PostgreSQL goes back under the running node, as in a failover. */
    private void restore(String backup) throws Exception {
        if (postgres == null) {
            restart(() -> Files.copy(folder.resolve(backup), h2(), StandardCopyOption.REPLACE_EXISTING));
        } else {
            postgres.restore(backup);
        }
    }

    private boolean damageAResult(boolean empty) throws IOException {
        try {
            List<Path> files = new ArrayList<>(Tools.filesIn(node.dataDir.resolve("results")));
            files.removeIf(file -> Folders.nameOf(file).endsWith(".part"));
            List<Path> notes = files.stream()
                    .filter(file -> Folders.nameOf(file).startsWith("."))
                    .toList();
            List<Path> objects = pacs.stored().stream()
                    .map(result -> node.dataDir.resolve("archive/" + FileStore.keyOf(result) + ".dcm"))
                    .filter(Files::exists)
                    .toList();
            List<Path> kind = List.of(files, notes, objects).get(random.nextInt(3));
            if (kind.isEmpty()) {
                return false;
            }
            Path victim = kind.get(random.nextInt(kind.size()));
            if (empty) {
                Files.write(victim, new byte[0], StandardOpenOption.TRUNCATE_EXISTING);
            } else {
                Files.delete(victim);
            }
            return true;
        } catch (NoSuchFileException | UncheckedIOException movedMeanwhile) {
            return false;
        }
    }

    private synchronized boolean deleteAStudy() throws Exception {
        List<String> whole = acknowledged.keySet().stream()
                .filter(uid -> unsent.get(uid).isEmpty())
                .toList();
        if (whole.size() < 2) {
            return false;
        }
        String uid = whole.get(random.nextInt(whole.size()));
        // A study cannot be deleted while it waits, and the kills may have left a long queue.
        Awaitility.await()
                .atMost(Duration.ofMinutes(6))
                .pollDelay(Duration.ZERO)
                .untilAsserted(() -> assertThat(node.status("DELETE", "api/studies/" + uid))
                        .as(() -> describe(uid))
                        .isEqualTo(200));
        acknowledged.remove(uid);
        deleted.add(uid);
        return true;
    }

    /** It goes with the next sending, so other accidents befall it too. */
    private synchronized void sendAgain(UnaryOperator<SmallStudy> change) throws IOException {
        List<String> uids = List.copyOf(acknowledged.keySet());
        queue(change.apply(latest.get(uids.get(random.nextInt(uids.size())))));
    }

    private String describe(String uid) {
        try {
            return node.study(uid) + "\n" + Folders.list(node.dataDir.resolve("receiving")) + "\n" + node.log();
        } catch (IOException | InterruptedException e) {
            return e.toString();
        }
    }

    private void checkEverything() throws Exception {
        Awaitility.await()
                .atMost(Duration.ofMinutes(ACCIDENTS / 10 + 3))
                .pollInterval(Duration.ofSeconds(1))
                .untilAsserted(() -> {
                    assertThat(node.json("api/studies?limit=1000").get("studies"))
                            .extracting(study -> study.get("studyInstanceUid").asText() + " "
                                    + study.get("state").asText())
                            .containsExactlyInAnyOrderElementsOf(acknowledged.keySet().stream()
                                    .map(uid -> uid + " analysed")
                                    .toList());
                    assertThat(node.metric("biolattice_queue_depth")).isZero();
                    assertThat(Folders.list(node.dataDir.resolve("receiving"))).isEmpty();
                    Commands.run("verify", "--data-dir", node.dataDir).succeeded();
                });
        for (var study : acknowledged.entrySet()) {
            assertThat(node.json("dicom-web/studies/" + study.getKey() + "/instances?Modality=MR")
                            .valueStream()
                            .map(match -> match.at("/00080018/Value/0").asText()))
                    .containsExactlyInAnyOrderElementsOf(study.getValue());
            assertThat(TestData.files(node.dataDir.resolve("archive/" + study.getKey())))
                    .extracting(DicomFile::sopInstanceUid)
                    .containsAll(study.getValue());
            SmallStudy sent = latest.get(study.getKey());
            assertThat(TestData.files(node.dataDir.resolve("archive/" + study.getKey())))
                    .extracting(file -> file.header().text(Tag.PATIENT_ID))
                    .containsOnly(sent.images().get(0).text(Tag.PATIENT_ID));
            assertThat(node.json("api/studies/" + study.getKey() + "/revisions/latest/result.json")
                            .at("/lesions/0/kinetics/ser")
                            .asDouble())
                    .isEqualTo(TestData.stored(sent.analyse(folder))
                            .lesions()
                            .get(0)
                            .amount(LesionMeasures.SER));
            assertThat(node.deliveryStates(study.getKey())).containsOnly("sent");
        }
        for (String uid : deleted) {
            assertThat(List.of(node.dataDir.resolve("archive/" + uid), node.dataDir.resolve("results/" + uid)))
                    .noneMatch(Files::exists);
        }
    }

    private void addStudy() throws IOException {
        var study = new SmallStudy(SmallStudy.TINY).asNewStudy();
        acknowledged.put(study.studyUid(), new TreeSet<>());
        queue(study);
    }

    private void queue(SmallStudy study) throws IOException {
        latest.put(study.studyUid(), study);
        unsent.put(
                study.studyUid(),
                TestData.files(study.write(folder)).stream().collect(Collectors.toMap(DicomFile::path, file -> file)));
    }

    /** Only what was never acknowledged is sent again, so a loss cannot be papered over. */
    private synchronized void send() {
        try {
            node.peer
                    .client("TEST", Timeouts.DEFAULT)
                    .store(
                            unsent.values().stream()
                                    .flatMap(files -> files.values().stream())
                                    .toList(),
                            (file, status) -> {
                                if (status.isDone()) {
                                    acknowledged.get(file.studyInstanceUid()).add(file.sopInstanceUid());
                                    unsent.get(file.studyInstanceUid()).remove(file.path());
                                }
                            });
        } catch (IOException killed) {
            // The rest goes with the next sending.
        }
    }

    private void restart(Meanwhile meanwhile) throws Exception {
        node.kill();
        meanwhile.run();
        start();
    }

    private void start() throws IOException {
        node = RunningNode.quick(folder, pacs.peer(), postgres == null ? new Object[0] : postgres.options());
    }

    private Path h2() {
        return node.dataDir.resolve("index.mv.db");
    }

    private interface Meanwhile {
        void run() throws Exception;
    }
}
