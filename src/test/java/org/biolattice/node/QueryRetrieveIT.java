package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Peer;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The node as an archive for DCMTK and Orthanc, and as a client of Orthanc. */
class QueryRetrieveIT {
    @TempDir
    static Path shared;

    private static Orthanc orthanc;
    private static RunningNode node;
    private static Peer workstation;
    private static SmallStudy study;
    private static String firstSeries;
    private static int slices;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() throws Exception {
        orthanc = new Orthanc(shared);
        workstation = new Peer("127.0.0.1", Tools.freePort(), "DESK");
        node = RunningNode.quick(
                shared,
                orthanc.peer + "?results=report," + orthanc.webUrl + "&results=segmentation+measurements",
                "--workstation",
                workstation);
        orthanc.introduce(node);
        study = new SmallStudy()
                .editAll(image ->
                        image.text(Tag.SPECIFIC_CHARACTER_SET, "ISO_IR 100").text(Tag.PATIENT_NAME, "Müller^Zoë"));
        firstSeries = study.phases.get(0).get(0).text(Tag.SERIES_INSTANCE_UID);
        slices = study.phases.get(0).size();
        node.send(study.write(shared));
        node.settled(study.studyUid(), "analysed");
    }

    @AfterAll
    static void stop() {
        Optional.ofNullable(node).ifPresent(RunningNode::close);
        Optional.ofNullable(orthanc).ifPresent(Orthanc::close);
    }

