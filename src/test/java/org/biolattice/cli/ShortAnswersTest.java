package org.biolattice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Association;
import org.biolattice.dicom.net.DicomServer;
import org.biolattice.dicom.net.Peer;
import org.biolattice.dicom.net.Status;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.dicom.web.Multipart;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Archives that give less than all, each played by a stand-in on loopback. */
class ShortAnswersTest {
    private static final String STUDY =
            "[{\"0020000D\": {\"vr\": \"UI\", \"Value\": [\"1.2\"]}, \"00201208\": {\"vr\": \"IS\", \"Value\": [2]}}]";

    @TempDir
    Path folder;

    private HttpServer web;

    @BeforeEach
    void start() throws IOException {
        web = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        web.start();
    }

    @AfterEach
    void stop() {
        web.stop(0);
    }

    @Test
    void aCappedSearchPrintsWhatCameAndFails() {
        answer("/studies", 200, STUDY, "Warning", "299 x \"There are additional results that can be requested\"");

        Tools.Outcome find = Commands.run("find", url());

        assertThat(find.exitCode()).isEqualTo(1);
        assertThat(find.out()).contains("1.2");
        assertThat(find.err()).contains("there may be more than these 1 studies");
    }

    @Test
    void aStudyThatComesShortFails() throws IOException {
        var body = new ByteArrayOutputStream();
        var multipart = new Multipart();
        DataSet image = new SmallStudy().phases.get(0).get(0);
        multipart.writePart(body, "application/dicom", out -> DicomFile.write(image, out));
        multipart.writeEnd(body);
        answer("/studies", 200, STUDY, "Warning", "299 x \"The fuzzymatching parameter is not supported\"");
        answer(
                "/studies/1.2",
                200,
                body.toString(StandardCharsets.ISO_8859_1),
                "Content-Type",
                multipart.contentType("application/dicom"));

        Commands.run("find", url()).succeeded();
        Tools.Outcome pull = Commands.run("pull", url(), "--study", "1.2", "--out", folder);

        assertThat(pull.exitCode()).isEqualTo(1);
        assertThat(pull.err()).contains("only 1 of the 2 instances");
    }

    @Test
    void pagesAreSmallAndAServersObjectionIsShown() {
        List<String> queries = answer("/studies", 400, "date is out of range", "Content-Type", "text/plain");

        assertThat(Commands.run("find", url()).err()).contains("HTTP 400: date is out of range");
        assertThat(Integer.parseInt(queries.get(0).replaceFirst(".*limit=(\\d+).*", "$1")))
                .isLessThanOrEqualTo(200);
    }

    @Test
    void anInstanceThatIsThereAlreadyCountsAsStored() throws IOException {
        answer(
                "/studies",
                409,
                "{\"00081198\": {\"vr\": \"SQ\", \"Value\": [{\"00081197\": {\"vr\": \"US\", \"Value\": [45070]}}]}}",
                "Content-Type",
                "application/dicom+json");
        DicomFile.write(new SmallStudy().phases.get(0).get(0), folder.resolve("image"));

        assertThat(Commands.run("send", folder, url()).succeeded().out()).contains("1 of 1");
    }

    @Test
    void aCancelThatNobodyAskedForIsExplained() throws IOException {
        var listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        try (var pacs = new DicomServer(
                listener,
                new DicomServer.Provider() {
                    @Override
                    public boolean supports(String sopClassUid) {
                        return true;
                    }

                    @Override
                    public void serve(Association association) throws IOException {
                        Association.Message find = association.receive().orElseThrow();
                        association.respond(
                                find,
                                find.command().response(new Status(Status.PENDING, "")),
                                DataSet.builder()
                                        .text(Tag.STUDY_INSTANCE_UID, "1.2")
                                        .build());
                        association.respond(find, new Status(Status.CANCELLED, ""));
                        association.receive();
                    }
                },
                Timeouts.DEFAULT)) {
            Tools.Outcome find = Commands.run("find", Peer.at(listener, "PACS"));

            assertThat(find.exitCode()).isEqualTo(1);
            assertThat(find.out() + find.err()).contains("1.2", "FE00", "their limit on matches");
        }
    }

    private String url() {
        return "http://127.0.0.1:" + web.getAddress().getPort();
    }

    /** Returns the queries as they come. */
    private List<String> answer(String path, int status, String body, String header, String value) {
        List<String> queries = new CopyOnWriteArrayList<>();
        web.createContext(path, exchange -> {
            queries.add(String.valueOf(exchange.getRequestURI().getQuery()));
            exchange.getRequestBody().readAllBytes();
            exchange.getResponseHeaders().add(header, value);
            exchange.sendResponseHeaders(status, body.length());
            exchange.getResponseBody().write(body.getBytes(StandardCharsets.ISO_8859_1));
            exchange.close();
        });
        return queries;
    }
}
