package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.awaitility.Awaitility;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.Keys;

/** A trial's lab pulls a list from Orthanc, shares the studies, and applies a new setting. */
class TrialIT {

    private static final int ROWS = Integer.getInteger("rows", 6);
    private static final int INSTANCES = 4;

    @TempDir
    static Path folder;

    private static Orthanc orthanc;
    private static Path list;

    @BeforeAll
    static void fillTheArchive() throws Exception {
        orthanc = new Orthanc(folder);
        Path studies = Files.createDirectory(folder.resolve("studies"));
        var rows = new StringBuilder("Accession Number\nB9\nTWICE\nA*\n");
        for (int n = 0; n < ROWS + 2; n++) {
            String accession = n < ROWS ? "A" + n : "TWICE";
            var study = new SmallStudy(SmallStudy.TINY)
                    .ofNewPatient()
                    .editAll(image -> image.text(Tag.ACCESSION_NUMBER, accession));
            study.phases.subList(1, study.phases.size()).clear();
            study.phases.get(0).subList(INSTANCES, study.phases.get(0).size()).clear();
            study.write(studies);
            rows.append(n < ROWS ? accession + "\n" : "");
        }
        Commands.run("send", studies, orthanc.peer).succeeded();
        list = Files.writeString(Files.createDirectory(folder.resolve("root")).resolve("list.csv"), rows + "A0\n");
    }

    @AfterAll
    static void stop() {
        Optional.ofNullable(orthanc).ifPresent(Orthanc::close);
    }

    @ParameterizedTest
    @ValueSource(strings = {"move", "get", "web"})
    void eachStudyArrivesOnceThoughTheArchiveIsKilled(String way) throws Exception {
        Path out = folder.resolve(way);
        try (var node = new FakePacs(Timeouts.DEFAULT)) {
            Callable<Object> introduce = () -> orthanc.call(
                    "PUT",
                    "/modalities/lab",
                    TestData.JSON.writeValueAsString(Map.of(
                            "AET",
                            node.peer().aeTitle(),
                            "Host",
                            "127.0.0.1",
                            "Port",
                            node.peer().port())));
            Callable<Object> admit = () -> orthanc.call(
                    "PUT", "/modalities/us", "{\"AET\": \"BIOLATTICE\", \"Host\": \"127.0.0.1\", \"Port\": 1}");
            introduce.call();
            admit.call();
            Callable<Integer> arrived = () -> way.equals("move")
                    ? node.stored().size()
                    : Files.exists(out)
                            ? (int) Tools.filesIn(out).stream()
                                    .filter(file -> file.toString().endsWith(".dcm"))
                                    .count()
                            : 0;
            Object[] words = {
                "pull",
                way.equals("web") ? orthanc.webUrl : orthanc.peer,
                "--list",
                list,
                "--rate",
                240,
                "--report",
                folder.resolve(way + ".csv"),
                way.equals("move") ? "--move-to" : "--out",
                way.equals("move") ? node.peer().aeTitle() : out
            };

            CompletableFuture<Tools.Outcome> pulling = CompletableFuture.supplyAsync(() -> Commands.run(words));
            Awaitility.await()
                    .pollInterval(Duration.ofMillis(20))
                    .atMost(Duration.ofMinutes(2))
                    .ignoreExceptions()
                    .until(() -> arrived.call() >= ROWS / 2 * INSTANCES);
            orthanc.close();
            orthanc.start();
            introduce.call();
            admit.call();

            String summary = "Rows: " + (ROWS + 1) + " fetched, 2 not found, 1 ambiguous.";
            assertThat(pulling.get().out()).contains(summary);
            int once = arrived.call();
            assertThat(once)
                    .as("only the study that was cut short may repeat instances")
                    .isBetween(ROWS * INSTANCES, (ROWS + (way.equals("move") ? 1 : 0)) * INSTANCES);
            assertThat(Commands.run(words).out()).contains(summary);
            assertThat(arrived.call()).isEqualTo(once);
            assertThat(Files.readAllLines(folder.resolve(way + ".csv"))).hasSize(ROWS + 5);
        }
        assertThat(Commands.run("find", orthanc.peer, "--accession", "A0,A1", "--accession", "A2")
                        .succeeded()
                        .out())
                .hasLineCount(3);
    }

    @Test
    void theNodePullsSharesAndAnalysesAgain() throws Exception {
        try (var node = RunningNode.quick(folder, orthanc.peer, "--research-root", folder.resolve("root"));
                var browser = new Browser()) {
            orthanc.introduce(node);
            browser.driver.get(node.httpUrl + "research");
            browser.click("#form-pull summary");
            browser.find("[data-run=pull] [name=list]").sendKeys("list.csv", Keys.ENTER);
            browser.awaitText("1 ambiguous");
            browser.awaitText("2 studies match");
            browser.screenshots("trial-pull");
            RunningNode.eventually(
                    () -> node.json("api/studies?state=skipped").get("total").asInt() == ROWS);

            browser.driver.get(node.httpUrl + "research");
            browser.click("#form-deidentify summary");
            browser.find("[data-run=deidentify] [name=match]")
                    .sendKeys(
                            node.json("api/studies").at("/studies/0/patientId").asText(), Keys.ENTER);
            browser.awaitText("Copied: " + INSTANCES + ",");
            try (var other = new Orthanc(Files.createDirectory(folder.resolve("other")))) {
                Commands.run("send", folder.resolve("root/shared"), other.peer).succeeded();
                assertThat(other.get("/patients?expand").findValuesAsText("PatientID"))
                        .singleElement()
                        .asString()
                        .startsWith("BL");
            }

            browser.driver.get(node.httpUrl);
            browser.click("#reanalyse");
            browser.until(() -> assertThat(browser.answer(true)).contains("Studies to analyse again: " + ROWS));
            browser.awaitText("Analysing again: ");
            browser.screenshots("trial-reanalysis");
            assertThat(Commands.run("reanalyse", "--data-dir", node.dataDir, "--follow")
                            .succeeded()
                            .out())
                    .contains(ROWS + " of " + ROWS + ". Changed: 0");
            browser.awaitText("What changed");
            assertThat(node.get("api/reanalysis/changes.csv")).hasLineCount(ROWS + 1);
            assertThat(Commands.run("reanalyse", "--data-dir", node.dataDir, "--dry-run")
                            .succeeded()
                            .out())
                    .contains("about 0 new results");
        }
    }
}
