package org.biolattice.dicom.web;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLSocketFactory;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.DicomJson;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.IncompleteAnswerException;
import org.biolattice.dicom.net.Remote;
import org.biolattice.dicom.net.Status;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.dicom.net.Tls;
import org.biolattice.dicom.net.Watchdog;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;

/** Uses STOW-RS, QIDO-RS and WADO-RS. It follows no redirect and no proxy, so it contacts only the configured host. */
final class DicomWebClient implements Remote {
    private static final String DICOM = "application/dicom";
    private static final String DICOM_JSON = "application/dicom+json";
    /** Azure refuses more than 200. */
    private static final int PAGE = 100;

    private static final int LONGEST_TEXT = 300;

    /** Azure's reason for an instance that it has already. */
    private static final int ALREADY_STORED = 45070;

    private static final Pattern CAPPED =
            Pattern.compile("(?i)299 .*(additional|more (results|matches)|exceed|maximum|truncat|limit).*");

    /** One page of matches, and any warning that more were held back. */
    private record Page(List<DataSet> matches, Optional<String> cap) {}

    private static final int LONGEST_ANSWER = 64 << 20;

    /** An upload is given the idle timeout, and as long again as it would take at this many bytes a second. */
    private static final int SLOWEST_UPLOAD = 100_000;

    private static final ObjectMapper JSON = new ObjectMapper();

    private final String root;
    private final @Nullable String authorization;
    private final Timeouts timeouts;
    /** One factory for all requests, since connections are kept alive only within a factory. */
    private final @Nullable SSLSocketFactory sockets;

    DicomWebClient(String root, @Nullable String authorization, Timeouts timeouts, Tls tls) {
        this.sockets = root.regionMatches(true, 0, "https", 0, 5) ? tls.sockets() : null;
        this.root = root;
        this.authorization = authorization;
        this.timeouts = timeouts;
    }

    @Override
    public void echo() throws IOException {
        search("limit=1");
    }

    @Override
    public void store(List<DicomFile> files, BiConsumer<DicomFile, Status> outcomes) throws IOException {
        for (DicomFile file : files) {
            outcomes.accept(file, store(file));
        }
    }

    @Override
    public List<DataSet> findStudies(DataSet keys) throws IOException {
        String filters = keys.elements().stream()
                .map(Element::tag)
                .filter(tag -> tag != Tag.SPECIFIC_CHARACTER_SET)
                .map(tag -> (keys.text(tag).isEmpty() ? "includefield=%08X" : "%08X=").formatted(tag)
                        + ArchiveUrl.encoded(keys.text(tag).replace('\\', ',')))
                .collect(Collectors.joining("&"));
        // Servers cap their pages at sizes of their own, so only a page with nothing new is the end.
        Map<String, DataSet> studies = new LinkedHashMap<>();
        Optional<String> cap = Optional.empty();
        while (true) {
            int before = studies.size();
            Page page = search(filters + "&limit=" + PAGE + "&offset=" + before);
            page.matches().forEach(study -> studies.put(study.text(Tag.STUDY_INSTANCE_UID), study));
            if (studies.size() > before) {
                cap = page.cap();
            } else if (cap.isPresent() || page.matches().size() >= PAGE) {
                throw new IncompleteAnswerException(
                        root + " gives no further page"
                                + cap.map(text -> " after warning \"" + text + "\"")
                                        .orElse(""),
                        List.copyOf(studies.values()));
            } else {
                return List.copyOf(studies.values());
            }
        }
    }

    @Override
    public void retrieveStudy(String studyInstanceUid, Receiver receiver) throws IOException {
        HttpURLConnection connection = open(
                "/studies/" + ArchiveUrl.encoded(studyInstanceUid),
                "multipart/related; type=\"" + DICOM + "\"; transfer-syntax=*");
        try (InputStream body = answer(connection)) {
            Multipart.read(
                    String.valueOf(connection.getContentType()),
                    body,
                    (type, part) -> receiver.receive(part::transferTo));
            if (connection.getResponseCode() == HttpURLConnection.HTTP_PARTIAL
                    || capOf(connection).isPresent()) {
                throw new IOException(root + " sent only a part of the study");
            }
        }
    }

    private static Optional<String> capOf(HttpURLConnection connection) {
        return connection.getHeaderFields().entrySet().stream()
                .filter(header -> "Warning".equalsIgnoreCase(header.getKey()))
                .flatMap(header -> header.getValue().stream())
                .filter(CAPPED.asMatchPredicate())
                .findFirst()
                .map(Causes::oneLine);
    }

