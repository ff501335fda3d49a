package org.biolattice.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.biolattice.archive.FileStore;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Uids;
import org.biolattice.dicom.net.Status;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.dicom.web.ArchiveUrl;
import org.biolattice.dicom.web.Multipart;
import org.biolattice.testing.ColourImages;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What other software may rely on, with DCMTK as the peer where it can be one. */
class PeersIT {
    private static final String DICOM = "multipart/related; type=\"application/dicom\"";

    @TempDir
    static Path folder;

    private static FakePacs pacs;
    private static FakePacs plainPacs;
    private static RunningNode node;
    private static String named;

    @BeforeAll
    static void start() throws Exception {
        pacs = new FakePacs(Timeouts.DEFAULT);
        plainPacs = new FakePacs(Timeouts.DEFAULT);
        node = RunningNode.quick(
                folder,
                pacs.peer() + "?withdraw=true&calling-aet=RESEARCH_7," + plainPacs.peer(),
                "--workstation",
                "dicom://127.0.0.1:" + Tools.freePort() + "/DOWN",
                "--querying-callers",
                "FINDSCU,MOVESCU,GETSCU,BIOLATTICE",
                "--storing-callers",
                "STORESCU,BIOLATTICE");
        named = store(image("Yamada^Hanako=山田^花子=やまだ^はなこ")
                .text(Tag.STUDY_DATE, "20240102")
                .text(Tag.STUDY_TIME, "0730")
                .text(Tag.MODALITY, "OT")
                .text(Tag.REFERRING_PHYSICIAN_NAME, "DOE^JANE^^^")
                .text(Tag.PATIENT_ID, "Twin")
                .text(Tag.ISSUER_OF_PATIENT_ID, "North"));
        store(image("ΑΝΑΣΤΑΣΙΟΥ^ΕΛΕΝΗ").text(Tag.PATIENT_ID, "Twin").text(Tag.ISSUER_OF_PATIENT_ID, "South"));
    }

    @AfterAll
    static void stop() throws IOException {
        node.close();
        pacs.close();
        plainPacs.close();
    }

    @ParameterizedTest
    @CsvSource({
        "ReferringPhysicianName=DOE^JANE^*, 1",
        "ReferringPhysicianName=DOE^JAN^*, 0",
        "PatientName=ΑΝΑΣ*, 1",
        "PatientName=ανας*, 1",
        "PatientName=Yamada^Hanako, 1",
        "PatientName=山田*, 1",
        "PatientName=Hanako, 0",
        "ModalitiesInStudy=O?, 1",
        "StudyTime=073000-080000, 1",
        "StudyTime=073001-080000, 0",
        "StudyDate=20240101-20240103&StudyTime=1000-1800, 1",
        "StudyDate=20240102-20240103&StudyTime=1000-1800, 0",
        "IssuerOfPatientID=South, 1",
        "_=1, 2"
    })
    void matchingFollowsTheStandard(String query, int matches) throws Exception {
        assertThat(node.json("dicom-web/studies?PatientID=Twin&"
                        + ArchiveUrl.encoded(query).replace("%3D", "=").replace("%26", "&")))
                .hasSize(matches);
    }

    @Test
    void anUnknownParameterIsNamedInAWarning() throws Exception {
        assertThat(node.request("GET", "dicom-web/studies?_=1", new byte[0])
                        .headers()
                        .allValues("Warning"))
                .singleElement()
                .asString()
                .endsWith("ignored: _\"");
    }

    @Test
    void aRetrievalTakesOnePatientOrNone() throws Exception {
        assertThat(get("-P", "-k", "QueryRetrieveLevel=PATIENT", "-k", "PatientID=Twin"))
                .isEmpty();
        assertThat(get(
                        "-P",
                        "-k",
                        "QueryRetrieveLevel=PATIENT",
                        "-k",
                        "PatientID=Twi?",
                        "-k",
                        "IssuerOfPatientID=North"))
                .isEmpty();
        assertThat(get(
                        "-P",
                        "-k",
                        "QueryRetrieveLevel=PATIENT",
                        "-k",
                        "PatientID=Twin",
                        "-k",
                        "IssuerOfPatientID=North"))
                .extracting(DicomFile::studyInstanceUid)
                .containsExactly(named);
    }

