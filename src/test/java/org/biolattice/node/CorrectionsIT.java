package org.biolattice.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.phantom.Phantom;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a reader does to a study with three masses, through the API, and what must survive. */
class CorrectionsIT {

    private static final Phantom THREE = new Phantom(3, SmallStudy.PHANTOM.protocol(), 3);

    @TempDir
    Path folder;

    private RunningNode node;
    private String uid;

    @Test
    void correctionsLeaveTheRestAloneAndSurviveARebuild() throws Exception {
        var study = new SmallStudy(THREE);
        uid = study.studyUid();
        try (var pacs = new FakePacs(Timeouts.DEFAULT)) {
            JsonNode corrected;
            try (var first = RunningNode.quick(folder, pacs.peer() + "?results=report+pdf")) {
                node = first;
                node.send(study.write(folder));
                JsonNode found = node.result(uid, 1).get("lesions");
                assertThat(found).hasSize(3);
                refusesAtTheForm();

                assertThat(call("PUT", "choice", "{\"rejected\": [2]}").at("/choice/rejected"))
                        .hasToString("[2]");
                call("PUT", "review", "{\"reviewed\": true, \"by\": \"=Ann\"}");
                assertThat(node.result(uid, 2).get("lesions")).containsExactly(found.get(0), found.get(2));
                assertThat(node.settled(uid, "analysed").get("reviewedBy").asText())
                        .isEqualTo("=Ann");

                assertThat(call("POST", "findings", "{\"pointLps\": " + found.at("/1/centroidLps") + "}")
                                .get("number")
                                .asInt())
                        .isEqualTo(2);
                assertThat(node.result(uid, 3).get("lesions")).isEqualTo(found);
                assertThat(node.study(uid).get("reviewedAt").isNull())
                        .as("the review has lapsed")
                        .isTrue();

                corrected = addsByAClickToAnotherToolsSegmentation(found);
                call("PUT", "review", "{\"reviewed\": true, \"by\": \"=Ann\"}");
                call("POST", "analysis", "");
                assertThat(node.settled(uid, "analysed").get("revision").asInt())
                        .isEqualTo(5);
            }
            Files.delete(node.dataDir.resolve("index.mv.db"));
            try (var rebuilt = RunningNode.quick(folder, pacs.peer() + "?results=report+pdf")) {
                node = rebuilt;
                node.settled(uid, "analysed");
                call("POST", "analysis", "");
                assertThat(node.settled(uid, "analysed").get("revision").asInt())
                        .isEqualTo(5);
                assertThat(node.get("api/findings.csv?reviewed=true&sort=volume&q=2000-01-01")
                                .lines()
                                .filter(row -> row.contains(",'=Ann,")))
                        .hasSize(2);
                assertThat(node.json("api/studies?reviewed=false").get("total").asInt())
                        .isZero();
                exports(corrected);
            }

            assertThat(pacs.stored())
                    .extracting(object -> object.text(Tag.MODALITY))
                    .containsOnly("SR", "DOC");
        }
    }

    private void refusesAtTheForm() throws Exception {
        Map.of(
                        "{\"rejected\": [9]}",
                        "no finding 9",
                        "{\"boxLps\": [900, 0, 0, 920, 9, 9]}",
                        "holds no voxel of the scan",
                        "{\"series\": [1, 77]}",
                        "no series 77",
                        "{\"segmentation\": \"1.2\"}",
                        "no segmentation")
                .forEach((body, cause) -> assertRefused("PUT", "choice", body, 400, cause));
        assertRefused(
                "POST",
                "findings",
                "{\"pointLps\": "
                        + Arrays.toString(THREE.grid().position(3, 3, 3).toArray()) + "}",
                400,
                "nothing enhances");
        assertRefused("POST", "undo", "", 409, "nothing to undo");
        assertRefused("PUT", "review?seen=others", "{\"reviewed\": true}", 409, "have changed meanwhile");
        assertThat(node.settled(uid, "analysed").get("revision").asInt()).isEqualTo(1);
    }

