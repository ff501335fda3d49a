package org.biolattice.web;

import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import io.smallrye.common.annotation.Blocking;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.net.ServerSocket;
import java.util.List;
import org.biolattice.analysis.Analysis;
import org.biolattice.dicom.net.Peer;
import org.biolattice.workflow.NodeSettings;
import org.biolattice.workflow.Studies;

/** The latest studies and their states. */
@Path("/")
public class HomePage {
    private static final int SHOWN = 100;

    @CheckedTemplate(basePath = "")
    static final class Templates {
        private Templates() {}

        static native TemplateInstance home(List<StudyView> studies, String dicomUrl, String notice);
    }

    private final Studies studies;
    private final String dicomUrl;

    HomePage(Studies studies, NodeSettings settings, ServerSocket dicomPort) {
        this.studies = studies;
        this.dicomUrl = Peer.at(dicomPort, settings.aeTitle()).toString();
    }

    @GET
    @Blocking
    @Produces(MediaType.TEXT_HTML)
    public TemplateInstance home() {
        return Templates.home(studies.list(0, SHOWN).stream().map(StudyView::of).toList(), dicomUrl, Analysis.NOTICE);
    }
}
