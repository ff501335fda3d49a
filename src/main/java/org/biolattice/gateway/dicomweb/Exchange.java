package org.biolattice.gateway.dicomweb;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import jakarta.ws.rs.core.UriInfo;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.web.ArchiveUrl;
import org.biolattice.dicom.web.Multipart;
import org.biolattice.text.Causes;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One request's Accept header and address, and the answers that follow from them. */
record Exchange(HttpHeaders headers, UriInfo uri, RoutingContext request) {
    private static final Logger LOG = Logger.getLogger(Exchange.class);

    /** Stands for a media range that names no transfer syntax. */
    static final String DEFAULT_SYNTAX = "";

    static final String ROOT = "/dicom-web";
    static final String DICOM = "application/dicom";
    static final String DICOM_JSON = "application/dicom+json";

    /** HTTP/2's code for a stream that is reset. */
    private static final long INTERNAL_ERROR = 2;

    private static final JsonFactory JSON = new JsonFactory();
    private static final Pattern SYNTAX = Pattern.compile("transfer-syntax\\s*=\\s*([0-9.*]+)");

    interface JsonBody {
        void writeTo(JsonGenerator json) throws IOException;
    }

    interface Parts {
        void writeTo(Multipart multipart, OutputStream out) throws IOException;
    }

    @Nullable
    String parameter(String name) {
        return uri.getQueryParameters().getFirst(name);
    }

    /** The media ranges, in lower case and without quotes. The {@code accept} parameter stands in for the header. */
    List<String> accepted() {
        String ranges = Objects.requireNonNullElse(
                parameter("accept"), Objects.requireNonNullElse(headers.getHeaderString("Accept"), "*/*"));
        return Arrays.stream(ranges.toLowerCase(Locale.ROOT).replace("\"", "").split(",", -1))
                .map(String::strip)
                .toList();
    }

    /** The transfer syntaxes in which parts of this type are acceptable; "*" for any, and none if the type is not. */
    List<String> syntaxesOf(String partType) {
        String types = "\\*/\\*|" + partType + "|" + partType.replaceFirst("/.*", "/\\\\*");
        return accepted().stream()
                .filter(range -> range.startsWith("*/*")
                        || range.matches("multipart/(related|\\*)(?!.*type\\s*=).*")
                        || range.matches("multipart/related.*type\\s*=\\s*(" + types + ")\\s*(;.*)?"))
                .map(SYNTAX::matcher)
                .map(syntax -> syntax.find() ? syntax.group(1) : DEFAULT_SYNTAX)
                .toList();
    }

    boolean takesJson() {
        return accepted().stream().anyMatch(range -> range.matches("(\\*/\\*|application/(\\*|json|dicom[+ ]json)).*"));
    }

    boolean takesXml() {
        return accepted().stream().anyMatch(range -> range.matches("application/(dicom[+ ])?xml.*"));
    }

    void requireJson() {
        if (!takesJson()) {
            throw new Problem(406, "this is given as " + DICOM_JSON);
        }
    }

    /** The address of a study, series or instance, going as deep as the attributes do. */
    String urlOf(DataSet attributes) {
        var url = new StringBuilder(uri.getBaseUri().toString().replaceAll("/$", "") + ROOT);
        for (var level : List.of(
                Map.entry("/studies/", Tag.STUDY_INSTANCE_UID),
                Map.entry("/series/", Tag.SERIES_INSTANCE_UID),
                Map.entry("/instances/", Tag.SOP_INSTANCE_UID))) {
            if (attributes.contains(level.getValue())) {
                url.append(level.getKey()).append(ArchiveUrl.encoded(attributes.text(level.getValue())));
            }
        }
        return url.toString();
    }

    Response.ResponseBuilder json(int status, JsonBody body) {
        return Response.status(status).type(DICOM_JSON).entity(wholeOrBroken(out -> {
            JsonGenerator json = JSON.createGenerator(out);
            body.writeTo(json);
            json.flush();
        }));
    }

    /** The status has gone out by the time a body fails, so only a broken connection can tell the client. */
    private StreamingOutput wholeOrBroken(StreamingOutput body) {
        return out -> {
            try {
                body.write(out);
            } catch (IOException | RuntimeException | OutOfMemoryError e) {
                if (!request.response().closed()) {
                    LOG.errorf("%s broke off: %s", Causes.oneLine(request.normalizedPath()), Causes.describe(e));
                    breakOff();
                }
            }
        };
    }

    /** Closing is only queued. If we returned before it took effect, the body's end could overtake it. */
    private void breakOff() {
        if (request.request().version() == HttpVersion.HTTP_2) {
            request.response().reset(INTERNAL_ERROR);
        } else {
            var closing = request.request().connection().close().otherwiseEmpty();
            closing.toCompletionStage().toCompletableFuture().join();
        }
    }

    Response multipart(String partType, Parts parts) {
        var multipart = new Multipart();
        return Response.ok(wholeOrBroken(out -> {
                    var buffered = new BufferedOutputStream(out, 1 << 16);
                    parts.writeTo(multipart, buffered);
                    multipart.writeEnd(buffered);
                    buffered.flush();
                }))
                .header("Content-Type", multipart.contentType(partType))
                .build();
    }
}