    /** The segmentation holds our first finding alone. */
    private JsonNode addsByAClickToAnotherToolsSegmentation(JsonNode found) throws Exception {
        Path ours = Files.write(folder.resolve("ours.dcm"), file("1/segmentation-1.dcm"));
        Path theirs = Files.createDirectory(folder.resolve("slicer"));
        String segmentation = Tools.python("""
                import pydicom, sys
                seg = pydicom.dcmread(sys.argv[1])
                own = [i for i, frame in enumerate(seg.PerFrameFunctionalGroupsSequence) if frame.SegmentIdentificationSequence[0].ReferencedSegmentNumber == 1]
                seg.PixelData = pydicom.pixel_data_handlers.pack_bits(seg.pixel_array[own])
                seg.PerFrameFunctionalGroupsSequence, seg.NumberOfFrames = [seg.PerFrameFunctionalGroupsSequence[i] for i in own], len(own)
                seg.Manufacturer, seg.ManufacturerModelName, seg.SeriesDescription = 'QIICR', 'dcmqi', 'Slicer'
                seg.SOPInstanceUID, seg.SeriesInstanceUID = pydicom.uid.generate_uid(), pydicom.uid.generate_uid()
                seg.save_as(sys.argv[2])
                print(seg.SOPInstanceUID)
                """, ours, theirs.resolve("seg.dcm"));
        node.send(theirs);
        assertThat(node.settled(uid, "analysed")
                        .at("/segmentations/0/sopInstanceUid")
                        .asText())
                .isEqualTo(segmentation);
        call("PUT", "choice", "{\"segmentation\": \"" + segmentation + "\"}");
        JsonNode chosen = node.result(uid, 4);
        assertThat(chosen.get("lesions").findValues("volumeMl")).containsExactly(found.at("/0/volumeMl"));
        assertThat(chosen.get("series").findValuesAsText("reason")).contains("the findings were taken from it");

        call("POST", "findings", "{\"pointLps\": " + found.at("/1/centroidLps") + "}");
        JsonNode lesions = node.result(uid, 5).get("lesions");
        assertThat(lesions.get(0)).isEqualTo(chosen.at("/lesions/0"));
        assertThat(lesions.at("/1/source").asText()).isEqualTo("click");
        assertThat(lesions.at("/1/volumeMl").asDouble())
                .isCloseTo(found.at("/1/volumeMl").asDouble(), withinPercentage(20));
        return lesions;
    }

    private void exports(JsonNode lesions) throws Exception {
        Path out = folder.resolve("cohort");
        Path key = folder.resolve("key.csv");
        Commands.run("export", "--data-dir", node.dataDir, "--out", out, "--key", key)
                .succeeded();
        Commands.run("export", "--data-dir", node.dataDir, "--out", folder.resolve("again"), "--key", key)
                .succeeded();
        assertThat(Files.readAllLines(key)).hasSize(2).last().asString().contains("Phantom_003", uid);
        assertThat(Tools.filesIn(out))
                .hasSize(7)
                .contains(out.resolve("visits.csv"))
                .noneMatch(file -> out.relativize(file).toString().contains("Phantom"));
        assertThat(node.audit()).anyMatch(event -> event.contains("export " + uid + " revision 5"));
        assertThat(Double.parseDouble(Tools.python("""
                import glob, json, nibabel, numpy, sys
                label, = map(nibabel.load, glob.glob(sys.argv[1] + '/labelsTr/*'))
                images = [nibabel.load(name) for name in glob.glob(sys.argv[1] + '/imagesTr/*')]
                assert len(images) == len(json.load(open(sys.argv[1] + '/dataset.json'))['channel_names'])
                assert all(numpy.allclose(image.affine, label.affine) and not image.header.extensions for image in images)
                print(label.get_fdata().sum() * numpy.prod(label.header.get_zooms()) / 1000)
                """, out)))
                .isCloseTo(
                        lesions.findValues("volumeMl").stream()
                                .mapToDouble(JsonNode::asDouble)
                                .sum(),
                        within(1e-3));
        assertThat(Commands.run("validate", out, "--truth", out.resolve("masks"), "--out", folder.resolve("validation"))
                        .succeeded()
                        .out())
                .containsPattern("First finding in the truth +1 of 1");
        Commands.run("weave", out, "--masks", out.resolve("labelsTr"), "--out", folder.resolve("cubes"))
                .succeeded();

        Tools.assertValid(Files.write(folder.resolve("pdf.dcm"), file("5/pdf.dcm")));
        assertThat(Tools.python(
                        "import sys, zipfile; print(zipfile.ZipFile(sys.argv[1]).namelist())",
                        Files.write(folder.resolve("all.zip"), file("5/results.zip"))))
                .contains("report.pdf", "result.json", "dicom/report.dcm", "lesion-2-mask.nii.gz");
    }

    private byte[] file(String name) throws Exception {
        return node.request("GET", "api/studies/" + uid + "/revisions/" + name, new byte[0])
                .body();
    }

    private void assertRefused(String method, String route, String body, int status, String cause) {
        assertThatThrownBy(() -> call(method, route, body)).hasMessageContainingAll(cause, "but was: " + status);
    }

    private JsonNode call(String method, String route, String body) throws Exception {
        HttpResponse<byte[]> response = node.request(method, "api/studies/" + uid + "/" + route, body.getBytes(UTF_8));
        assertThat(response.statusCode()).as(new String(response.body(), UTF_8)).isEqualTo(200);
        return TestData.JSON.readTree(response.body());
    }
}
