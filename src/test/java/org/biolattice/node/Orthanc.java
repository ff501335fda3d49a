package org.biolattice.node;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.biolattice.dicom.net.Peer;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;

/** A real Orthanc on free ports, with no plug-ins. */
final class Orthanc implements Closeable {
    final Peer peer;

    private final String httpUrl;
    private final Process process;

    Orthanc(Path folder) throws IOException {
        int httpPort = freePort();
        peer = new Peer("127.0.0.1", freePort(), "ORTHANC");
        httpUrl = "http://127.0.0.1:" + httpPort;
        String storage = folder.resolve("orthanc").toString();
        Path settings = folder.resolve("orthanc.json");
        TestData.JSON.writeValue(
                settings.toFile(),
                Map.of(
                        "StorageDirectory",
                        storage,
                        "IndexDirectory",
                        storage,
                        "HttpPort",
                        httpPort,
                        "DicomPort",
                        peer.port(),
                        "DicomAet",
                        peer.aeTitle(),
                        "RemoteAccessAllowed",
                        false));
        process = new ProcessBuilder(Tools.find("Orthanc"), settings.toString())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("orthanc.log").toFile())
                .start();
        RunningNode.eventually(
                () -> Files.readString(folder.resolve("orthanc.log")).contains("Orthanc has started"));
    }

    JsonNode get(String path) throws IOException, InterruptedException {
        return TestData.JSON.readTree(RunningNode.fetch(httpUrl + path).body());
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    static int freePort() throws IOException {
        try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }
}
