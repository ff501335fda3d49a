package org.biolattice.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.awt.Point;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.biolattice.cli.Commands;
import org.biolattice.testing.TestData;
import org.biolattice.volume.Vector3;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** Both real studies, read and corrected in a real browser. It needs the packaged program, so Failsafe runs it. */
class ReadingEvaluation {

    @TempDir
    Path folder;

    private Browser browser;
    private RunningNode node;

    private Orthanc orthanc;

    @Test
    void aReaderCorrectsTheAxialStudy() throws Exception {
        try (Closeable running = start()) {
            String ucsf = analysed(TestData.UCSF);
            String duke = analysed(TestData.DUKE);
            JsonNode found = node.result(duke, 1).get("lesions");

            readsByKeyboardAlone(ucsf);
            assertThat(node.result(duke, 2).at("/lesions/0")).isEqualTo(found.get(0));
            assertThat(node.settled(duke, "analysed").get("reviewedAt").isTextual())
                    .isTrue();
            assertThat(orthanc.get("/series?expand").findValuesAsText("SeriesDescription"))
                    .filteredOn(name -> name.matches("Bio-Lattice r\\d+ report.*"))
                    .hasSize(1);

            bringsBackTheMassByAClick(duke, found.get(0));
            showsMapsOnTheirSource(duke);
            deletesOneMeasurementInOhif(duke);
        }
    }

    @Test
    void andTheSagittalOne() throws Exception {
        try (Closeable running = start()) {
            deletesOneMeasurementInOhif(analysed(TestData.UCSF));
        }
    }

    private Closeable start() throws IOException {
        browser = Browser.withWebGl();
        orthanc = new Orthanc(folder);
        node = new RunningNode(
                folder, orthanc.peer + "?results=report+measurements+segmentation+pictures+subtraction+kinetics+pdf");
        Commands.run("ohif", "install", "--data-dir", node.dataDir, "--from", System.getenv("BIOLATTICE_TEST_OHIF"))
                .succeeded();
        return () -> {
            browser.close();
            node.close();
            orthanc.close();
        };
    }

    private String analysed(String name) throws Exception {
        node.send(TestData.study(name));
        String uid = TestData.files(TestData.study(name)).get(0).studyInstanceUid();
        node.settled(uid, "analysed");
        return uid;
    }

    private void readsByKeyboardAlone(String nextUid) throws Exception {
        browser.driver.get(node.httpUrl);
        browser.screenshot("real-list");
        browser.tabTo(TestData.DUKE).sendKeys(Keys.ENTER);
        browser.until(() -> assertThat(browser.shownSlice()).isNotEmpty());
        browser.screenshot("real-study");
        browser.press("1");
        browser.press("" + Keys.UP + Keys.UP + Keys.UP + Keys.DOWN + Keys.LEFT + Keys.LEFT + "c");
        browser.actions().pause(1000).perform();
        browser.screenshot("real-colour");
        browser.press("c2xrn");
        browser.until(() -> assertThat(browser.driver.getCurrentUrl()).endsWith(nextUid));
        browser.until(() -> assertThat(browser.shownSlice()).isNotEmpty());
        browser.screenshot("real-next");
    }

    private void bringsBackTheMassByAClick(String uid, JsonNode mass) throws Exception {
        browser.driver.get(node.httpUrl + "studies/" + uid);
        browser.press("1x");
        assertThat(node.result(uid, 3).get("lesions").findValuesAsText("number"))
                .doesNotContain("1");
        browser.until(() -> assertThat(
                        browser.find("#standing").getDomAttribute("data-folder").replaceAll(".*/(\\d+)/", "$1"))
                .isEqualTo("3"));
        browser.until(() -> assertThat(browser.shownSlice()).isNotEmpty());
        browser.screenshot("real-rejected");
        browser.press("1a" + Keys.ENTER);
        assertThat(node.result(uid, 4).at("/lesions/0")).isEqualTo(mass);
        node.settled(uid, "analysed");
    }

    private void showsMapsOnTheirSource(String uid) throws Exception {
        var ohif = new Ohif(browser);
        JsonNode mass = node.result(uid, 4).at("/lesions/0");
        browser.driver.get(node.httpUrl + "studies/" + uid);
        ohif.open(browser.find("//a[. = 'Open in OHIF']").getDomProperty("href"));
        browser.until(() ->
                assertThat(ohif.shownImage().get("SOPInstanceUID")).isEqualTo(mass.at("/keyImage/sopInstanceUid")));
        browser.screenshot("ohif-landing");
        JsonNode source = ohif.shownImage();
        Point place = ohif.onScreen(TestData.vector(mass.get("centroidLps")));
        for (String map : List.of("subtraction", "kinetics")) {
            ohif.show("r4 " + map);
            ohif.goToImage(source.get("InstanceNumber").asInt());
            browser.screenshot("ohif-" + map);
            assertThat(TestData.vector(ohif.shownImage().get("ImagePositionPatient"))
                            .distanceTo(TestData.vector(source.get("ImagePositionPatient"))))
                    .isLessThan(0.01);
            assertThat(ohif.onScreen(TestData.vector(mass.get("centroidLps"))).distance(place))
                    .isLessThan(2);
        }
    }

    /** By clicking further and further from it, until something else enhances. */
    private void addAFindingIfThereIsOnlyOne(String uid) throws Exception {
        JsonNode lesions = node.result(
                        uid, node.settled(uid, "analysed").get("revision").asInt())
                .get("lesions");
        Vector3 centre = TestData.vector(lesions.at("/0/centroidLps"));
        for (int mm = 30, number = lesions.size(); number < 2 && mm < 90; mm += 2) {
            String point = Arrays.toString(
                    centre.plus(new Vector3(0, 0.7 * mm, 0.7 * mm)).toArray());
            number = TestData.JSON
                    .readTree(node.request(
                                    "POST",
                                    "api/studies/" + uid + "/findings",
                                    ("{\"pointLps\": " + point + "}").getBytes(UTF_8))
                            .body())
                    .path("number")
                    .asInt();
        }
    }

    private void deletesOneMeasurementInOhif(String uid) throws Exception {
        var ohif = new Ohif(browser);
        node.request("PUT", "api/studies/" + uid + "/choice", "{}".getBytes(UTF_8));
        addAFindingIfThereIsOnlyOne(uid);
        int revision = node.settled(uid, "analysed").get("revision").asInt();
        List<JsonNode> before =
                node.result(uid, revision).get("lesions").valueStream().toList();
        ohif.open(node.httpUrl + "ohif/viewer?StudyInstanceUIDs=" + uid);
        ohif.show("Bio-Lattice " + (revision > 1 ? "r" + revision + " " : "") + "measurements");
        ohif.deleteLastMeasurementAndSave(before.size());
        browser.screenshot("ohif-deleted-" + revision);
        assertThat(node.result(uid, revision + 1).get("lesions"))
                .containsExactlyElementsOf(before.subList(0, before.size() - 1))
                .isNotEmpty();
        System.out.println(before.size() + " findings, of which the last was deleted; the others are as they were");
    }
}
