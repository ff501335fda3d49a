package org.biolattice.gateway.access;

import io.quarkus.qute.Engine;
import jakarta.inject.Singleton;
import org.jspecify.annotations.Nullable;

/** A page of a few words that needs no sign-in: for an error, and after signing out. */
@Singleton
public record NoticePage(Engine templates) {
    public static final String MEDIA_TYPE = "text/html;charset=utf-8";

    /** Whether a browser is opening it as a page. Programs, and the pages' own scripts, get JSON. */
    public static boolean isWantedBy(@Nullable String acceptHeader) {
        return acceptHeader != null && acceptHeader.startsWith("text/html");
    }

    public String ofError(int status, String cause) {
        String title =
                switch (status) {
                    case 401 -> "Please sign in";
                    case 403 -> "You may not see this page";
                    case 404 -> "There is no such page";
                    default -> "This page cannot be shown";
                };
        return of(title, cause, status);
    }

    String of(String title, String text, int status) {
        return templates
                .getTemplate("notice")
                .data("title", title, "text", text, "status", status)
                .render();
    }
}