    @Test
    void aMoveToADestinationThatIsDownGivesItsCause() throws Exception {
        assertThat(dcmtk(
                                "movescu",
                                "-d",
                                "-S",
                                "-aem",
                                "DOWN",
                                "-k",
                                "QueryRetrieveLevel=STUDY",
                                "-k",
                                "StudyInstanceUID=" + named)
                        .err())
                .contains("cannot associate with DOWN: Connection refused");
        assertThat(node.log())
                .contains("C-MOVE for MOVESCU: 1 of 1 instances were not sent: cannot associate with DOWN");
    }

    @Test
    void aSenderMayNotQueryAndAWorkstationMayNotStore() throws Exception {
        assertThat(Commands.run("find", node.peer, "--aet", "STORESCU").err())
                .contains("STORESCU may not query or retrieve here");
        assertThat(Commands.run("send", write(image("A")), node.peer, "--aet", "FINDSCU")
                        .err())
                .contains("FINDSCU may not store here");
    }

    @Test
    void aScannerThatAsksForCommitmentIsToldAtNegotiation() {
        assertThatThrownBy(() ->
                        node.peer.client("SCANNER", Timeouts.DEFAULT).requestCommitment("1.2", List.of(), report -> {}))
                .hasMessageContaining("does not provide storage commitment");
    }

    @Test
    void stowAnswersInXml() throws Exception {
        var multipart = new Multipart();
        var body = new ByteArrayOutputStream();
        DataSet image = image("A").build();
        multipart.writePart(body, "application/dicom", out -> DicomFile.write(image, out));
        multipart.writeEnd(body);

        HttpResponse<byte[]> answer = node.request(
                "POST",
                "dicom-web/studies",
                body.toByteArray(),
                "Content-Type",
                multipart.contentType("application/dicom"),
                "Accept",
                "application/dicom+xml");

        assertThat(answer.statusCode()).isEqualTo(200);
        assertThat(Tools.python(
                        "import sys, xml.etree.ElementTree as x; print(x.parse(sys.argv[1]).find('.//{*}Item/*[@tag=\"00081155\"]/{*}Value').text)",
                        Files.write(folder.resolve("answer.xml"), answer.body())))
                .isEqualTo(image.text(Tag.SOP_INSTANCE_UID));
    }

    @Test
    void aColourJpegGoesAsStoredOrDecodedAsAsked() throws Exception {
        Path jpeg = folder.resolve("colour.dcm");
        Tools.run("dcmcjpeg", "+eb", write(ColourImages.gradient()), jpeg).succeeded();
        node.send(jpeg);
        DicomFile sent = DicomFile.open(jpeg);
        String study = "dicom-web/studies/" + sent.studyInstanceUid();
        String frame =
                study + "/series/" + sent.seriesInstanceUid() + "/instances/" + sent.sopInstanceUid() + "/frames/1";

        assertThat(text(study, DICOM)).contains("transfer-syntax=1.2.840.10008.1.2.4.50");
        assertThat(text(study, DICOM + "; transfer-syntax=1.2.840.10008.1.2.1"))
                .contains("RGB")
                .doesNotContain("YBR");
        assertThat(text(frame, "multipart/related; type=\"image/jpeg\"")).contains("Content-Type: image/jpeg", "JFIF");
        assertThat(text(frame, "*/*")).contains("Content-Type: image/jpeg");
        assertThat(get(
                        "+xy",
                        "-S",
                        "-k",
                        "QueryRetrieveLevel=STUDY",
                        "-k",
                        "StudyInstanceUID=" + sent.studyInstanceUid()))
                .hasSize(1);
    }

    @Test
    void aRetrievalIsWholeOrVisiblyBroken() throws Exception {
        String uid = Uids.random();
        List<Path> archived = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
            DataSet image = new SmallStudy()
                    .phases.get(0).get(i).toBuilder()
                            .text(Tag.STUDY_INSTANCE_UID, uid)
                            .build();
            Path packed = folder.resolve("packed.dcm");
            Tools.run("dcmcjpeg", write(image.toBuilder()), packed).succeeded();
            byte[] bytes = Files.readAllBytes(packed);
            if (i == 2) {
                // The frame loses its end marker, and the file stays well formed.
                Arrays.fill(bytes, bytes.length - 200, bytes.length - 8, (byte) 1);
            }
            node.send(Files.write(packed, bytes));
            archived.add(node.dataDir.resolve("archive/" + FileStore.keyOf(image) + ".dcm"));
        }
        node.settled(uid, "skipped");

