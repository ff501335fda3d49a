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
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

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
                var node = new RunningNode(folder, pacs.peer())) {
            browser = opened;
            browser.driver.get(node.httpUrl);
            browser.awaitText("./biolattice send phantoms " + node.peer);
            browser.screenshot("page-empty");

            browser.find("input[type=file]").sendKeys(zip.toString());
            tabTo("Upload").sendKeys(Keys.ENTER);
            browser.awaitText("8 of 8");
            browser.awaitText(MARKUP);
            browser.screenshot("page-list");

            tabTo("q").sendKeys("nobody", Keys.ENTER);
            browser.awaitText("No study matches");
            tabTo("Show all").sendKeys(Keys.ENTER);
            browser.awaitText("Phantom_003");
            tabTo("Phantom_003").sendKeys(Keys.ENTER);
            browser.awaitText("Finding 1, left breast");
            browser.awaitText("says nothing about pathology");
            browser.awaitText("T1 dynamic post 3 <>");
            assertSliderMovesThroughTheCube();
            browser.until(
                    () -> assertThat(browser.script("return [...document.images].map(image => image.naturalWidth)"))
                            .hasToString("[1200,1200,1200,1200,1200]"));
            browser.screenshot("page-study");

            tabTo("Send again").sendKeys(Keys.SPACE);
            RunningNode.eventually(() -> pacs.reportsOf(study.studyUid()).size() == 2);

            tabTo("series").sendKeys("1, 3");
            tabTo("boxLps").sendKeys("105, 0, -32, 131, 25, -7", Keys.ENTER);
            browser.awaitText("Revision 2");
            browser.awaitText("from the box");
            browser.awaitText("one-post-contrast-phase");
            browser.screenshot("page-revision");

            tabTo("series").sendKeys(Keys.DELETE);
            tabTo("boxLps").sendKeys(Keys.DELETE, Keys.ENTER);
            browser.awaitText("Revision 3");
            browser.awaitText("from the finder");
            RunningNode.eventually(() -> pacs.reportsOf(study.studyUid()).stream()
                            .map(report -> report.text(Tag.SOP_INSTANCE_UID))
                            .distinct()
                            .count()
                    == 3);
            assertThat(browser.errors()).isEmpty();

            tabTo("boxLps").sendKeys("1, 2, three", Keys.ENTER);
            browser.awaitText("boxLps must be six numbers");
        }
    }

    private void assertSliderMovesThroughTheCube() {
        String picture = "return document.querySelector('canvas').toDataURL()";
        browser.awaitText("16 of 32");
        String middle = browser.script(picture).asText();
        tabTo("range").sendKeys(Keys.HOME);
        browser.awaitText("1 of 32");
        assertThat(browser.script(picture).asText()).isNotEqualTo(middle);
    }

    /** Presses Tab until the focus is on the control with this text, name or type. */
    private WebElement tabTo(String control) {
        for (int presses = 0; presses < 80; presses++) {
            browser.actions().sendKeys(Keys.TAB).perform();
            if (browser.script(
                            "const at = document.activeElement; return [at.innerText, at.name, at.type].includes(arguments[0])",
                            control)
                    .asBoolean()) {
                return browser.driver.switchTo().activeElement();
            }
        }
        throw new AssertionError(control + " cannot be reached with the keyboard");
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
