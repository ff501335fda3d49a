package org.biolattice.cli.client;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.biolattice.archive.FileStore;
import org.biolattice.cli.terminal.ProgressLine;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Association;
import org.biolattice.dicom.net.DicomClient;
import org.biolattice.dicom.net.Remote;
import org.biolattice.files.PendingOutput;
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

    @Mixin
    private StudyFilter filter;

    @Mixin
    private ClientOptions options;

    @Override
    protected void run() throws IOException {
        Remote archive = fromOptions(() -> options.client(url));
        if ((out == null) == (moveTo == null) || (moveTo != null && !(archive instanceof DicomClient))) {
            throw wrongUsage("give either --out, or --move-to with a dicom:// URL");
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
                int count = pull(archive, study);
                int listed = study.integer(Tag.NUMBER_OF_STUDY_RELATED_INSTANCES, 0);
                if (count < listed) {
                    throw new IOException(
                            "only " + count + " of the " + listed + " instances that the archive lists came");
                }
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
    }

    private int pull(Remote archive, DataSet study) throws IOException {
        String uid = study.text(Tag.STUDY_INSTANCE_UID);
        if (moveTo != null && archive instanceof DicomClient client) {
            return client.moveStudy(uid, moveTo);
        }
        Path folder = requireNonNull(out);
        var count = new AtomicInteger();
        try (var bar = new ProgressLine("Fetching")) {
            archive.retrieveStudy(uid, file -> {
                save(file, folder);
                bar.update(count.incrementAndGet(), study.integer(Tag.NUMBER_OF_STUDY_RELATED_INSTANCES, -1));
            });
        }
        return count.get();
    }

    private static void save(Association.Body file, Path folder) throws IOException {
        try (var staged = new PendingOutput(folder.resolve("instance"))) {
            try (OutputStream stream = Files.newOutputStream(staged.path())) {
                file.writeTo(stream);
            }
            Path target =
                    folder.resolve(FileStore.keyOf(DicomFile.open(staged.path()).header()) + ".dcm");
            Files.createDirectories(requireNonNull(target.getParent()));
            Files.move(staged.path(), target, StandardCopyOption.REPLACE_EXISTING);
        }
    }
}
