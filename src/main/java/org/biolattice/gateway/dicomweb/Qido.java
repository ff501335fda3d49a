package org.biolattice.gateway.dicomweb;

import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.archive.query.Level;
import org.biolattice.archive.query.Query;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomJson;
import org.biolattice.dicom.Tag;
import org.biolattice.text.Causes;
import org.biolattice.workflow.Catalogue;

/** QIDO-RS (PS3.18 section 10.6). */
final class Qido {
    private static final int MOST_MATCHES = 10_000;
    private static final Set<String> NOT_FILTERS =
            Set.of("limit", "offset", "fuzzymatching", "includefield", "accept", "charset");

    /** What the standard returns for each instance, beyond what the index holds. */
    private static final Set<Integer> OF_INSTANCES =
            Set.of(Tag.ROWS, Tag.COLUMNS, Tag.BITS_ALLOCATED, Tag.NUMBER_OF_FRAMES);

    private Qido() {}

    static Response search(Catalogue catalogue, Level level, List<String> parents, Exchange exchange)
            throws IOException {
        exchange.requireJson();
        int offset = Problem.wholeNumber("offset", exchange.parameter("offset"), 0, 0, Integer.MAX_VALUE);
        int limit = Math.min(
                MOST_MATCHES,
                Problem.wholeNumber("limit", exchange.parameter("limit"), MOST_MATCHES, 0, Integer.MAX_VALUE));
        Query query = query(level, parents, exchange);
        List<DataSet> found = catalogue.find(query, offset, limit + 1);
        List<DataSet> page = found.subList(0, Math.min(limit, found.size()));
        Response.ResponseBuilder response = page.isEmpty()
                ? Response.noContent()
                : exchange.json(200, json -> {
                    json.writeStartArray();
                    for (DataSet match : page) {
                        DicomJson.write(
                                match.toBuilder()
                                        .text(Tag.INSTANCE_AVAILABILITY, "ONLINE")
                                        .text(Tag.RETRIEVE_URL, exchange.urlOf(match))
                                        .build(),
                                "",
                                json);
                    }
                    json.writeEndArray();
                });
        if (found.size() > limit) {
            response.header("Warning", "299 biolattice \"There are additional results that can be requested\"");
        }
        if (!query.ignoredFilters().isEmpty()) {
            response.header(
                    "Warning",
                    "299 biolattice \"Matching is not supported here for "
                            + query.ignoredFilters().stream().map(Tag::describe).collect(Collectors.joining(", "))
                            + "\"");
        }
        String unknown = unknownParameters(exchange);
        if (!unknown.isEmpty()) {
            response.header("Warning", "299 biolattice \"These are unknown, and were ignored: " + unknown + "\"");
        }
        return response.build();
    }

    private static Query query(Level level, List<String> parents, Exchange exchange) {
        Map<Integer, String> filters = new HashMap<>();
        Set<Integer> wanted = new HashSet<>(level == Level.IMAGE ? OF_INSTANCES : Set.of());
        exchange.uri().getQueryParameters().forEach((name, values) -> {
            if (name.equals("includefield")) {
                values.stream()
                        .flatMap(list -> Arrays.stream(list.split(",", -1)))
                        .flatMapToInt(field -> tagOf(field).stream())
                        .forEach(wanted::add);
            } else if (tagOf(name).isPresent()) {
                filters.put(tagOf(name).getAsInt(), String.join(",", values));
            }
        });
        wanted.addAll(filters.keySet());
        filters.putAll(Query.instancesOf(parents).filters());
        String fuzzy = Objects.requireNonNullElse(exchange.parameter("fuzzymatching"), "false");
        if (!fuzzy.matches("true|false")) {
            throw new Problem(400, "fuzzymatching must be true or false");
        }
        try {
            return new Query(
                    level,
                    filters,
                    wanted,
                    fuzzy.equals("true") ? EnumSet.allOf(Query.Option.class) : Set.of(Query.Option.COMBINED_DATE_TIME));
        } catch (IllegalArgumentException e) {
            throw new Problem(400, Causes.describe(e));
        }
    }

    /** Of a path into a sequence, the sequence. */
    private static OptionalInt tagOf(String name) {
        return Tag.parse(name.split("\\.", -1)[0]);
    }

    /** They are ignored (PS3.18 section 8.3), and named in plain characters, since they go into a header. */
    private static String unknownParameters(Exchange exchange) {
        Map<String, List<String>> parameters = exchange.uri().getQueryParameters();
        Stream<String> fields = parameters.getOrDefault("includefield", List.of()).stream()
                .flatMap(list -> Arrays.stream(list.split(",", -1)))
                .filter(field -> !field.equals("all"));
        return Stream.concat(parameters.keySet().stream().filter(name -> !NOT_FILTERS.contains(name)), fields)
                .filter(name -> !name.isEmpty() && tagOf(name).isEmpty())
                .limit(10)
                .map(name -> name.substring(0, Math.min(64, name.length())).replaceAll("[^\\w.-]", "?"))
                .collect(Collectors.joining(", "));
    }
}
