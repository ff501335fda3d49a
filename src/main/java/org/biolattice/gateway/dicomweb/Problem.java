package org.biolattice.gateway.dicomweb;

import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An HTTP error whose JSON body names the cause. */
public final class Problem extends WebApplicationException {

    public Problem(int status, String cause) {
        super(
                cause,
                Response.status(status)
                        .type(MediaType.APPLICATION_JSON)
                        .entity(Map.of("error", cause))
                        .build());
    }

    /** A parameter that must be a whole number in a range; the fallback if it is absent. */
    public static int wholeNumber(String name, @Nullable String value, int fallback, int least, int most) {
        if (value == null || value.isEmpty()) {
            return fallback;
        }
        if (!value.matches("\\d{1,9}") || Integer.parseInt(value) < least || Integer.parseInt(value) > most) {
            throw new Problem(
                    400,
                    name + " must be a whole number from " + least + (most == Integer.MAX_VALUE ? "" : " to " + most));
        }
        return Integer.parseInt(value);
    }
}
