package org.biolattice.node;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;

/** A site's own OHIF in front of Orthanc: the installed files, and a proxy to its DICOMweb. */
final class SiteOhif implements Closeable {
    final String url;

    private final HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    private final ExecutorService threads = Executors.newFixedThreadPool(6);
    private final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    SiteOhif(Path files, Orthanc orthanc) throws IOException {
        server.createContext("/dicom-web", exchange -> forward(exchange, orthanc));
        server.createContext("/", exchange -> {
            String path = exchange.getRequestURI().getPath();
            Path file = files.resolve(path.startsWith("/ohif") ? "index.html" : path.substring(1));
            String type = file.toString().endsWith(".wasm") ? "application/wasm" : Files.probeContentType(file);
            answer(
                    exchange,
                    Files.isRegularFile(file) ? 200 : 404,
                    type,
                    Files.isRegularFile(file) ? Files.readAllBytes(file) : new byte[0]);
        });
        server.setExecutor(threads);
        server.start();
        url = "http://127.0.0.1:" + server.getAddress().getPort() + "/ohif";
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }

    private void forward(HttpExchange exchange, Orthanc orthanc) throws IOException {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(orthanc.httpUrl + exchange.getRequestURI()))
                .header("Authorization", Orthanc.AUTHORIZATION)
                .method(
                        exchange.getRequestMethod(),
                        HttpRequest.BodyPublishers.ofByteArray(
                                exchange.getRequestBody().readAllBytes()));
        Stream.of("Accept", "Content-Type")
                .filter(exchange.getRequestHeaders()::containsKey)
                .forEach(name ->
                        request.header(name, exchange.getRequestHeaders().getFirst(name)));
        HttpResponse<byte[]> response = client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                .join();
        answer(
                exchange,
                response.statusCode(),
                response.headers().firstValue("Content-Type").orElse(null),
                response.body());
    }

    private static void answer(HttpExchange exchange, int status, String type, byte[] body) throws IOException {
        try (exchange) {
            exchange.getResponseHeaders().set("Content-Type", type == null ? "application/octet-stream" : type);
            exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
            exchange.getResponseBody().write(body);
        }
    }
}
