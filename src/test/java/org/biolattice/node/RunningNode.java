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
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.net.Peer;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;

/** The packaged program's {@code serve}, as a process with a 1 GiB heap. Its log stays in target/node-logs. */
final class RunningNode implements Closeable {
    static final String LAUNCHER = Path.of("biolattice").toAbsolutePath().toString();
    private static final Pattern BANNER =
            Pattern.compile("(?:Receiving at (\\S+); pages|Working; health and metrics) at (\\S+)\n");
    /** A test's node lives for seconds, in which the optimising compiler and the verifier would take half of the processor. */
    static final String QUICK_START =
            "-XX:TieredStopAtLevel=1 -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote";

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    final Path dataDir;
    /** Null for a worker. */
    final Peer peer;

    final String httpUrl;
    private final Process process;
    private final Path log;
    private final SharedClasses classes = new SharedClasses();

    RunningNode(Path folder, Object pacs, Object... options) throws IOException {
        this(List.of(), folder, pacs, options);
    }

    /** The wrapper is a command that ends by running the rest of its words in its own process. */
    RunningNode(List<String> wrapper, Path folder, Object pacs, Object... options) throws IOException {
        dataDir = folder.resolve("data");
        log = Files.createTempFile(Files.createDirectories(Path.of("target/node-logs")), "node", ".log");
        var builder = new ProcessBuilder(
                Stream.of(wrapper, List.of(LAUNCHER, "serve", "--data-dir", dataDir), Arrays.asList(options))
                        .flatMap(List::stream)
                        .map(String::valueOf)
                        .toList());
        builder.environment()
                .putAll(Map.of(
                        "JAVA_OPTS",
                        "-Xmx1g " + classes.options() + " " + Tools.JAVA_OPTS,
                        // Its research runs inherit this one.
                        "JAVA_TOOL_OPTIONS",
                        "-XX:+UseSerialGC " + System.getProperty("node.options", QUICK_START),
                        "BIOLATTICE_PACS",
                        pacs.toString(),
                        "BIOLATTICE_QUIET_PERIOD",
                        "1s",
                        "BIOLATTICE_DICOM_PORT",
                        "0",
                        "BIOLATTICE_HTTP_PORT",
                        "0"));
        process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
        eventually(() -> !process.isAlive() || BANNER.matcher(log()).find());
        Matcher banner = BANNER.matcher(log());
        assertThat(banner.find()).as(log()).isTrue();
        peer = banner.group(1) == null ? null : Peer.parse(banner.group(1));
        httpUrl = banner.group(2);
    }

    /** Without motion correction, for a test that is not about what is measured. */
    static RunningNode quick(Path folder, Object pacs, Object... options) throws IOException {
        return new RunningNode(
                folder,
                pacs,
                Stream.concat(Stream.of("--no-motion-correction"), Arrays.stream(options))
                        .toArray());
    }

    static void eventually(Callable<Boolean> condition) {
        patiently().until(condition);
    }

    private static ConditionFactory patiently() {
        return Awaitility.await()
                .atMost(Duration.ofMinutes(3))
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(200));
    }

    static HttpResponse<String> fetch(String url) throws IOException, InterruptedException {
        return HTTP.send(HttpRequest.newBuilder(URI.create(url)).build(), HttpResponse.BodyHandlers.ofString());
    }

    String get(String path) throws IOException, InterruptedException {
        return fetch(httpUrl + path).body();
    }

    JsonNode json(String path) throws IOException, InterruptedException {
        return TestData.JSON.readTree(get(path));
    }

    JsonNode study(String uid) throws IOException, InterruptedException {
        return json("api/studies/" + uid);
    }

    /** The sum of the series whose line begins so. */
    double metric(String start) throws IOException, InterruptedException {
        return get("q/metrics")
                .lines()
                .filter(line -> line.startsWith(start))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .reduce(Double::sum)
                .orElseThrow();
    }

    List<String> deliveryStates(String uid) throws IOException, InterruptedException {
        return study(uid).path("deliveries").findValuesAsText("state");
    }

    /** Waits until the study is in that state, with none of its results waiting to be sent. */
    JsonNode settled(String uid, String state) {
        return patiently()
                .until(
                        () -> study(uid),
                        study -> study.path("state").asText().equals(state)
                                && Collections.disjoint(
                                        study.path("deliveries").findValuesAsText("state"),
                                        List.of("pending", "committing")));
    }

    HttpResponse<byte[]> request(String method, String path, byte[] body, String... headers)
            throws IOException, InterruptedException {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(httpUrl + path))
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
        return HTTP.send(
                (headers.length == 0 ? request : request.headers(headers)).build(),
                HttpResponse.BodyHandlers.ofByteArray());
    }

    int status(String method, String path, String... headers) throws IOException, InterruptedException {
        return request(method, path, new byte[0], headers).statusCode();
    }

    /** Waits for that revision, and returns its result. */
    JsonNode result(String uid, int revision) throws IOException, InterruptedException {
        eventually(() -> study(uid).path("revision").asInt() >= revision);
        return json("api/studies/" + uid + "/revisions/" + revision + "/result.json");
    }

    void send(Path folder) {
        Commands.run("send", folder, peer).succeeded();
    }

    /** The audit log's events, each as "who action study detail". */
    List<String> audit() throws IOException {
        List<String> events = new ArrayList<>();
        for (Path file : Tools.filesIn(dataDir.resolve("audit"))) {
            for (String line : Files.readAllLines(file)) {
                JsonNode event = TestData.JSON.readTree(line);
                events.add(Stream.of("who", "action", "study", "detail")
                        .map(key -> event.get(key).asText())
                        .filter(text -> !text.isEmpty())
                        .collect(Collectors.joining(" ")));
            }
        }
        return events;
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
        classes.offer(log);
    }
}
