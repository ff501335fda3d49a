package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.awt.Color;
import java.awt.Point;
import java.awt.image.BufferedImage;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.Tag;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** A slab of Breast_MRI_153 in real OHIF: first with the node as its archive, then with Orthanc. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ViewerIT {
    /** On image 82 of the first post-contrast phase. */
    private static final Vector3 SECOND_FOCUS = new Vector3(-113, -80, -30.7);

    /** On image 90. */
    private static final Vector3 INDEX_LESION = new Vector3(-93, -108, -39.5);

    @TempDir
    static Path folder;

    private static Orthanc orthanc;
    private static RunningNode node;
    private static Browser browser;
    private static Ohif ohif;
    private static String uid;

    @BeforeAll
    static void start() throws Exception {
        Path study = TestData.dukeSlab(folder);
        uid = TestData.files(study).get(0).studyInstanceUid();
        String tarball = System.getenv("BIOLATTICE_TEST_OHIF");
        TestData.skipUnless(tarball != null, "BIOLATTICE_TEST_OHIF is not set");
        browser = Browser.withWebGl();
        ohif = new Ohif(browser);
        orthanc = new Orthanc(folder);
        node = RunningNode.quick(folder, orthanc.webUrl);
        orthanc.introduce(node);
        node.send(study);
        Commands.run("ohif", "install", "--data-dir", node.dataDir, "--from", tarball)
                .succeeded();
        Commands.run("send", study, orthanc.peer).succeeded();
        node.settled(uid, "analysed");
    }

    @AfterAll
    static void stop() throws IOException {
        for (Closeable started :
                Stream.of(browser, node, orthanc).filter(Objects::nonNull).toList()) {
            started.close();
        }
    }

    @Test
    @Order(1)
    void everyResultLoadsFromTheNodeAndLiesOnTheLesion() throws Exception {
        browser.driver.get(node.httpUrl + "studies/" + uid);

        assertResultsLoad(browser.find("//a[. = 'Open in OHIF']").getDomProperty("href"), "node");

        // On a busy machine OHIF can ask one of its own services before that is ready. It recovers, as the results
        // above show.
        assertThat(browser.errors())
                .allMatch(error -> error.endsWith("serviceImplementation._getState is not a function"));
    }

    @Test
    @Order(2)
    void theyAlsoLoadFromOrthancAndADrawingSavedThereComesBackAsARevision() throws Exception {
        try (var site = new SiteOhif(node.dataDir.resolve("ohif"), orthanc)) {
            assertResultsLoad(site.url + "/viewer?StudyInstanceUIDs=" + uid, "orthanc");
            List<String> before = orthanc.get("/instances")
                    .valueStream()
                    .map(JsonNode::asText)
                    .toList();

            drawAround(SECOND_FOCUS, 82, site.url, "Bidirectional", new Vector3(0, 7, 0));

            RunningNode.eventually(() -> orthanc.get("/instances").size() > before.size());
            String saved = orthanc.get("/instances")
                    .valueStream()
                    .map(JsonNode::asText)
                    .filter(id -> !before.contains(id))
                    .findFirst()
                    .orElseThrow();
            orthanc.call("POST", "/modalities/node/store", saved);
        }

        assertRevision(2, SECOND_FOCUS, 0.3);
        node.settled(uid, "analysed");
        assertThat(orthanc.get("/series?expand").findValuesAsText("SeriesDescription"))
                .contains("Bio-Lattice r2 report (research only)");
    }

    @Test
    @Order(3)
    void aRectangleSavedToTheNodeYieldsARevisionWithTheLesionsDepth() throws Exception {
        int revision = node.study(uid).get("revision").asInt();

        drawAround(INDEX_LESION, 90, node.httpUrl + "ohif", "RectangleROI", new Vector3(14, 14, 0));

        assertRevision(revision + 1, INDEX_LESION, 3);
    }

    @Test
    @Order(4)
    void soDoesOneDabOfTheBrush() throws Exception {
        int revision = node.study(uid).get("revision").asInt();
        ohif.open(node.httpUrl + "ohif/segmentation?StudyInstanceUIDs=" + uid);
        ohif.show("ax dyn 1st pass");
        ohif.goToImage(90 - TestData.BEFORE_SLAB);

        ohif.paintAndSave(INDEX_LESION);

        assertRevision(revision + 1, INDEX_LESION, 3);
    }

    @Test
    @Order(5)
    void aRunInOneSeriesOpensOnItsFinding() throws Exception {
        var study = new SmallStudy();
        for (int phase = 0; phase < study.phases.size(); phase++) {
            int position = phase + 1;
            study.edit(
                    phase,
                    image -> image.text(Tag.SERIES_INSTANCE_UID, "1.2.3.4")
                            .text(Tag.SERIES_DESCRIPTION, "dynamic")
                            .numbers(Tag.SERIES_NUMBER, 4)
                            .numbers(Tag.TEMPORAL_POSITION_IDENTIFIER, position));
        }
        node.send(study.write(folder));
        node.settled(study.studyUid(), "analysed");
        for (String link : List.of("Open in OHIF", "Segment in OHIF")) {
            browser.driver.get(node.httpUrl + "studies/" + study.studyUid());
            ohif.open(browser.find("//a[. = '" + link + "']").getDomProperty("href"));
            browser.until(() -> assertThat(ohif.shownCentre().z()).isCloseTo(SmallStudy.MASS.z(), within(4.0)));
            browser.screenshot("one-series-" + link.charAt(0));
        }
    }

    private static void drawAround(Vector3 centre, int image, String viewer, String tool, Vector3 reach) {
        ohif.open(viewer + "/viewer?StudyInstanceUIDs=" + uid);
        ohif.show("ax dyn 1st pass");
        ohif.goToImage(image - TestData.BEFORE_SLAB);
        ohif.measureAndSave(tool, centre.minus(reach), centre.plus(reach));
    }

    private static void assertRevision(int revision, Vector3 place, double leastVolumeMl) throws Exception {
        browser.screenshot("saved-" + revision);
        JsonNode lesions = node.result(uid, revision).get("lesions");
        assertThat(lesions)
                .as("ours were not loaded, so the other stays")
                .hasSameSizeAs(node.result(uid, 1).get("lesions"));
        assertThat(lesions)
                .filteredOn(lesion -> TestData.vector(lesion.get("centroidLps")).distanceTo(place) < 3)
                .singleElement()
                .satisfies(lesion -> {
                    assertThat(lesion.get("source").asText()).isEqualTo("drawing");
                    assertThat(lesion.get("volumeMl").asDouble()).isBetween(leastVolumeMl, 2 * leastVolumeMl);
                });
    }

    private static void assertResultsLoad(String url, String archive) throws IOException {
        PatientBox published = TestData.publishedBox(TestData.DUKE);
        ohif.open(url);

        ohif.show("Bio-Lattice report");
        browser.awaitText("Functional tumour volume");
        browser.awaitText(Analysis.NOTICE);
        browser.screenshot(archive + "-report");

        ohif.show("Bio-Lattice measurements");
        browser.until(() -> assertThat(ohif.drawnLineEnds()).hasSize(4).allMatch(published::contains));
        browser.click("[data-cy=no-hydrate-btn]");
        browser.screenshot(archive + "-axes");

        ohif.show("Bio-Lattice segmentation");
        browser.click("[data-cy=yes-hydrate-btn]");
        browser.until(() -> assertThat(
                        browser.find("[data-cy=viewport-overlay-top-left]").getText())
                .contains("ax dyn 1st pass"));
        ohif.goToImage(90 - TestData.BEFORE_SLAB);
        awaitAmber(archive + "-segmentation", image -> Stream.of(ohif.onScreen(INDEX_LESION)), 1);

        ohif.show("Bio-Lattice pictures");
        ohif.goToImage(2);
        awaitAmber(
                archive + "-pictures",
                image -> IntStream.range(0, image.getWidth() * image.getHeight())
                        .mapToObj(i -> new Point(i % image.getWidth(), i / image.getWidth())),
                1000);
    }

    /** Our marks and the first segment are amber, which nothing else on OHIF's screen is. */
    private static void awaitAmber(String name, Function<BufferedImage, Stream<Point>> where, int pixels) {
        browser.until(() -> {
            try {
                BufferedImage screen = browser.screenshot(name);
                assertThat(where.apply(screen)
                                .map(point -> new Color(screen.getRGB(point.x, point.y)))
                                .filter(colour -> colour.getRed() > colour.getBlue() + 60)
                                .count())
                        .isGreaterThanOrEqualTo(pixels);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }
}