        assertThat(Pattern.compile("transfer-syntax=([\\d.]+)")
                        .matcher(text("dicom-web/studies/" + uid, DICOM))
                        .results()
                        .map(match -> match.group(1).substring(17)))
                .containsExactly(".1", ".1", ".4.70", ".1");

        Files.write(archived.get(3), Arrays.copyOf(Files.readAllBytes(archived.get(3)), 1500));
        assertThatThrownBy(() -> text("dicom-web/studies/" + uid, DICOM + "; transfer-syntax=*"))
                .isInstanceOf(IOException.class);
        assertThat(node.log()).contains(uid + " broke off: ");
    }

    @Test
    void aDuplicateIsDeliveredAndASupersededRevisionIsWithdrawnOnlyWhereThatIsAsked() throws Exception {
        plainPacs.answerWith(result -> new Status(Status.DUPLICATE, ""));
        var study = new SmallStudy(SmallStudy.TINY).ofNewPatient();
        node.send(study.write(folder));
        assertThat(node.settled(study.studyUid(), "analysed").get("deliveries").findValuesAsText("state"))
                .containsOnly("sent");
        List<String> first = pacs.stored().stream()
                .filter(result -> result.text(Tag.STUDY_INSTANCE_UID).equals(study.studyUid()))
                .map(result -> result.text(Tag.SOP_INSTANCE_UID))
                .toList();

        node.request("PUT", "api/studies/" + study.studyUid() + "/choice", "{\"series\": [1, 2]}".getBytes(UTF_8));
        node.result(study.studyUid(), 2);
        node.settled(
                study.studyUid(), node.result(study.studyUid(), 2).get("status").asText());

        DataSet note = pacs.stored().get(pacs.stored().size() - 1);
        assertThat(note.item(Tag.CONCEPT_NAME_CODE_SEQUENCE).text(Tag.CODE_VALUE))
                .isEqualTo("113001");
        assertThat(note.items(Tag.CONTENT_SEQUENCE).stream()
                        .skip(1)
                        .map(item -> item.item(Tag.REFERENCED_SOP_SEQUENCE).text(Tag.REFERENCED_SOP_INSTANCE_UID)))
                .containsExactlyInAnyOrderElementsOf(first);
        Tools.assertValid(write(note.toBuilder()));
        assertThat(plainPacs.stored())
                .noneMatch(result -> result.text(Tag.MODALITY).equals("KO"));
        assertThat(node.get("dicom-web/studies/" + study.studyUid() + "/series?Modality=KO"))
                .isEmpty();
        assertThat(pacs.callers()).containsOnly("RESEARCH_7");
        assertThat(plainPacs.callers()).containsOnly("BIOLATTICE");
    }

    private static DataSet.Builder image(String patientName) throws IOException {
        return new SmallStudy()
                .asNewStudy().phases.get(0).get(0).toBuilder()
                        .text(Tag.SPECIFIC_CHARACTER_SET, "ISO_IR 192")
                        .text(Tag.PATIENT_NAME, patientName);
    }

    private static Path write(DataSet.Builder image) throws IOException {
        Path file = Files.createTempFile(folder, "image", ".dcm");
        DicomFile.write(image.build(), file);
        return file;
    }

    private static String store(DataSet.Builder image) throws IOException {
        node.send(write(image));
        return image.build().text(Tag.STUDY_INSTANCE_UID);
    }

    private static String text(String path, String accept) throws Exception {
        HttpResponse<byte[]> answer = node.request("GET", path, new byte[0], "Accept", accept);
        assertThat(answer.statusCode()).isEqualTo(200);
        return new String(answer.body(), UTF_8);
    }

    private static List<DicomFile> get(Object... words) throws Exception {
        Path out = Files.createTempDirectory(folder, "got");
        dcmtk(
                "getscu",
                Stream.concat(Stream.of("-od", out), Arrays.stream(words)).toArray());
        return TestData.files(out);
    }

    private static Tools.Outcome dcmtk(String tool, Object... words) throws Exception {
        return Tools.run(
                tool,
                Stream.concat(Arrays.stream(words), Stream.of(node.peer.host(), node.peer.port()))
                        .toArray());
    }
}
