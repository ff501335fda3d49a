package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.Tools;
import org.biolattice.testing.Visits;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.openqa.selenium.interactions.PointerInput;
import org.openqa.selenium.interactions.WheelInput;

/** The node's own pages, from the empty list to a new revision, with the keyboard alone. */
class PagesIT {
    private static final String MARKUP = "<img src=x onerror=alert(1)>";

    @TempDir
    Path folder;

    private Browser browser;

    @Test
    void aNewcomerUploadsReadsAndCorrectsAStudy() throws Exception {
        var study = new SmallStudy()
                .editAll(image -> image.text(Tag.PATIENT_NAME, MARKUP))
                .edit(3, image -> image.text(Tag.SERIES_DESCRIPTION, "T1 dynamic post 3 <>"));
        Path zip = zipped(study.write(folder));
        try (var pacs = new FakePacs(Timeouts.DEFAULT);
                var opened = new Browser();
                var node = RunningNode.quick(folder, pacs.peer())) {
            browser = opened;
            browser.driver.get(node.httpUrl);
            browser.awaitText("./biolattice send phantoms " + node.peer);
            browser.screenshot("page-empty");

            browser.find("input[type=file]").sendKeys(zip.toString());
            browser.tabTo("Upload").sendKeys(Keys.ENTER, Keys.ENTER);
            browser.awaitText("8 of 8");
            assertThat(browser.script("return performance.getEntriesByName(location.origin + '/api/uploads').length")
                            .asInt())
                    .isOne();
            browser.awaitText(MARKUP);
            browser.awaitText("Left mass");
            browser.assertUsable("page-list");

            browser.tabTo("q").sendKeys("nobody", Keys.ENTER);
            browser.awaitText("No study matches");
            browser.tabTo("Show all").sendKeys(Keys.ENTER);
            browser.awaitText("Phantom_003");
            browser.tabTo("Phantom_003").sendKeys(Keys.ENTER);
            browser.awaitText("says nothing about pathology");
            assertSlicesScroll();
            browser.assertUsable("page-study");
            browser.awaitText("T1 dynamic post 3 <>");
            assertSliderMovesThroughTheCube();

            browser.tabTo("Send again").sendKeys(Keys.SPACE);
            RunningNode.eventually(() -> pacs.reportsOf(study.studyUid()).size() == 2);

            browser.tabTo("series").sendKeys("1, 3");
            browser.tabTo("boxLps").sendKeys("105, 0, -32, 131, 25, -7", Keys.ENTER);
            browser.awaitText("1 finding, whose place was given");
            browser.tabTo("series").sendKeys(Keys.DELETE);
            browser.tabTo("boxLps").sendKeys("1, 2, three", Keys.ENTER);
            browser.awaitText("A box is six numbers");
            browser.tabTo("boxLps").sendKeys(Keys.DELETE, Keys.ENTER);
            browser.awaitText("1 enhancing finding.");
            RunningNode.eventually(() -> pacs.reportsOf(study.studyUid()).stream()
                            .map(report -> report.text(Tag.SOP_INSTANCE_UID))
                            .distinct()
                            .count()
                    == 3);

            SmallStudy later = Visits.later("20000301", 0.4);
            node.send(later.write(folder));
            node.settled(later.studyUid(), "analysed");
            browser.driver.navigate().refresh();
            browser.awaitText("2000-03-01");
            browser.press("1xrn");
            browser.awaitText("The first visit was on 2000-01-01, 60 days before");
            assertThat(node.result(study.studyUid(), 4).get("rejectedLesions")).hasSize(1);
            assertThat(node.study(study.studyUid()).get("reviewedAt").isTextual())
                    .isTrue();
            browser.driver.get(node.httpUrl + "studies/" + study.studyUid());
            browser.until(() -> assertThat(browser.shownSlice()).isNotEmpty());
            browser.press("1");
            browser.press("a" + Keys.ENTER);
            assertThat(node.result(study.studyUid(), 5).get("lesions"))
                    .isEqualTo(node.result(study.studyUid(), 1).get("lesions"));
            node.settled(study.studyUid(), "analysed");
            node.settled(later.studyUid(), "analysed");
            browser.driver.get(node.httpUrl + "studies/" + later.studyUid());
            browser.awaitText("Percent of the first visit");
            browser.press("v");
            browser.until(() -> assertThat(browser.find("#first-visit").getDomAttribute("data-shown"))
                    .startsWith("1/"));
            browser.screenshots("page-first-visit");
            browser.script("location.hash = 'visits'");
            browser.assertUsable("page-visits");
            browser.click("#review");
            browser.awaitText("Reviewed on");
            browser.find("#reader").sendKeys("Ada", Keys.ENTER);
            browser.awaitText("Reviewed by Ada");
            assertTheCarriedBoxIsEdited();
            node.settled(later.studyUid(), "analysed");
            assertACandidateIsShownAndAccepted();
            assertThat(node.result(
                                    later.studyUid(),
                                    node.settled(later.studyUid(), "analysed")
                                            .get("revision")
                                            .asInt())
                            .get("lesions"))
                    .hasSize(2);
            assertThat(browser.errors()).isEmpty();

            browser.driver.get(node.httpUrl + "studies/1.2.3");
            browser.awaitText("No study has this UID.");
        }
    }

