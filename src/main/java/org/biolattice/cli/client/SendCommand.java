package org.biolattice.cli.client;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.biolattice.cli.terminal.ProgressLine;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Uids;
import org.biolattice.dicom.net.Remote;
import org.biolattice.dicom.web.ArchiveUrl;
import org.biolattice.text.Causes;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "send", description = "Send DICOM files to an archive (C-STORE or STOW-RS).")
public final class SendCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "PATH", description = "A folder, zip or file.")
    private Path path;

    @Parameters(index = "1", paramLabel = "URL", description = ClientOptions.URL)
    private String url;

    @Mixin
    private ClientOptions options;

    @Override
    protected void run() throws IOException {
        Remote client = fromOptions(() -> options.client(url));
        try (FileScan scan = scan(path)) {
            List<DicomFile> files = scan.files().stream()
                    .filter(file -> Uids.isWellFormed(file.sopClassUid())
                            && !file.sopInstanceUid().isEmpty())
                    .toList();
            List<String> failures = new ArrayList<>();
            scan.files().stream()
                    .filter(Predicate.not(new HashSet<>(files)::contains))
                    .forEach(file -> failures.add(file.path() + ": no SOP Class UID or SOP Instance UID"));
            var answered = new AtomicInteger();
            try (var bar = new ProgressLine("Sending")) {
                client.store(files, (file, status) -> {
                    bar.update(answered.incrementAndGet(), files.size());
                    if (!status.isDone()) {
                        failures.add(file.path() + ": " + status);
                    }
                });
            }
            failures.forEach(failure -> err().println("not stored: " + Causes.oneLine(failure)));
            int total = scan.files().size() + scan.unreadable().size();
            int stored = scan.files().size() - failures.size();
            out().println(stored + " of " + total + " instances stored at "
                    + ArchiveUrl.parse(url).address());
            if (stored < total) {
                throw new IOException((total - stored) + " of " + total + " instances were not stored");
            }
        }
    }
}
