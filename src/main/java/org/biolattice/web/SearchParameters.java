package org.biolattice.web;

import jakarta.ws.rs.QueryParam;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Function;
import org.biolattice.gateway.dicomweb.Problem;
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

    StudySearch parse() {
        return new StudySearch(
                Objects.requireNonNullElse(text, ""), oneOf("state", state, StudyState.values(), StudyState::label));
    }

    private static <T> @Nullable T oneOf(String name, @Nullable String given, T[] known, Function<T, String> label) {
        return given == null || given.isEmpty()
                ? null
                : Arrays.stream(known)
                        .filter(each -> label.apply(each).equals(given))
                        .findFirst()
                        .orElseThrow(() -> new Problem(
                                400,
                                name + " must be one of "
                                        + Arrays.stream(known).map(label).toList()));
    }
}
