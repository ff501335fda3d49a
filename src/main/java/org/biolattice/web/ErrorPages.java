package org.biolattice.web;

import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerResponseContext;
import java.util.Map;
import org.biolattice.gateway.access.NoticePage;
import org.jboss.resteasy.reactive.server.ServerResponseFilter;

/** Gives a browser a page where a program would get an error as JSON. */
class ErrorPages {
    private final NoticePage notices;

    ErrorPages(NoticePage notices) {
        this.notices = notices;
    }

    @ServerResponseFilter
    void asPage(ContainerRequestContext request, ContainerResponseContext response) {
        if (response.getStatus() >= 400 && NoticePage.isWantedBy(request.getHeaderString("Accept"))) {
            String cause = response.getEntity() instanceof Map<?, ?> json
                    ? String.valueOf(json.get("error"))
                    : "the node has nothing to show at this address";
            response.setEntity(notices.ofError(response.getStatus(), cause));
            response.getHeaders().putSingle("Content-Type", NoticePage.MEDIA_TYPE);
        }
    }
}
