package org.biolattice.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.awt.Point;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.biolattice.cli.Commands;
import org.biolattice.testing.TestData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** Both real studies, read and corrected in a real browser. It needs the packaged program, so Failsafe runs it. */
class ReadingEvaluation {

    @TempDir
    Path folder;

    private Browser browser;
    private RunningNode node;

    @Test
    void aReaderCorrectsBothStudies() throws Exception {
        try (var opened = new Browser();
                var orthanc = new Orthanc(folder);
                var started = new RunningNode(
                        folder,
                        orthanc.peer + "?results=report+measurements+segmentation+pictures+subtraction+kinetics+pdf")) {
            browser = opened;
            node = started;
            Commands.run("ohif", "install", "--data-dir", node.dataDir, "--from", System.getenv("BIOLATTICE_TEST_OHIF"))
                    .succeeded();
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
            for (String uid : List.of(duke, ucsf)) {
                deletesOneMeasurementInOhif(uid);
            }
        }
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
        for (String view : List.of("a phase", "the subtraction")) {
            List<Double> millis = new ArrayList<>();
            for (int step = 0; step < 12; step++) {
                millis.add(browser.millisToNextSlice(view.equals("a phase") ? "ArrowUp" : "ArrowDown"));
            }
            System.out.printf(
                    "The next slice of %s: %.0f ms at the median, %.0f at most%n",
                    view, Measurements.median(millis), Collections.max(millis));
            browser.press(view.equals("a phase") ? "" + Keys.LEFT + Keys.LEFT : "c");
        }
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
        browser.until(() -> assertThat(browser.find("#live").getDomAttribute("data-revision"))
                .isEqualTo("3"));
        browser.until(() -> assertThat(browser.shownSlice()).isNotEmpty());
        browser.screenshot("real-rejected");
        browser.click("#slices");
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
            ohif.goToImage(mass.at("/keyImage/slice").asInt() + 1);
            browser.screenshot("ohif-" + map);
            assertThat(TestData.vector(ohif.shownImage().get("ImagePositionPatient"))
                            .distanceTo(TestData.vector(source.get("ImagePositionPatient"))))
                    .isLessThan(0.01);
            assertThat(ohif.onScreen(TestData.vector(mass.get("centroidLps"))).distance(place))
                    .isLessThan(2);
        }
    }

    private void deletesOneMeasurementInOhif(String uid) throws Exception {
        var ohif = new Ohif(browser);
        node.request("PUT", "api/studies/" + uid + "/choice", "{}".getBytes(UTF_8));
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