    @Test
    void eachDestinationGetsItsOwnKindsByItsOwnProtocol() throws Exception {
        List<String> delivered = node.study(study.studyUid())
                .get("deliveries")
                .valueStream()
                .map(delivery -> delivery.get("destination").asText().replaceAll(":.*", " ")
                        + delivery.get("result").asText())
                .toList();

        assertThat(delivered).containsExactly("dicom report", "http measurements", "http segmentation-1");
        assertThat(orthanc.get("/series?expand").findValuesAsText("SeriesDescription"))
                .filteredOn(name -> name.startsWith("Bio-Lattice"))
                .hasSize(3);
        assertThat(node.log() + node.get("api/studies")).doesNotContain(Orthanc.PASSWORD, "password");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "-P|PATIENT|PatientName=m?ll*|1",
                "-S|STUDY|StudyDate=19991231-20000101|1",
                "-S|STUDY|StudyDate=20000102-|0",
                "-S|STUDY|ModalitiesInStudy=CT\\SEG|1",
                "-S|SERIES|SeriesDescription=T1 dynamic post*|3",
                "-S|SERIES|SeriesDescription=T1_dynamic*|0",
                "-P|IMAGE|InstanceNumber=7|4"
            })
    void findscuMatchesAtEveryLevel(String model, String level, String key, int expected) throws Exception {
        String answers =
                dcmtk("findscu", model, "-k", "QueryRetrieveLevel=" + level, "-k", "PatientID=Phantom_003", "-k", key);

        assertThat(answers.lines().filter(line -> line.contains("(Pending"))).hasSize(expected);
        assertThat(answers).contains("Final Find Response (Success)");
    }

    @Test
    void findscuGetsNamesCountsAndUnindexedKeysAndCanCancel() throws Exception {
        assertThat(dcmtk(
                        "findscu",
                        "-S",
                        "-k",
                        "QueryRetrieveLevel=SERIES",
                        "-k",
                        "SeriesInstanceUID=" + firstSeries,
                        "-k",
                        "PatientName",
                        "-k",
                        "NumberOfSeriesRelatedInstances",
                        "-k",
                        "BodyPartExamined"))
                .contains("Müller^Zoë", "[" + slices + "]", "[BREAST]");
        assertThat(dcmtk("findscu", "-S", "-k", "QueryRetrieveLevel=STUDY", "-k", "StudyDate=yesterday"))
                .contains("DataSetDoesNotMatchSOPClass");
        assertThat(dcmtk(
                        "movescu",
                        "-S",
                        "--cancel",
                        2,
                        "-aem",
                        "DESK",
                        "+P",
                        workstation.port(),
                        "-od",
                        folder,
                        "-k",
                        "QueryRetrieveLevel=STUDY",
                        "-k",
                        "StudyInstanceUID=" + study.studyUid()))
                .contains("Final Move Response (Cancel");
        assertThat(Tools.filesIn(folder)).hasSizeLessThan(4 * slices);
    }

    @Test
    void movescuReachesOnlyConfiguredDestinations() throws Exception {
        Object[] series = {
            "-S",
            "-k",
            "QueryRetrieveLevel=SERIES",
            "-k",
            "StudyInstanceUID=" + study.studyUid(),
            "-k",
            "SeriesInstanceUID=" + firstSeries
        };

        assertThat(dcmtk("movescu", with(series, "-aem", "STRANGER"))).contains("MoveDestinationUnknown");
        assertThat(dcmtk("movescu", with(series, "-aem", "DESK")))
                .as("nobody listens")
                .contains("OutOfResourcesSubOperations");
        assertThat(dcmtk("movescu", with(series, "-aem", "DESK", "+P", workstation.port(), "-od", folder)))
                .contains("Final Move Response (Success)");
        assertThat(Tools.filesIn(folder)).hasSize(slices);
    }

    @Test
    void getscuFetchesAPatientAndCompressedImagesAreDecodedForIt() throws Exception {
        dcmtk("getscu", "-P", "+xs", "-od", folder, "-k", "QueryRetrieveLevel=PATIENT", "-k", "PatientID=Phantom_003");
        assertThat(Tools.filesIn(folder)).hasSize(4 * slices + 8);

        DicomFile compressed = DicomFile.open(TestData.path("corpus/files/MR_small_jp2klossless.dcm"));
        node.send(compressed.path());
        Path decoded = Files.createDirectory(folder.resolve("decoded"));
        dcmtk(
                "getscu",
                "-S",
                "-od",
                decoded,
                "-k",
                "QueryRetrieveLevel=STUDY",
                "-k",
                "StudyInstanceUID=" + compressed.studyInstanceUid());

        assertThat(Tools.python(
                        "import sys, pydicom; a, b = (pydicom.dcmread(name).PixelData for name in sys.argv[1:]); print(a == b)",
                        Tools.filesIn(decoded).get(0),
                        TestData.path("corpus/files/MR_small.dcm")))
                .isEqualTo("True");
    }

    @Test
    void findAndPullWorkAgainstOrthancOverBothProtocols() throws Exception {
        var past = new SmallStudy()
                .asNewStudy()
                .editAll(image -> image.text(Tag.PATIENT_ID, "past").text(Tag.PATIENT_NAME, "Ängström^Åsa"));
        past.phases.subList(1, 4).clear();
        Commands.run("send", past.write(folder), orthanc.webUrl).succeeded();

        for (Object url : List.of(orthanc.peer, orthanc.webUrl)) {
            JsonNode found = TestData.JSON.readTree(
                    Commands.run("find", url, "--patient-id", "pa*", "--date", "20000101", "--json")
                            .succeeded()
                            .out());
            assertThat(List.of(
                            found.get("patientName").asText(),
                            found.get("instances").asInt()))
                    .containsExactly("Ängström^Åsa", slices);
            Path out = Files.createTempDirectory(folder, "pulled");
            Commands.run("pull", url, "--patient-id", "past", "--out", out).succeeded();
            assertThat(TestData.files(out)).hasSize(slices);
        }
        assertThat(Commands.run("pull", orthanc.peer, "--study", past.studyUid(), "--move-to", node.peer.aeTitle())
                        .succeeded()
                        .out())
                .contains(slices + " instances");
        assertThat(node.settled(past.studyUid(), "skipped").get("instances").asInt())
                .isEqualTo(slices);
        assertThat(Commands.run("find", orthanc.httpUrl.replace("//", "//tester:wrong@") + "/dicom-web")
                        .err())
                .contains("credentials are missing or wrong")
                .doesNotContain("tester");
    }

    @Test
    void orthancSearchesRetrievesAndStoresThroughOurDicomWeb() throws Exception {
        JsonNode series = orthanc.call(
                "POST",
                "/dicom-web/servers/node/qido",
                "{\"Uri\": \"/studies/" + study.studyUid() + "/series\", \"Arguments\": {\"Modality\": \"MR\"}}");
        JsonNode retrieved = orthanc.call(
                "POST",
                "/dicom-web/servers/node/retrieve",
                "{\"Resources\": [{\"Study\": \"" + study.studyUid() + "\", \"Series\": \"" + firstSeries + "\"}]}");
        String id =
                orthanc.call("POST", "/tools/lookup", firstSeries).at("/0/ID").asText();
        JsonNode stored = orthanc.call("POST", "/dicom-web/servers/node/stow", "{\"Resources\": [\"" + id + "\"]}");

        assertThat(series).hasSize(4);
        assertThat(List.of(
                        retrieved.get("ReceivedInstancesCount").asInt(),
                        stored.get("InstancesCount").asInt()))
                .containsOnly(slices);
    }

    private static Object[] with(Object[] words, Object... more) {
        return Stream.concat(Arrays.stream(words), Arrays.stream(more)).toArray();
    }

    private static String dcmtk(String tool, Object... words) throws Exception {
        Tools.Outcome outcome = Tools.run(tool, with(words, "-v", node.peer.host(), node.peer.port()));
        return outcome.out() + outcome.err();
    }
}
