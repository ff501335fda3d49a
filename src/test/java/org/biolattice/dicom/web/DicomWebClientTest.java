package org.biolattice.dicom.web;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Remote;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.testing.TestData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DicomWebClientTest {
    @TempDir
    Path folder;

    private final List<String> requests = new CopyOnWriteArrayList<>();

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "200|{}|0",
                "409|{\"00081198\": {\"Value\": [{\"00081197\": {\"Value\": [42752]}}]}}|42752",
                "200|<html>Please sign in</html>|49152",
                "400|no|49152"
            })
    void onlyARealStoreResponseCountsAsSuccess(int code, String body, int status) throws IOException {
        assertThat(store(code, body)).containsExactly(status);
        assertThat(requests).containsExactly("/root/studies Bearer s3cret");
    }

    @ParameterizedTest
    @CsvSource({"302, not followed", "401, credentials", "503, HTTP 503"})
    void whatIsNotTheInstancesFaultEndsTheAttempt(int code, String cause) {
        assertThatThrownBy(() -> store(code, "-"))
                .isInstanceOf(IOException.class)
                .hasMessageContaining(cause);
        assertThat(requests).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "https://me:s3cret@host/dw?colour=red",
                "https://me:s3cret/x@host/dw",
                "ftp://me:s3cret@host",
                "https://me:s3cret@host/dw?user=me",
                "dicom://host:104/A?token-env=s3cret"
            })
    void aFaultyUrlIsRefusedWithoutRepeatingIt(String url) {
        assertThatThrownBy(() -> ArchiveUrl.parse(url))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageNotContaining("s3cret");
    }

    @Test
    void aServerThatDiesAfterItsHeadersHasNotFoundNothing() throws IOException {
        try (var server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            CompletableFuture<Void> dying = CompletableFuture.runAsync(() -> {
                try (Socket caller = server.accept()) {
                    new BufferedReader(new InputStreamReader(caller.getInputStream(), US_ASCII))
                            .lines()
                            .takeWhile(line -> !line.isEmpty())
                            .forEach(requests::add);
                    caller.getOutputStream().write("HTTP/1.1 200 OK\r\nContent-Length: 900\r\n\r\n".getBytes(US_ASCII));
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
            Remote archive = ArchiveUrl.parse("http://127.0.0.1:" + server.getLocalPort() + "/root")
                    .address()
                    .client("TEST", Timeouts.DEFAULT);

            assertThatThrownBy(() -> archive.findStudies(DataSet.EMPTY)).hasMessageContaining("broke off");
            dying.join();
        }
    }

    private List<Integer> store(int code, String body) throws IOException {
        DicomFile.write(DataSet.builder().text(Tag.SOP_INSTANCE_UID, "1.2").build(), folder.resolve("image"));
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            try (exchange) {
                exchange.getRequestBody().readAllBytes();
                requests.add(exchange.getRequestURI() + " "
                        + exchange.getRequestHeaders().getFirst("Authorization"));
                exchange.getResponseHeaders().set("Location", "/elsewhere");
                exchange.sendResponseHeaders(code, body.length());
                exchange.getResponseBody().write(body.getBytes(US_ASCII));
            }
        });
        server.start();
        List<Integer> statuses = new ArrayList<>();
        try {
            String url = "http://127.0.0.1:" + server.getAddress().getPort() + "/root/?token-file="
                    + Files.writeString(folder.resolve("token"), "s3cret\n");
            ArchiveUrl.parse(url)
                    .address()
                    .client("TEST", Timeouts.DEFAULT)
                    .store(TestData.files(folder), (file, status) -> statuses.add(status.code()));
        } finally {
            server.stop(0);
        }
        return statuses;
    }
}