    private void assertTheCarriedBoxIsEdited() throws IOException {
        browser.script("scrollTo(0, 0)");
        browser.press("v1t");
        browser.actions()
                .moveToElement(browser.find("#slices"))
                .clickAndHold()
                .moveByOffset(120, 90)
                .release()
                .perform();
        browser.awaitText("The region is omitted");
        browser.until(() -> assertThat(browser.find("#standing").getDomAttribute("data-ftv"))
                .contains("omittedLps\":[["));
        browser.press("d" + Keys.ENTER);
        browser.awaitText("moved");
        browser.screenshot("page-carried-box");
        browser.click("//a[. = 'All visits']");
        browser.awaitText("Thresholds");
        browser.find("[name=enhancementPercent]").sendKeys("50", Keys.ENTER);
        browser.awaitText("All her visits are measured again");
        browser.awaitText("counts from 50% enhancement");
        browser.awaitText("Percent of the first visit");
        browser.screenshots("page-patient");
        browser.assertUsable("page-patient");
        browser.driver.navigate().back();
        browser.until(() -> assertThat(browser.shownSlice()).isNotEmpty());
    }

    private void assertACandidateIsShownAndAccepted() throws IOException {
        browser.script("document.getElementById('candidates').open = true");
        browser.click("[data-candidate='1'] button");
        browser.press("gz");
        browser.until(() -> assertThat(browser.script(
                                "return performance.getEntriesByType('resource').some(each => each.name.includes('/anatomy/') && each.responseStatus === 200)")
                        .asBoolean())
                .isTrue());
        browser.screenshot("page-candidate");
        browser.click("[data-candidate='1'] [data-accept]");
        browser.awaitText("1 of them added");
        assertThat(browser.find("#candidates").getDomAttribute("open"))
                .as("still unfolded in the new revision")
                .isNotNull();
    }

    private void assertSlicesScroll() {
        browser.until(() -> assertThat(browser.shownSlice()).startsWith("1/"));
        int slice = Integer.parseInt(browser.shownSlice().substring(2));
        browser.press("1" + Keys.UP + Keys.UP + Keys.LEFT + Keys.LEFT + "c");
        browser.until(() -> assertThat(browser.shownSlice()).isEqualTo("subtraction/" + (slice + 2)));
        browser.actions()
                .scrollFromOrigin(WheelInput.ScrollOrigin.fromElement(browser.find("#slices")), 0, 120)
                .perform();
        browser.until(() -> assertThat(browser.shownSlice()).isEqualTo("subtraction/" + (slice + 1)));
        browser.actions()
                .setActivePointer(PointerInput.Kind.TOUCH, "finger")
                .moveToElement(browser.find("#slices"))
                .clickAndHold()
                .moveByOffset(0, 26)
                .release()
                .perform();
        browser.until(() -> assertThat(browser.shownSlice()).isEqualTo("subtraction/" + (slice - 1)));
    }

    private void assertSliderMovesThroughTheCube() {
        String picture = "return document.querySelector('.cube canvas').toDataURL()";
        browser.awaitText("16 of 32");
        String middle = browser.script(picture).asText();
        browser.tabTo("cube").sendKeys(Keys.HOME);
        browser.awaitText("1 of 32");
        assertThat(browser.script(picture).asText()).isNotEqualTo(middle);
    }

    private Path zipped(Path study) throws IOException {
        try (FileSystem zip = FileSystems.newFileSystem(folder.resolve("study.zip"), Map.of("create", "true"))) {
            for (Path file : Tools.filesIn(study)) {
                Files.copy(file, zip.getPath(file.getFileName().toString()));
            }
        }
        return folder.resolve("study.zip");
    }
}
