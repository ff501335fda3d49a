package org.biolattice.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.cli.Commands;
import org.biolattice.testing.ClassedCubes;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.volume.PatientBox;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.WebElement;

/** The research loop from the node's page, in a browser. */
class ResearchIT {
    @TempDir
    Path folder;

    @Test
    void aResearcherWeavesTrainsCancelsResumesAndServes() throws Exception {
        Path root = Files.createDirectory(folder.resolve("root"));
        var cohort = new ClassedCubes(root, 24, 16);
        var study = new SmallStudy(SmallStudy.TINY);
        Path scans = study.write(Files.createDirectory(root.resolve("scans")));
        Files.createSymbolicLink(root.resolve("link"), folder);
        try (var node = RunningNode.quick(folder, "", "--research-root", root, "--ftv-enhancement", 50);
                var browser = new Browser()) {
            for (String options : List.of(
                    "\"cohort\": \"..\", \"out\": \"x\"",
                    "\"cohort\": \"scans\", \"out\": \"link/x\"",
                    "\"cohort\": \"scans\", \"out\": \"x\", \"config\": \"x\"")) {
                assertThat(node.request(
                                        "POST",
                                        "api/research/runs",
                                        ("{\"command\": \"weave\", " + options + "}").getBytes(UTF_8))
                                .statusCode())
                        .isEqualTo(400);
            }
            start(node, browser, "weave", Map.of("cohort", "scans", "out", "woven"));
            browser.awaitText("Cubes: 1.");
            browser.screenshot("research-weave");
            assertThat(node.request(
                                    "POST",
                                    "api/research/runs",
                                    "{\"command\": \"weave\", \"cohort\": \"cubes\", \"out\": \"woven\"}"
                                            .getBytes(UTF_8))
                            .body())
                    .asString()
                    .contains("run 1 wove another cohort");

            start(
                    node,
                    browser,
                    "train",
                    Map.of("cubes", "cubes", "labels", "labels.csv", "out", "site", "epochs", "14", "width", "8"));
            RunningNode.eventually(() -> Files.exists(root.resolve("site/checkpoints/model.npz")));
            assertThat(node.request("POST", "api/research/runs/2/cancellation", new byte[0])
                            .statusCode())
                    .isEqualTo(200);
            browser.awaitText("cancelled");
            String split = Files.readString(root.resolve("site/training.json"));
            assertThat(root.resolve("site/card.json")).doesNotExist();
            browser.click("[data-again]");
            browser.awaitText("Serve this model");
            assertThat(browser.find("#live").getDomProperty("textContent"))
                    .contains("resuming from its checkpoint", "Majority-class baseline");
            assertThat(browser.find("svg").isDisplayed()).isTrue();
            browser.assertUsable("research-train");
            assertThat(root.resolve("site/training.json")).hasContent(split);
            assertSameAsAnUnbrokenRun(cohort, root.resolve("site"));

            browser.click("[data-method=PUT]");
            browser.awaitText("scores studies from now on");
            browser.click("a.button");
            browser.awaitText("ROC curve");
            browser.awaitText("Misclassified patients");
            browser.screenshot("research-figures");
            node.send(scans);
            assertThat(node.result(study.studyUid(), 1).at("/model/name").asText())
                    .isEqualTo("site");
            assertThat(node.get("q/metrics"))
                    .contains("biolattice_model_info{name=\"site\"}")
                    .doesNotContain("lesion-3 saw");

            start(node, browser, "predict", Map.of("cubes", "cubes", "patient", "Phantom_002"));
            browser.awaitText("over flips and turns");
            start(node, browser, "analyze", Map.of("cohort", "scans", "out", "results"));
            browser.awaitText("findings.csv");
            browser.click("//th[. = 'patientId']");
            browser.click("//th[. = 'patientId']");
            assertThat(browser.script(
                                    "return [...document.querySelector('.sortable:has([aria-sort])').querySelectorAll('td:first-child')].map(cell => cell.textContent)")
                            .valueStream()
                            .map(JsonNode::asText)
                            .toList())
                    .isNotEmpty()
                    .isSortedAccordingTo(Comparator.reverseOrder());
            browser.screenshots("research-tables");
            assertThat(TestData.json(root.resolve("results/studies/Phantom_003/" + study.studyUid() + "/result.json"))
                            .at("/settings/ftv-enhancement")
                            .asInt())
                    .isEqualTo(50);
            Files.writeString(root.resolve("results/findings.csv"), "of a later run");
            assertThat(node.get("api/research/runs/5/files/findings.csv")).contains("Phantom_003");
            PatientBox box = SmallStudy.TINY.box(SmallStudy.TINY.masses().get(0));
            Files.writeString(
                    root.resolve("truth.csv"),
                    "Patient ID,X0,Y0,Z0,X1,Y1,Z1\nPhantom_003"
                            + Stream.of(box.min(), box.max())
                                    .map(corner -> "," + corner.x() + "," + corner.y() + "," + corner.z())
                                    .collect(Collectors.joining()));
            start(node, browser, "validate", Map.of("truth", "truth.csv"));
            browser.click("a.button");
            browser.until(() -> assertThat(browser.find("img").getDomProperty("naturalWidth"))
                    .isEqualTo("1200"));
            start(node, browser, "train", Map.of("out", "never", "epochs", "many"));
            browser.awaitText("\"Epochs\"");
            browser.driver.get(node.httpUrl + "research");
            browser.awaitText("AUC ");
            assertThat(browser.find("[data-run=analyze] [name=out]").getDomProperty("value"))
                    .isEqualTo("results-2");
            browser.screenshots("research");
            browser.assertUsable("research");
            assertThat(browser.errors()).isEmpty();
        }
    }

    private void assertSameAsAnUnbrokenRun(ClassedCubes cohort, Path resumed) throws IOException {
        Commands.run(
                        "train",
                        cohort.folder,
                        "--labels",
                        cohort.labels,
                        "--epochs",
                        14,
                        "--width",
                        8,
                        "--out",
                        folder.resolve("site"))
                .succeeded();
        assertThat(TestData.json(resumed.resolve("evaluation.json")).get("epochs"))
                .isEqualTo(TestData.json(folder.resolve("site/evaluation.json")).get("epochs"));
    }

    private static void start(RunningNode node, Browser browser, String command, Map<String, String> fields) {
        browser.driver.get(node.httpUrl + "research");
        browser.click("#form-" + command + " summary");
        fields.forEach((name, value) -> {
            WebElement field = browser.find("[data-run=" + command + "] [name=" + name + "]");
            field.clear();
            field.sendKeys(value);
        });
        browser.click("[data-run=" + command + "] button");
        browser.until(() -> assertThat(browser.driver.getCurrentUrl()).contains("/runs/"));
    }
}
