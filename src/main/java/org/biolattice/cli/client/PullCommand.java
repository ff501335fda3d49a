package org.biolattice.cli.client;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.cohort.StudyList;
import org.biolattice.cohort.pulling.Fetcher;
import org.biolattice.cohort.pulling.ListPull;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.DicomClient;
import org.biolattice.dicom.net.Remote;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "pull", sortOptions = false, description = "Fetch studies from an archive (C-GET, C-MOVE or WADO-RS).")
public final class PullCommand extends Subcommand {
    @Parameters(paramLabel = "URL", description = ClientOptions.URL)
    private String url;

    @Option(names = "--out", paramLabel = "DIR", description = "Save them there, as STUDY/SERIES/INSTANCE.dcm.")
    private @Nullable Path out;

    @Option(
            names = "--move-to",
            paramLabel = "AET",
            description = "Instead, have the archive send them to a node that it knows by this title.")
    private @Nullable String moveTo;

    @Option(
            names = "--list",
            paramLabel = "TABLE",
            description =
                    "Fetch each row of a table (xlsx or CSV) with a column Accession Number, Study Instance UID or Patient ID. Run it again to resume.")
    private @Nullable Path list;

    @Option(
            names = "--report",
            paramLabel = "FILE",
            description = "With --list: what became of each row (default: pull-report.csv, in DIR or else here).")
    private @Nullable Path report;

    @Option(names = "--rate", paramLabel = "N", description = "With --list: at most so many studies a minute.")
    private double perMinute = Double.POSITIVE_INFINITY;

    @Option(
            names = "--retries",
            paramLabel = "N",
            description =
                    "With --list: how often a row is tried again, after 2 s, 4 s and so on (default: ${DEFAULT-VALUE}).")
    private int retries = ListPull.DEFAULT_RETRIES;

    @Mixin
    private StudyFilter filter;

    @Mixin
    private ClientOptions options;

    @Override
    protected void run() throws IOException, InterruptedException {
        Remote archive = fromOptions(() -> options.client(url));
        if ((out == null) == (moveTo == null) || (moveTo != null && !(archive instanceof DicomClient))) {
            throw wrongUsage("give either --out, or --move-to with a dicom:// URL");
        }
        Fetcher fetcher = moveTo != null && archive instanceof DicomClient client
                ? new Fetcher.Move(client, moveTo)
                : new IntoFolder(archive, requireNonNull(out));
        if (list != null) {
            pullList(StudyList.read(list), archive, fetcher);
            return;
        }
        if (filter.isEmpty()) {
            throw wrongUsage("say which studies, for example with --patient-id or --study; --patient-id '*' takes all");
        }
        StudyFilter.Found found = filter.find(archive, fromOptions(filter::keys));
        List<DataSet> studies = found.studies();
        if (studies.isEmpty()) {
            found.requireWhole();
            throw new IOException("no study matches");
        }
        int failures = 0;
        for (DataSet study : studies) {
            String uid = study.text(Tag.STUDY_INSTANCE_UID);
            try {
                int count = fetcher.fetchWhole(study);
                out().println(Causes.oneLine(uid) + ": " + count + " instances");
            } catch (IOException e) {
                failures++;
                err().println(Causes.oneLine(uid) + ": " + Causes.describe(e));
            }
        }
        if (failures > 0) {
            throw new IOException(failures + " of " + studies.size() + " studies did not come whole");
        }
        found.requireWhole();
        filter.requireEachAccession(studies);
    }

    private void pullList(List<StudyList.Wanted> rows, Remote archive, Fetcher fetcher)
            throws IOException, InterruptedException {
        Path file = Objects.requireNonNullElse(
                report, Objects.requireNonNullElse(out, Path.of("")).resolve(ListPull.REPORT_NAME));
        List<ListPull.Outcome> outcomes = fromOptions(
                        () -> new ListPull(archive, fetcher, filter.modalityAlone(), perMinute, retries, file))
                .run(
                        rows,
                        (outcome, done, total) -> err().println(Causes.oneLine(done + " of " + total + ": row "
                                + outcome.wanted().row() + ": "
                                + outcome.result().label()
                                + (outcome.reason().isEmpty() ? "" : ": " + outcome.reason()))));
        out().println("Rows: " + ListPull.summaryOf(outcomes) + ". The report is " + file);
        if (outcomes.stream().anyMatch(outcome -> outcome.result() != ListPull.Result.FETCHED)) {
            throw new IOException("not every row was fetched; the report says why");
        }
    }
}
