package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.awt.Point;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.awaitility.Awaitility;
import org.biolattice.testing.TestData;
import org.biolattice.volume.Vector3;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

/** Uses OHIF as a researcher would, and reads back what it shows. */
record Ohif(Browser browser) {
    private static final String VIEWPORT =
            "const viewport = services.cornerstoneViewportService.getCornerstoneViewport(services.viewportGridService.getActiveViewportId());";

    void open(String url) {
        browser.driver.get(url);
        browser.until(() -> assertThat(browser.script(VIEWPORT + "return viewport.getImageData().dimensions[0]")
                        .asInt())
                .isPositive());
        browser.until(() -> {
            // The first-visit tour covers the viewport. Leaving it is remembered.
            if (browser.script("return location.pathname.endsWith('/viewer') && !localStorage.getItem('toured')")
                    .asBoolean()) {
                browser.find("//button[contains(., 'Skip all')]").click();
                browser.script("localStorage.setItem('toured', 'yes')");
            }
        });
    }

    /** The thumbnails move while the study loads, so a double click can miss and is then repeated. */
    void show(String series) {
        browser.until(() -> {
            WebElement thumbnail = browser.find(
                    "//*[starts-with(@data-cy, 'study-browser-thumbnail')][contains(., '" + series + "')]");
            browser.script("arguments[0].scrollIntoView({block: 'center'})", thumbnail);
            browser.actions().doubleClick(thumbnail).perform();
            Awaitility.await()
                    .atMost(Duration.ofSeconds(30))
                    .pollInterval(Duration.ofMillis(400))
                    .pollInSameThread()
                    .ignoreExceptions()
                    .untilAsserted(() -> assertThat(shownSeries()).contains(series));
        });
    }

    private String shownSeries() {
        return browser.script("""
            const grid = services.viewportGridService;
            return grid.getDisplaySetsUIDsForViewport(grid.getActiveViewportId()).map(uid => services.displaySetService.getDisplaySetByUID(uid).SeriesDescription).join()
            """).asText();
    }

    void goToImage(int instanceNumber) {
        browser.until(() -> {
            browser.script("commandsManager.run('jumpToImage', {imageIndex: arguments[0]})", instanceNumber - 1);
            assertThat(browser.script(
                                    VIEWPORT
                                            + "return cornerstone.metaData.get('instance', viewport.getCornerstoneImage().imageId).InstanceNumber")
                            .asInt())
                    .isEqualTo(instanceNumber);
        });
    }

    /** The ends of the lines that are drawn over the image, in patient space. */
    List<Vector3> drawnLineEnds() {
        return browser.script(VIEWPORT + """
                return [...viewport.element.querySelectorAll('svg > line')].slice(0, 2).flatMap(line => [1, 2].map(end =>
                    [...viewport.canvasToWorld([+line.getAttribute('x' + end), +line.getAttribute('y' + end)])]))
                """)
                .valueStream()
                .map(TestData::vector)
                .toList();
    }

    Vector3 shownCentre() {
        return TestData.vector(browser.script(VIEWPORT + "return [...viewport.getCamera().focalPoint]"));
    }

    Point onScreen(Vector3 position) {
        JsonNode point = browser.script(VIEWPORT + """
                const corner = viewport.element.getBoundingClientRect(), [x, y] = viewport.worldToCanvas([...arguments]);
                return [corner.left + x, corner.top + y]
                """, position.x(), position.y(), position.z());
        return new Point(point.get(0).asInt(), point.get(1).asInt());
    }

    void drag(Vector3 from, Vector3 to) {
        Point start = onScreen(from);
        Point end = onScreen(to);
        browser.actions()
                .moveToLocation(start.x, start.y)
                .clickAndHold()
                .pause(300)
                .moveToLocation((start.x + end.x) / 2, (start.y + end.y) / 2)
                .pause(300)
                .moveToLocation(end.x, end.y)
                .pause(300)
                .release()
                .perform();
    }

