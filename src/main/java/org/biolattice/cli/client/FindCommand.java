package org.biolattice.cli.client;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.files.JsonFiles;
import org.biolattice.text.Causes;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "find",
        sortOptions = false,
        description = "List the studies that an archive holds (C-FIND or QIDO-RS).")
public final class FindCommand extends Subcommand {
    @Parameters(paramLabel = "URL", description = ClientOptions.URL)
    private String url;

    @Mixin
    private StudyFilter filter;

    @Option(names = "--json", description = "Print one line of JSON for each study.")
    private boolean json;

    @Mixin
    private ClientOptions options;

    @Override
    protected void run() throws IOException {
        StudyFilter.Found found = filter.find(fromOptions(() -> options.client(url)), fromOptions(filter::keys));
        List<DataSet> studies = found.studies();
        for (DataSet study : studies) {
            ObjectNode line = JsonFiles.object()
                    .put("patientId", study.text(Tag.PATIENT_ID))
                    .put("patientName", study.text(Tag.PATIENT_NAME))
                    .put("studyDate", study.text(Tag.STUDY_DATE))
                    .put("accessionNumber", study.text(Tag.ACCESSION_NUMBER))
                    .put("modalities", String.join(",", study.texts(Tag.MODALITIES_IN_STUDY)))
                    .put(
                            "instances",
                            study.text(Tag.NUMBER_OF_STUDY_RELATED_INSTANCES).isEmpty()
                                    ? null
                                    : study.integer(Tag.NUMBER_OF_STUDY_RELATED_INSTANCES, 0))
                    .put("description", study.text(Tag.STUDY_DESCRIPTION))
                    .put("studyInstanceUid", study.text(Tag.STUDY_INSTANCE_UID));
            out().println(
                            json
                                    ? line.toString()
                                    : line.valueStream()
                                            .map(value -> Causes.oneLine(value.asText("")))
                                            .collect(Collectors.joining("\t")));
        }
        err().println(studies.size() + (studies.size() == 1 ? " study" : " studies"));
        found.requireWhole();
    }
}
