package org.biolattice.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.ws.rs.QueryParam;
import java.net.URLEncoder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.text.Causes;
import org.biolattice.workflow.StudySearch;
import org.biolattice.workflow.state.StudyState;
import org.jspecify.annotations.Nullable;

/** The list's filters, which its tables and pages share. */
public class SearchParameters {
    @QueryParam("q")
    @Nullable
    String text;

    @QueryParam("state")
    @Nullable
    String state;

    @QueryParam("reviewed")
    @Nullable
    String reviewed;

    @QueryParam("warnings")
    @Nullable
    String warnings;

    @QueryParam("attention")
    @Nullable
    String attention;

    @QueryParam("sort")
    @Nullable
    String sort;

    StudySearch parse(StudySearch.Sorting unlessGiven) {
        Boolean[] truths = {true, false};
        try {
            return new StudySearch(
                    Objects.requireNonNullElse(text, ""),
                    oneOf("state", state, StudyState.values(), StudyState::label),
                    oneOf("reviewed", reviewed, truths, String::valueOf),
                    oneOf("warnings", warnings, truths, String::valueOf),
                    oneOf("attention", attention, StudySearch.Attention.values(), StudySearch.Attention::label),
                    Objects.requireNonNullElse(
                            oneOf("sort", sort, StudySearch.Sorting.values(), StudySearch.Sorting::label),
                            unlessGiven));
        } catch (IllegalArgumentException e) {
            throw new Problem(400, Causes.describe(e));
        }
    }

    /** By name, with an empty text for each that was not given. */
    Map<String, String> given() {
        Map<String, String> given = new TreeMap<>();
        given.put("q", Objects.toString(text, ""));
        given.put("state", Objects.toString(state, ""));
        given.put("reviewed", Objects.toString(reviewed, ""));
        given.put("warnings", Objects.toString(warnings, ""));
        given.put("attention", Objects.toString(attention, ""));
        given.put("sort", Objects.toString(sort, ""));
        return given;
    }

    /** For a link to the same search. */
    String asQuery() {
        return given().entrySet().stream()
                .filter(each -> !each.getValue().isEmpty())
                .map(each -> each.getKey() + "=" + URLEncoder.encode(each.getValue(), UTF_8))
                .collect(Collectors.joining("&"));
    }

    private static <T> @Nullable T oneOf(String name, @Nullable String given, T[] known, Function<T, String> label) {
        List<String> labels = Arrays.stream(known).map(label).toList();
        if (given != null && !given.isEmpty() && !labels.contains(given)) {
            throw new Problem(400, name + " must be one of " + labels);
        }
        return given == null || given.isEmpty() ? null : known[labels.indexOf(given)];
    }
}
