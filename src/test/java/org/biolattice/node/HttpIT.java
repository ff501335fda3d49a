package org.biolattice.node;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.RawPeer;
import org.biolattice.dicom.net.Status;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** DICOMweb and the API, request by request. */
class HttpIT {
    private static final String SITE = "https://ohif.example.org";
    private static final String ANALYSED = "biolattice_studies_total{outcome=\"analysed\"";
    private static final byte[] NOTHING = new byte[0];

    @TempDir
    static Path folder;

    private static RunningNode node;
    private static SmallStudy study;
    private static DataSet image;

    @BeforeAll
    static void start() throws Exception {
        node = RunningNode.quick(folder, "", "--ohif-url", SITE + "/v3/");
        study = new SmallStudy();
        image = study.phases.get(1).get(20);
        Commands.run("send", study.write(folder), node.httpUrl + "dicom-web").succeeded();
        node.settled(study.studyUid(), "analysed");
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "200|dicom-web/studies?PatientName=phantom%20synth&fuzzymatching=true||Phantom_003",
                "204|dicom-web/studies?00100020=nobody||",
                "204|dicom-web/studies?PatientID=%27%20or%201=1--||",
                "200|dicom-web/studies/STUDY/series?SeriesNumber=2&includefield=FlipAngle,00180015||BREAST",
                "200|dicom-web/instances?SOPInstanceUID=1.2,IMAGE||00280010",
                "400|dicom-web/studies?StudyDate=today||StudyDate must be",
                "400|dicom-web/studies?limit=-1||limit must be",
                "200|dicom-web/studies?Colour=red||Phantom_003",
                "406|dicom-web/studies|text/csv|application/dicom+json",
                "404|dicom-web/studies/1.2.3/metadata||no such study",
                "404|dicom-web/nothing||no such DICOMweb",
                "200|dicom-web/studies/STUDY/metadata||Functional tumour volume",
                "404|INSTANCE/frames/2||has 1 frames",
                "400|INSTANCE/frames/0||numbers from 1",
                "406|INSTANCE|multipart/related; type=application/dicom; transfer-syntax=1.2.840.10008.1.2.4.50|cannot be given",
                "404|INSTANCE/bulkdata/00420011||no such bulk",
                "400|INSTANCE/rendered?viewport=0,10||width",
                "400|INSTANCE/rendered?window=wide||centre,width",
                "200|dicom-web/studies/STUDY/thumbnail|image/jpeg|JFIF",
                "400|api/studies?state=lost||state must be",
                "404|api/studies/STUDY/revisions/1/..%2Findex.mv.db||no such file",
                "404|studies/1.2.3||<p>No study has this UID",
                "400|api/studies?sort=colour||sort must be",
                "404|api/studies/STUDY/revisions/1/runs/1/slices/9/0||no such view",
                "404|api/studies/STUDY/revisions/1/runs/2/slices||no such run",
                "404|ohif/viewer||ohif install",
                "200|q/openapi||/api/studies/{uid}/choice",
                "200|studies/STUDY||https://ohif.example.org/v3/viewer?StudyInstanceUIDs="
            })
    void eachRequestGetsItsStatusAndCause(int status, String path, String accept, String expected) throws Exception {
        HttpResponse<byte[]> response =
                node.request("GET", resolved(path), NOTHING, "Accept", accept == null ? "*/*" : accept);

        assertThat(response.statusCode()).as(text(response)).isEqualTo(status);
        assertThat(text(response)).contains(expected == null ? "" : expected);
    }

    @Test
    void aPageOfMatchesWarnsThatThereAreMore() throws Exception {
        HttpResponse<byte[]> response =
                node.request("GET", resolved("dicom-web/studies/STUDY/series?limit=2&offset=1"), NOTHING);

        assertThat(TestData.JSON.readTree(response.body()).findValues("00200011"))
                .extracting(number -> number.at("/Value/0").asInt())
                .containsExactly(2, 3);
        assertThat(response.headers().allValues("Warning"))
                .singleElement()
                .asString()
                .contains("additional results");
    }

    @Test
    void framesBulkDataAndInstancesHoldTheStoredPixels() throws Exception {
        byte[] pixels = ((Element.Value) image.element(Tag.PIXEL_DATA)).bytes();
        String bulk = TestData.JSON
                .readTree(node.get(resolved("INSTANCE/metadata")))
                .at("/0/7FE00010/BulkDataURI")
                .asText()
                .substring(node.httpUrl.length());

        assertThat(onlyPart(
                        resolved("INSTANCE/frames/1"),
                        "multipart/related; type=\"application/octet-stream\"; transfer-syntax=*"))
                .isEqualTo(pixels);
        assertThat(onlyPart(bulk, "multipart/related; type=application/octet-stream"))
                .isEqualTo(pixels);
        assertThat(onlyPart(resolved("INSTANCE"), "multipart/related; type=\"application/dicom\""))
                .endsWith(pixels);
        assertThat(ImageIO.read(new ByteArrayInputStream(node.request(
                                        "GET",
                                        resolved("INSTANCE/rendered?viewport=64,1000&window=300,600,linear"),
                                        NOTHING,
                                        "Accept",
                                        "image/png")
                                .body()))
                        .getWidth())
                .isEqualTo(64);
    }

    @Test
    void pydicomReadsOurMetadataAsItReadsTheFile() throws Exception {
        for (String name : List.of("chrH31.dcm", "qiicr_seg.dcm", "siemens_enhanced_undefined_lengths.dcm")) {
            DicomFile file = DicomFile.open(TestData.path("corpus/files/" + name));
            node.send(file.path());
            Path json = Files.writeString(
                    folder.resolve("metadata.json"),
                    node.get("dicom-web/studies/" + file.studyInstanceUid() + "/series/" + file.seriesInstanceUid()
                            + "/metadata"));

            assertThat(Tools.python("""
                    import sys, json, pydicom
                    ours = pydicom.Dataset.from_json(json.load(open(sys.argv[1]))[0], lambda uri: b'')
                    values = lambda d: {(n, e.tag): e.value or None for n, e in enumerate(e for e in d.iterall() if e.tag.element) if e.VR not in ('SQ', 'OB', 'OW', 'UN') and e.tag != 0x80005}
                    a, b = values(ours), values(pydicom.dcmread(sys.argv[2]))
                    print(len(a) > 20, [(key, a.get(key), b[key]) for key in b if a.get(key) != b[key]])
                    """, json, file.path())).isEqualTo("True []");
        }
    }

    @Test
    void aLossyColourFrameIsGivenAsStored() throws Exception {
        Tools.run("dcmcjpeg", "+eb", TestData.path("corpus/files/SC_rgb_small_odd.dcm"), folder.resolve("colour"))
                .succeeded();
        DicomFile colour = DicomFile.open(folder.resolve("colour"));
        node.send(colour.path());
        String frame = "dicom-web/studies/%s/series/%s/instances/%s/frames/1"
                .formatted(colour.studyInstanceUid(), colour.seriesInstanceUid(), colour.sopInstanceUid());

        assertThat(onlyPart(frame, "multipart/related; type=application/octet-stream; transfer-syntax=*"))
                .startsWith(0xFF, 0xD8);
        assertThat(node.request("GET", frame, NOTHING).statusCode()).isEqualTo(200);
    }

    @Test
    void stowAnswersForEachInstance() throws Exception {
        byte[] good =
                part(image.toBuilder().text(Tag.STUDY_INSTANCE_UID, "1.2.99").build());
        byte[] bad = "--b\r\nContent-Type: application/dicom\r\n\r\nnot DICOM\r\n".getBytes(US_ASCII);
        byte[] end = "--b--".getBytes(US_ASCII);

        HttpResponse<byte[]> mixed = stow("", RawPeer.join(bad, good, end));

        JsonNode answer = TestData.JSON.readTree(mixed.body());
        assertThat(mixed.statusCode()).isEqualTo(202);
        assertThat(answer.at("/00081198/Value/0/00081197/Value/0").asInt()).isEqualTo(Status.CANNOT_UNDERSTAND);
        assertThat(answer.at("/00081199/Value/0/00081155/Value/0").asText())
                .isEqualTo(image.text(Tag.SOP_INSTANCE_UID));
        assertThat(stow("/1.2.98", RawPeer.join(good, end)).statusCode())
                .as("another study")
                .isEqualTo(409);
        assertThat(node.request("POST", "dicom-web/studies", good, "Content-Type", "application/json")
                        .statusCode())
                .isEqualTo(415);
    }

    @Test
    void aBodyThatBreaksOffStoresNothingOfItsLastPart() throws Exception {
        byte[] whole = part(image.toBuilder()
                .text(Tag.STUDY_INSTANCE_UID, "1.2.97")
                .remove(Tag.PIXEL_DATA)
                .build());

        for (byte[] body :
                List.of(Arrays.copyOf(whole, whole.length - 2), "no boundary here".getBytes(US_ASCII), NOTHING)) {
            HttpResponse<byte[]> response = stow("", body);
            assertThat(response.statusCode()).as(text(response)).isEqualTo(400);
            assertThat(text(response)).contains("multipart");
        }
        assertThat(node.dataDir.resolve("archive/1.2.97")).doesNotExist();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{\"boxLps\": [1, 2, 3]}|six numbers",
                "{\"boxLps\": [1, 2, 3, 1, 5, 6]}|no volume",
                "{\"series\": [2, 2]}|each once",
                "{\"serie\": []}|expected an object",
                "{|not JSON"
            })
    void aMalformedChoiceIsRefusedWithItsCause(String body, String cause) throws Exception {
        HttpResponse<byte[]> response = node.request(
                "PUT", resolved("api/studies/STUDY/choice"), body.getBytes(UTF_8), "Content-Type", "application/json");

        assertThat(response.statusCode()).isEqualTo(400);
        assertThat(text(response)).contains(cause);
    }

    @Test
    void anUploadWithoutDicomIsRefused() throws Exception {
        for (String body : List.of("plain text", "PK\3\4 and then nonsense")) {
            assertThat(node.request("POST", "api/uploads", body.getBytes(ISO_8859_1), "Content-Type", "application/zip")
                            .statusCode())
                    .isEqualTo(400);
        }
    }

    @Test
    void otherSitesCanChangeNothingAndOnlyTheSitesOhifMayUseDicomWeb() throws Exception {
        String analysis = resolved("api/studies/STUDY/analysis");

        assertThat(node.request("POST", analysis, NOTHING, "Origin", "https://elsewhere.example")
                        .statusCode())
                .isEqualTo(403);
        assertThat(node.request("POST", analysis, NOTHING, "Sec-Fetch-Site", "same-site")
                        .statusCode())
                .isEqualTo(403);
        assertThat(node.request("POST", analysis, NOTHING, "Origin", SITE).statusCode())
                .isEqualTo(403);
        assertThat(node.request("POST", analysis, NOTHING, "Origin", node.httpUrl.replaceAll("/$", ""))
                        .statusCode())
                .isEqualTo(200);
        assertThat(node.request("OPTIONS", "dicom-web/studies", NOTHING, "Origin", SITE)
                        .headers()
                        .firstValue("Access-Control-Allow-Origin"))
                .contains(SITE);
        assertThat(node.request("GET", "dicom-web/studies", NOTHING, "Origin", "https://elsewhere.example")
                        .headers()
                        .firstValue("Access-Control-Allow-Origin"))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "localhost:1, 200",
        "127.0.0.1, 200",
        "rebound.example, 403",
        "127.0.0.1.rebound.example, 403",
        "192.0.2.1, 403"
    })
    void withoutSignInOnlyOurOwnNameIsAnswered(String host, String status) throws Exception {
        assertThat(Tools.run(
                                "curl",
                                "-s",
                                "--noproxy",
                                "*",
                                "-w",
                                "%{http_code}",
                                "-H",
                                "Host: " + host,
                                node.httpUrl + "api/studies")
                        .out())
                .endsWith(status);
    }

    @Test
    void somebodyElsesSegmentationStartsNothing() throws Exception {
        JsonNode before = node.settled(study.studyUid(), "analysed");
        DataSet tissue = DicomFile.open(TestData.path("corpus/files/liver.dcm")).load().toBuilder()
                .copy(image, Tag.STUDY_INSTANCE_UID, Tag.PATIENT_ID)
                .build();

        assertThat(stow("", RawPeer.join(part(tissue), "--b--".getBytes(US_ASCII)))
                        .statusCode())
                .isEqualTo(200);

        JsonNode after = node.study(study.studyUid());
        assertThat(after.get("instances").asInt())
                .isEqualTo(before.get("instances").asInt() + 1);
        assertThat(Stream.of("state", "receivedAt", "revision", "patientName"))
                .allMatch(key -> after.get(key).equals(before.get(key)));
    }

    @Test
    void anEarlierStudyOfThePatientThatIsNoVisitStartsNothing() throws Exception {
        node.settled(study.studyUid(), "analysed");
        double analysed = node.metric(ANALYSED);
        DataSet stray = image.toBuilder()
                .text(Tag.STUDY_INSTANCE_UID, "1.2.96")
                .text(Tag.STUDY_DATE, "19700101")
                .build();

        stow("", RawPeer.join(part(stray), "--b--".getBytes(US_ASCII)));
        RunningNode.eventually(() -> List.of("skipped", "refused")
                .contains(node.study("1.2.96").path("state").asText()));

        node.settled(study.studyUid(), "analysed");
        assertThat(node.metric(ANALYSED)).isEqualTo(analysed);
    }

    private static String resolved(String path) {
        return path.replace(
                        "INSTANCE",
                        "dicom-web/studies/STUDY/series/" + image.text(Tag.SERIES_INSTANCE_UID) + "/instances/IMAGE")
                .replace("STUDY", study.studyUid())
                .replace("IMAGE", image.text(Tag.SOP_INSTANCE_UID));
    }

    private static String text(HttpResponse<byte[]> response) {
        return new String(response.body(), ISO_8859_1);
    }

    private static byte[] onlyPart(String path, String accept) throws Exception {
        String body = text(node.request("GET", path, NOTHING, "Accept", accept));
        return body.substring(body.indexOf("\r\n\r\n") + 4, body.lastIndexOf("\r\n--"))
                .getBytes(ISO_8859_1);
    }

    private static byte[] part(DataSet dataSet) throws IOException {
        var file = new ByteArrayOutputStream();
        DicomFile.write(dataSet, file);
        return RawPeer.join(
                "--b\r\nContent-Type: application/dicom\r\n\r\n".getBytes(US_ASCII),
                file.toByteArray(),
                "\r\n".getBytes(US_ASCII));
    }

    private static HttpResponse<byte[]> stow(String suffix, byte[] body) throws Exception {
        return node.request(
                "POST",
                "dicom-web/studies" + suffix,
                body,
                "Content-Type",
                "multipart/related; type=application/dicom; boundary=\"b\"");
    }
}