    private Page search(String query) throws IOException {
        HttpURLConnection connection = open("/studies?" + query, DICOM_JSON);
        List<DataSet> matches = new ArrayList<>();
        try (InputStream body = answer(connection)) {
            JsonNode answer = JSON.readTree(body.readNBytes(LONGEST_ANSWER));
            // HttpURLConnection ends a body without complaint when the server dies before sending it.
            boolean meantEmpty = connection.getResponseCode() == HttpURLConnection.HTTP_NO_CONTENT
                    || connection.getContentLengthLong() == 0
                    || connection.getHeaderField("Transfer-Encoding") != null;
            if (answer.isMissingNode() && !meantEmpty) {
                throw new IOException(root + " broke off its answer");
            }
            for (JsonNode match : answer) {
                matches.add(DicomJson.read(match));
            }
        } catch (JsonProcessingException e) {
            throw new IOException(root + " did not answer with DICOM JSON; is it a DICOMweb root?", e);
        }
        return new Page(matches, capOf(connection));
    }

    /** One instance to a request, so that each has a status of its own whatever the server reports. */
    private Status store(DicomFile file) throws IOException {
        HttpURLConnection connection = open("/studies", DICOM_JSON);
        var multipart = new Multipart();
        connection.setRequestProperty("Content-Type", multipart.contentType(DICOM));
        connection.setDoOutput(true);
        connection.setChunkedStreamingMode(1 << 16);
        // A write to a server that has stopped reading has no timeout of its own.
        Future<?> alarm = Watchdog.closeAfter(
                connection::disconnect, timeouts.idle().plusSeconds(Files.size(file.path()) / SLOWEST_UPLOAD));
        try (OutputStream out = connection.getOutputStream()) {
            multipart.writePart(out, DICOM, file::writeWithMeta);
            multipart.writeEnd(out);
        } catch (IOException e) {
            throw new IOException("cannot send to " + root + ": " + Causes.describe(e), e);
        } finally {
            alarm.cancel(false);
        }
        int code = connection.getResponseCode();
        if (!Set.of(200, 202, 400, 409, 413, 415).contains(code)) {
            // Credentials, outages and wrong addresses are not this instance's fault.
            throw failure(connection);
        }
        try (InputStream body = code < 400 ? connection.getInputStream() : connection.getErrorStream()) {
            return status(code, body == null ? new byte[0] : body.readNBytes(LONGEST_ANSWER));
        }
    }

    private static Status status(int code, byte[] body) {
        try {
            DataSet answer = DicomJson.read(JSON.readTree(body));
            if (!answer.items(Tag.FAILED_SOP_SEQUENCE).isEmpty()) {
                int reason = answer.item(Tag.FAILED_SOP_SEQUENCE).integer(Tag.FAILURE_REASON, Status.CANNOT_UNDERSTAND);
                if (reason == ALREADY_STORED || reason == Status.DUPLICATE) {
                    return new Status(Status.DUPLICATE, "");
                }
                return new Status(new Status(reason, "").isDone() ? Status.CANNOT_UNDERSTAND : reason, "HTTP " + code);
            }
            return code < 400 ? Status.SUCCESS : new Status(Status.CANNOT_UNDERSTAND, "HTTP " + code);
        } catch (IOException notDicomJson) {
            // A sign-in page also answers 200, so success is believed only from a store response in XML.
            boolean stored = code == 200 && new String(body, ISO_8859_1).contains("NativeDicomModel");
            return stored
                    ? Status.SUCCESS
                    : new Status(Status.CANNOT_UNDERSTAND, "HTTP " + code + " without a STOW-RS answer");
        }
    }

    private HttpURLConnection open(String path, String accepted) throws IOException {
        var connection = (HttpURLConnection) URI.create(root + path).toURL().openConnection(Proxy.NO_PROXY);
        if (connection instanceof HttpsURLConnection secure) {
            secure.setSSLSocketFactory(sockets);
        }
        connection.setInstanceFollowRedirects(false);
        connection.setConnectTimeout((int) timeouts.negotiation().toMillis());
        connection.setReadTimeout((int) timeouts.idle().toMillis());
        connection.setRequestProperty("Accept", accepted);
        if (authorization != null) {
            connection.setRequestProperty("Authorization", authorization);
        }
        return connection;
    }

    private InputStream answer(HttpURLConnection connection) throws IOException {
        int code;
        try {
            code = connection.getResponseCode();
        } catch (IOException e) {
            throw new IOException("cannot reach " + root + ": " + Causes.describe(e), e);
        }
        if (code / 100 != 2) {
            throw failure(connection);
        }
        return connection.getInputStream();
    }

    private IOException failure(HttpURLConnection connection) throws IOException {
        int code = connection.getResponseCode();
        String text;
        try (InputStream body = connection.getErrorStream()) {
            // A page of markup is a proxy's, and says no more than its status.
            text = body == null || String.valueOf(connection.getContentType()).contains("html")
                    ? ""
                    : Causes.oneLine(new String(body.readNBytes(LONGEST_TEXT), UTF_8));
        } finally {
            connection.disconnect();
        }
        return new IOException(root + " answered HTTP " + code
                + (code == 401 || code == 403
                        ? ": the credentials are missing or wrong"
                        : code / 100 == 3 ? ": a redirect, which is not followed" : text.isEmpty() ? "" : ": " + text));
    }
}
