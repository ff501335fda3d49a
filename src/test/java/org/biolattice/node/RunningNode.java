package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.net.Peer;
import org.biolattice.testing.TestData;

/** The packaged program's {@code serve}, as a process with a 1 GiB heap. */
final class RunningNode implements Closeable {
    static final String LAUNCHER = Path.of("biolattice").toAbsolutePath().toString();

    private static final Pattern BANNER = Pattern.compile("Receiving at (\\S+); pages at (\\S+)");

    final Path dataDir;
    final Peer peer;
    final String httpUrl;

    private final Process process;
    private final Path log;

    RunningNode(Path folder, Object pacs, Object... options) throws IOException {
        dataDir = folder.resolve("data");
        log = Files.createTempFile(folder, "node", ".log");
        var builder = new ProcessBuilder(Stream.concat(
                        Stream.of(LAUNCHER, "serve", "--data-dir", dataDir, "--dicom-port", 0, "--http-port", 0),
                        Arrays.stream(options))
                .map(String::valueOf)
                .toList());
        builder.environment()
                .putAll(Map.of(
                        "JAVA_OPTS", "-Xmx1g", "BIOLATTICE_PACS", pacs.toString(), "BIOLATTICE_QUIET_PERIOD", "1s"));
        process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
        eventually(() -> !process.isAlive() || BANNER.matcher(log()).find());
        Matcher banner = BANNER.matcher(log());
        assertThat(banner.find()).as(log()).isTrue();
        peer = Peer.parse(banner.group(1));
        httpUrl = banner.group(2);
    }

    static void eventually(Callable<Boolean> condition) {
        Awaitility.await()
                .atMost(Duration.ofMinutes(3))
                .pollInterval(Duration.ofMillis(200))
                .until(condition);
    }

    static HttpResponse<String> fetch(String url) throws IOException, InterruptedException {
        return HttpClient.newHttpClient()
                .send(HttpRequest.newBuilder(URI.create(url)).build(), HttpResponse.BodyHandlers.ofString());
    }

    String get(String path) throws IOException, InterruptedException {
        return fetch(httpUrl + path).body();
    }

    JsonNode study(String uid) throws IOException, InterruptedException {
        return TestData.JSON.readTree(get("api/studies/" + uid));
    }

    /** Waits until the study is in that state, with none of its results waiting to be sent. */
    JsonNode settled(String uid, String state) throws IOException, InterruptedException {
        eventually(() -> {
            JsonNode study = study(uid);
            return study.path("state").asText().equals(state)
                    && !study.path("deliveries").findValuesAsText("state").contains("pending");
        });
        return study(uid);
    }

    HttpResponse<byte[]> request(String method, String path, byte[] body, String... headers)
            throws IOException, InterruptedException {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(httpUrl + path))
                .version(HttpClient.Version.HTTP_1_1)
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
        return HttpClient.newHttpClient()
                .send(
                        (headers.length == 0 ? request : request.headers(headers)).build(),
                        HttpResponse.BodyHandlers.ofByteArray());
    }

    /** Waits for that revision, and returns its result. */
    JsonNode result(String uid, int revision) throws IOException, InterruptedException {
        eventually(() -> study(uid).path("revision").asInt() >= revision);
        return TestData.JSON.readTree(get("api/studies/" + uid + "/revisions/" + revision + "/result.json"));
    }

    void send(Path folder) {
        Commands.run("send", folder, peer).succeeded();
    }

    String log() throws IOException {
        return Files.readString(log);
    }

    long pid() {
        return process.pid();
    }

    void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().completeOnTimeout(process, 1, TimeUnit.MINUTES).join();
        kill();
    }
}
