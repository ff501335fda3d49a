package org.biolattice.web;

import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerResponseContext;
import java.util.Map;
import org.biolattice.gateway.access.NoticePage;
import org.jboss.resteasy.reactive.server.ServerResponseFilter;

/** Gives a browser a page where a program would get an error as JSON. A study's page is a page for both. */
class ErrorPages {
    private final NoticePage notices;

    ErrorPages(NoticePage notices) {
        this.notices = notices;
    }

    @ServerResponseFilter
    void asPage(ContainerRequestContext request, ContainerResponseContext response) {
        boolean page = request.getUriInfo().getPath().startsWith("/studies/")
                || NoticePage.isWantedBy(request.getHeaderString("Accept"));
        if (response.getStatus() >= 400 && page) {
            String cause = response.getEntity() instanceof Map<?, ?> json
                    ? String.valueOf(json.get("error"))
                    : "the node has nothing to show at this address";
            response.setEntity(notices.ofError(response.getStatus(), cause));
            response.getHeaders().putSingle("Content-Type", NoticePage.MEDIA_TYPE);
        }
    }
}
