package org.biolattice.web;

import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.Response;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import org.biolattice.report.tables.PatientTable;
import org.biolattice.report.tables.ResultTable;
import org.biolattice.workflow.Studies;
import org.biolattice.workflow.StudySearch;
import org.eclipse.microprofile.openapi.annotations.Operation;

/** The tables of {@code analyze --all}, for the studies that a search matches. */
@Path("/api")
@Produces("text/csv;charset=utf-8")
public class TablesApi {
    private final Studies studies;

    TablesApi(Studies studies) {
        this.studies = studies;
    }

    private interface Table {
        void write(ResultTable.Source source, OutputStream out) throws IOException;
    }

    @GET
    @Path("findings.csv")
    @Operation(summary = "A row for each finding of the studies that match")
    public Response findings(@BeanParam SearchParameters search) throws IOException {
        return table(ResultTable.FINDINGS::write, ResultTable.FINDINGS.fileName(), search);
    }

    @GET
    @Path("studies.csv")
    @Operation(summary = "A row for each study that matches")
    public Response studies(@BeanParam SearchParameters search) throws IOException {
        return table(ResultTable.STUDIES::write, ResultTable.STUDIES.fileName(), search);
    }

    @GET
    @Path("patients.csv")
    @Operation(summary = "A row for each patient, with those of her visits that match")
    public Response patients(@BeanParam SearchParameters search) throws IOException {
        return table(PatientTable::write, PatientTable.FILE_NAME, search);
    }

    /** It is made before it is sent, so that a failure cannot pass for a shorter table. */
    private Response table(Table table, String fileName, SearchParameters parameters) throws IOException {
        StudySearch search = parameters.parse(StudySearch.Sorting.PATIENT);
        var csv = new ByteArrayOutputStream();
        table.write(sink -> studies.forEachResult(search, sink), csv);
        return Response.ok(csv.toByteArray())
                .header("Content-Disposition", "attachment; filename=" + fileName)
                .build();
    }
}
