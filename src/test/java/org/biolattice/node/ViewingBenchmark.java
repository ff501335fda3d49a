package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.biolattice.cli.Commands;
import org.biolattice.text.Decimals;
import org.openqa.selenium.Keys;

/** What a viewer waits for, from the node and from an Orthanc that holds the same study. */
final class ViewingBenchmark {

    private static final String FRAME = "multipart/related; type=\"application/octet-stream\"; transfer-syntax=*";
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private ViewingBenchmark() {}

    static void measure(RunningNode node, Orthanc orthanc, String uid, Measurements table) throws Exception {
        JsonNode phase = node.result(uid, 1).at("/phases/1");
        String series = "dicom-web/studies/" + uid + "/series/"
                + phase.get("seriesInstanceUid").asText();
        String frame = series + "/instances/" + phase.get("firstImage").asText().replace("/", "/frames/");
        for (var request : List.of(
                Map.entry("A series' metadata", series + "/metadata"),
                Map.entry("QIDO-RS of its instances", series + "/instances"),
                Map.entry("One frame", frame))) {
            compare(
                    request.getKey(),
                    () -> get(node.httpUrl + request.getValue()),
                    () -> get(orthanc.httpUrl + "/" + request.getValue()),
                    5,
                    table);
        }
        try (var browser = new Browser()) {
            measureSlices(browser, node.httpUrl + "studies/" + uid, table);
        }
        String tarball = System.getenv("BIOLATTICE_TEST_OHIF");
        if (tarball != null) {
            Commands.run("ohif", "install", "--data-dir", node.dataDir, "--from", tarball)
                    .succeeded();
            try (var browser = Browser.withWebGl();
                    var site = new SiteOhif(node.dataDir.resolve("ohif"), orthanc)) {
                var ohif = new Ohif(browser);
                compare(
                        "OHIF to its first image",
                        () -> ohif.open(node.httpUrl + "ohif/viewer?StudyInstanceUIDs=" + uid),
                        () -> ohif.open(site.url + "/viewer?StudyInstanceUIDs=" + uid),
                        3,
                        table);
            }
        }
    }

    /** Key after key without a pause, so that fetching ahead gains nothing. */
    private static void measureSlices(Browser browser, String page, Measurements table) throws Exception {
        table.row(
                "A study's page to its first slice",
                Measurements.seconds(() -> {
                    browser.driver.get(page);
                    browser.until(() -> assertThat(browser.shownSlice()).isNotEmpty());
                }),
                "");
        browser.press("1");
        for (String view : List.of("a phase", "the subtraction")) {
            List<Double> millis = Stream.generate(() -> browser.millisToNextSlice("ArrowUp"))
                    .limit(30)
                    .toList();
            table.row(
                    "The next slice of " + view,
                    "%.0f ms; at most %.0f".formatted(Measurements.median(millis), Collections.max(millis)),
                    "");
            browser.press("" + Keys.LEFT + Keys.LEFT);
            browser.until(
                    () -> assertThat(browser.shownSlice()).startsWith(view.equals("a phase") ? "subtraction" : ""));
        }
    }

    /** After one turn each to warm up. */
    private static void compare(
            String work, Measurements.Work ours, Measurements.Work theirs, int rounds, Measurements table)
            throws Exception {
        List<Double> node = new ArrayList<>();
        List<Double> orthanc = new ArrayList<>();
        for (int round = 0; round <= rounds; round++) {
            node.add(Measurements.seconds(ours));
            orthanc.add(Measurements.seconds(theirs));
        }
        table.row(
                work,
                Measurements.median(node.subList(1, node.size())),
                "Orthanc: " + Decimals.brief(Measurements.median(orthanc.subList(1, orthanc.size()))) + " s");
    }

    private static void get(String url) throws Exception {
        HttpRequest request = HttpRequest.newBuilder(URI.create(url))
                .header("Authorization", Orthanc.AUTHORIZATION)
                .header("Accept", url.contains("/frames/") ? FRAME : "application/dicom+json")
                .build();
        assertThat(HTTP.send(request, HttpResponse.BodyHandlers.ofByteArray()).statusCode())
                .isEqualTo(200);
    }
}
