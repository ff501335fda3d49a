package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.biolattice.archive.FileStore;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.testing.Postgres;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Kills the node at seeded moments while storescu sends and Orthanc receives. {@code -Dkills=50} is the long run. */
class CrashIT {
    private static final int KILLS = Integer.getInteger("kills", 1);
    private static final Pattern ACKNOWLEDGED = Pattern.compile(
            "Sending file: (\\S+)\n(?:(?!.*Sending file).*\n)*?.*Received Store Response \\(Success\\)");

    @TempDir
    Path folder;

    private final List<String> studies = new ArrayList<>();
    private final Set<Path> unacknowledged = new TreeSet<>();
    private int instancesPerStudy;

    /** The short run kills during reception. The tests of durability, accidents and scaling out kill later, and on PostgreSQL. */
    static List<String> databases() {
        return KILLS > 1 ? List.of("H2", "PostgreSQL") : List.of("H2");
    }

    @ParameterizedTest
    @MethodSource("databases")
    void nothingAcknowledgedIsLostStuckOrDeliveredTwice(String database) throws Exception {
        var random = new Random(database.hashCode());
        try (var orthanc = new Orthanc(folder);
                var postgres = database.equals("H2") ? null : new Postgres(folder)) {
            Object[] options = postgres == null ? new Object[0] : postgres.options();
            for (int kill = 0; kill < KILLS; kill++) {
                if (unacknowledged.isEmpty() && kill % 3 == 0) {
                    addStudy();
                }
                try (var node = RunningNode.quick(folder, orthanc.peer, options)) {
                    Path log = folder.resolve("storescu.log");
                    Process sender = send(node, log);
                    // A third of the kills fall while files flow, a third later, and a third while results flow.
                    if (kill % 3 == 2) {
                        int before = orthanc.get("/instances").size();
                        for (int wait = 0;
                                wait < 1000 && orthanc.get("/instances").size() == before;
                                wait++) {
                            Thread.sleep(20);
                        }
                    }
                    Thread.sleep(random.nextInt(kill % 3 == 0 ? 800 : kill % 3 == 1 ? 4000 : 200));
                    node.kill();
                    sender.waitFor();
                    checkAcknowledged(node, log);
                }
            }
            try (var node = RunningNode.quick(folder, orthanc.peer, options)) {
                if (!unacknowledged.isEmpty()) {
                    assertThat(send(node, folder.resolve("storescu.log")).waitFor())
                            .isZero();
                }
                int results = 0;
                for (String uid : studies) {
                    results += checkFinished(node, uid);
                }
                RunningNode.eventually(() -> node.metric("biolattice_jobs") == 0);
                assertThat(orthanc.get("/instances").size()).isEqualTo(results);
                System.out.printf(
                        "%s: %d kills, %d studies, %d instances, %d results%n",
                        database, KILLS, studies.size(), studies.size() * instancesPerStudy, results);
            }
        }
    }

    private void addStudy() throws IOException {
        // Another visit of the same patient could rightly give a study a second revision.
        var study = new SmallStudy(SmallStudy.TINY)
                .asNewStudy()
                .editAll(image -> image.text(Tag.PATIENT_ID, "P" + studies.size()));
        studies.add(study.studyUid());
        List<Path> files = Tools.filesIn(study.write(folder));
        instancesPerStudy = files.size();
        unacknowledged.addAll(files);
    }

    /** Only what was never acknowledged is sent again, so a loss cannot be papered over. */
    private Process send(RunningNode node, Path log) throws IOException {
        var builder = new ProcessBuilder(Stream.concat(
                        Stream.of(Tools.find("storescu"), "-v", "-R", node.peer.host(), node.peer.port()),
                        unacknowledged.stream())
                .map(String::valueOf)
                .toList());
        builder.environment().put("TCP_NODELAY", "1");
        return builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    }

    private void checkAcknowledged(RunningNode node, Path log) throws IOException {
        for (MatchResult match :
                ACKNOWLEDGED.matcher(Files.readString(log)).results().toList()) {
            DicomFile sent = DicomFile.open(Path.of(match.group(1)));
            DicomFile kept =
                    DicomFile.open(node.dataDir.resolve("archive").resolve(FileStore.keyOf(sent.header()) + ".dcm"));
            try (InputStream expected = sent.openStored();
                    InputStream actual = kept.openStored()) {
                assertThat(actual.readAllBytes()).isEqualTo(expected.readAllBytes());
            }
            unacknowledged.remove(sent.path());
        }
    }

    /** Returns how many results its revisions have. One that saw only some phases is no duplicate of the last. */
    private int checkFinished(RunningNode node, String uid) throws Exception {
        RunningNode.eventually(() -> node.metric("biolattice_jobs") == 0
                && Tools.filesIn(node.dataDir.resolve("receiving")).isEmpty()
                && !Set.of("receiving", "analysing")
                        .contains(node.study(uid).path("state").asText()));
        assertThat(node.study(uid).get("state").asText())
                .as(node.study(uid).toString())
                .isEqualTo("analysed");
        JsonNode study = node.settled(uid, "analysed");
        assertThat(node.json("dicom-web/studies/" + uid + "/instances?Modality=MR")
                        .size())
                .isEqualTo(instancesPerStudy);
        List<Integer> phases = new ArrayList<>();
        int results = 0;
        for (JsonNode revision : study.get("revisions")) {
            phases.add(node.result(uid, revision.get("number").asInt())
                    .get("phases")
                    .size());
            results += (int) revision.get("files")
                    .valueStream()
                    .filter(name -> name.asText().endsWith(".dcm"))
                    .count();
        }
        assertThat(phases).startsWith(3).containsOnlyOnce(3);
        return results;
    }
}
