package org.biolattice.node;

import static java.nio.charset.StandardCharsets.UTF_8;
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
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.biolattice.dicom.net.Peer;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;

/** A real Orthanc on free ports. Its DICOMweb asks for a password. */
final class Orthanc implements Closeable {
    static final String USER = "tester";
    static final String PASSWORD = "open sesame";
    static final String AUTHORIZATION =
            "Basic " + Base64.getEncoder().encodeToString((USER + ":" + PASSWORD).getBytes(UTF_8));

    private static final Path PLUGIN = Path.of("/usr/share/orthanc/plugins/libOrthancDicomWeb.so");

    final Peer peer;
    final String httpUrl;

    /** The DICOMweb root, with the options that give its credentials. */
    final String webUrl;

    private final Path folder;
    private Process process;

    Orthanc(Path folder) throws IOException {
        this(folder, false);
    }

    Orthanc(Path folder, boolean syncs) throws IOException {
        TestData.skipUnless(Files.exists(PLUGIN), "Orthanc's DICOMweb plug-in is not installed");
        int httpPort = Tools.freePort();
        peer = new Peer("127.0.0.1", Tools.freePort(), "ORTHANC");
        httpUrl = "http://127.0.0.1:" + httpPort;
        webUrl = httpUrl + "/dicom-web?user=" + USER + "&password-file="
                + Files.writeString(folder.resolve("password"), PASSWORD + "\n");
        String storage = folder.resolve("orthanc").toString();
        Map<String, Object> settings = new HashMap<>(Map.of(
                "StorageDirectory",
                storage,
                "IndexDirectory",
                storage,
                "HttpPort",
                httpPort,
                "DicomPort",
                peer.port(),
                "DicomAet",
                peer.aeTitle()));
        settings.putAll(Map.of(
                "RemoteAccessAllowed",
                false,
                "AuthenticationEnabled",
                true,
                "RegisteredUsers",
                Map.of(USER, PASSWORD),
                "Plugins",
                List.of(PLUGIN.toString()),
                "SyncStorageArea",
                syncs));
        TestData.JSON.writeValue(folder.resolve("orthanc.json").toFile(), settings);
        this.folder = folder;
        start();
    }

    /** Also after {@link #close}, with what it had stored. */
    void start() throws IOException {
        process = new ProcessBuilder(
                        "env",
                        "TCP_NODELAY=1",
                        Tools.find("Orthanc"),
                        folder.resolve("orthanc.json").toString())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("orthanc.log").toFile())
                .start();
        RunningNode.eventually(
                () -> Files.readString(folder.resolve("orthanc.log")).contains("Orthanc has started"));
    }

    JsonNode get(String path) throws IOException, InterruptedException {
        return call("GET", path, "");
    }

    JsonNode call(String method, String path, String body) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create(httpUrl + path))
                .header("Authorization", AUTHORIZATION)
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build();
        HttpResponse<String> response = HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
        return TestData.JSON.readTree(response.body());
    }

    /** Lets the node query Orthanc, and Orthanc send to it, as "node". */
    void introduce(RunningNode node) throws IOException, InterruptedException {
        call(
                "PUT",
                "/modalities/node",
                TestData.JSON.writeValueAsString(
                        Map.of("AET", node.peer.aeTitle(), "Host", node.peer.host(), "Port", node.peer.port())));
        call(
                "PUT",
                "/dicom-web/servers/node",
                TestData.JSON.writeValueAsString(Map.of("Url", node.httpUrl + "dicom-web/")));
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
