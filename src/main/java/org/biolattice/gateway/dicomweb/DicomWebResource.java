package org.biolattice.gateway.dicomweb;

import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.biolattice.archive.query.Level;
import org.biolattice.archive.query.Query;
import org.biolattice.dicom.DicomException;
import org.biolattice.gateway.access.CurrentCaller;
import org.biolattice.text.Causes;
import org.biolattice.workflow.Catalogue;
import org.biolattice.workflow.receiving.Reception;
import org.eclipse.microprofile.openapi.annotations.Operation;

/** Routes DICOMweb's paths (PS3.18 section 10). They are described by the standard, and so left out of our OpenAPI. */
@Path(Exchange.ROOT)
public class DicomWebResource {
    private static final String UID = "([^/*,\\\\]+)";
    private static final Pattern SEARCH = Pattern.compile(
            "(studies)|(?:studies/" + UID + "/)?(series)|(?:studies/" + UID + "/(?:series/" + UID + "/)?)?(instances)");
    private static final Pattern RETRIEVAL = Pattern.compile(
            "studies/" + UID + "(?:/series/" + UID + "(?:/instances/" + UID
                    + "(?:/frames/(?<frames>[^/]+)|/bulkdata/(?<bulk>.+))?)?)?(?:/(?<form>metadata|rendered|thumbnail))?");
    private static final Pattern STORE = Pattern.compile("studies(?:/" + UID + ")?");

    private final Catalogue catalogue;
    private final Reception reception;

    private final CurrentCaller caller;

    DicomWebResource(Catalogue catalogue, Reception reception, CurrentCaller caller) {
        this.caller = caller;
        this.catalogue = catalogue;
        this.reception = reception;
    }

    @GET
    @Path("{path: .+}")
    @Operation(hidden = true)
    public Response get(@PathParam("path") String path, HttpHeaders headers, UriInfo uri, RoutingContext request)
            throws IOException {
        var exchange = new Exchange(headers, uri, request);
        Matcher search = SEARCH.matcher(path.replaceAll("/$", ""));
        if (search.matches()) {
            Level level = search.group(1) != null ? Level.STUDY : search.group(3) != null ? Level.SERIES : Level.IMAGE;
            return Qido.search(catalogue, level, groups(search, 2, 4, 5), exchange);
        }
        Matcher retrieval = RETRIEVAL.matcher(path.replaceAll("/$", ""));
        if (!retrieval.matches()) {
            throw new Problem(404, "no such DICOMweb resource");
        }
        var files = catalogue.files(Query.instancesOf(groups(retrieval, 1, 2, 3)));
        var lost = files.stream().filter(file -> file.toFile().length() == 0).findFirst();
        if (lost.isPresent()) {
            catalogue.reportFault(lost.get());
            throw new IOException(
                    "the file of instance " + lost.get().getFileName() + " is missing or empty; verify says more");
        }
        var wado = new Wado(files, exchange);
        String form = Objects.requireNonNullElse(retrieval.group("form"), "");
        String frames = retrieval.group("frames");
        try {
            return switch (form) {
                case "metadata" -> wado.metadata();
                case "rendered", "thumbnail" -> wado.rendered(frames, form.equals("thumbnail"));
                default ->
                    frames != null
                            ? wado.frames(frames)
                            : retrieval.group("bulk") != null
                                    ? wado.bulkData(retrieval.group("bulk"))
                                    : wado.instances();
            };
        } catch (DicomException e) {
            throw new Problem(406, Causes.describe(e));
        }
    }

    @POST
    @Path("{path: .+}")
    @Operation(hidden = true)
    public Response post(
            @PathParam("path") String path, HttpHeaders headers, UriInfo uri, RoutingContext request, InputStream body)
            throws IOException {
        Matcher store = STORE.matcher(path.replaceAll("/$", ""));
        if (!store.matches()) {
            throw new Problem(404, "instances are stored at " + Exchange.ROOT + "/studies");
        }
        return Stow.store(
                () -> reception.open(caller.identity()), store.group(1), body, new Exchange(headers, uri, request));
    }

    private static List<String> groups(Matcher matcher, int... numbers) {
        return Arrays.stream(numbers)
                .mapToObj(matcher::group)
                .filter(Objects::nonNull)
                .toList();
    }
}