    /** The tool is RectangleROI or Bidirectional. */
    void measureAndSave(String tool, Vector3 from, Vector3 to) {
        browser.click("[data-cy=MeasurementTools-split-button-secondary]");
        browser.click("[data-cy=" + tool + "]");
        browser.until(() -> assertThat(browser.script("return document.querySelector('[role=menu]')")
                        .isNull())
                .isTrue());
        drag(from, to);
        browser.click("[data-cy=prompt-begin-tracking-yes-btn]");
        browser.click("[data-cy=trackedMeasurements-btn]");
        save(() -> browser.find("//button[contains(., 'Create SR')]").click());
    }

    JsonNode shownImage() {
        return browser.script(
                VIEWPORT
                        + "const {SOPInstanceUID, InstanceNumber, ImagePositionPatient} = cornerstone.metaData.get('instance', viewport.getCornerstoneImage().imageId); return {SOPInstanceUID, InstanceNumber, ImagePositionPatient: ImagePositionPatient.map(Number)}");
    }

    /** Of a report that is shown, and has so many. */
    void deleteLastMeasurementAndSave(int count) {
        browser.click("[data-cy=yes-hydrate-btn]");
        browser.until(() -> assertThat(browser.script("return services.measurementService.getMeasurements().length")
                        .asInt())
                .isEqualTo(count));
        browser.script(
                "commandsManager.run('removeMeasurement', {uid: services.measurementService.getMeasurements().at(-1).uid})");
        if (browser.script("return !document.body.innerText.includes('Create SR')")
                .asBoolean()) {
            browser.click("[data-cy=trackedMeasurements-btn]");
        }
        // A report that was loaded is saved into its own series, and OHIF then offers nothing.
        browser.click("//button[contains(., 'Create SR')]");
        browser.actions().pause(1500).perform();
        browser.click("[data-cy=input-dialog-save-button]");
    }

    /** One dab of the brush, in the segmentation mode. */
    void paintAndSave(Vector3 centre) {
        browser.click("[data-cy=addSegmentation]");
        browser.awaitText("Segment 1");
        browser.click("[data-cy=Brush-btn]");
        browser.awaitText("Radius");
        browser.until(() -> {
            drag(centre, centre.plus(new Vector3(2, 2, 0)));
            assertThat(browser.script("""
            const labelmap = services.segmentationService.getSegmentations()[0].representationData.Labelmap;
            return labelmap.imageIds.some(id => cornerstone.cache.getImage(id).getPixelData().some(Boolean))
            """).asBoolean()).isTrue();
        });
        // OHIF's panel offers the export only when it is next drawn, so the segment is hidden and shown.
        save(() -> {
            browser.actions().sendKeys(Keys.ESCAPE).pause(500).perform();
            for (int toggles = 0; toggles < 2; toggles++) {
                browser.find("[data-cy=data-row-visibility-toggle]").click();
                browser.actions().pause(500).perform();
            }
            browser.find("[data-cy=segmentation-collapsed-more-btn-Labelmap]").click();
            browser.actions().pause(500).perform();
            browser.find("//*[@role='menuitem'][contains(., 'Export')]").click();
            browser.actions().pause(500).perform();
            browser.find("//*[@role='menuitem'][contains(., 'DICOM SEG')]").click();
        });
    }

    /** Once the archive has stored the drawing, OHIF offers to load it. A click on a dialog that is still opening can miss. */
    private void save(Runnable openDialog) {
        BooleanSupplier stored = () -> browser.script("return !!document.querySelector('[data-cy=yes-hydrate-btn]')")
                .asBoolean();
        browser.until(() -> {
            if (!stored.getAsBoolean()) {
                if (browser.script("return !document.querySelector('[data-cy=input-dialog-save-button]')")
                        .asBoolean()) {
                    openDialog.run();
                }
                browser.actions().pause(1500).perform();
                browser.find("[data-cy=input-dialog-save-button]").click();
                Awaitility.await()
                        .atMost(Duration.ofSeconds(30))
                        .pollInSameThread()
                        .until(stored::getAsBoolean);
            }
        });
    }
}
