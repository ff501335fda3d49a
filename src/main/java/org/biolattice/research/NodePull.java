package org.biolattice.research;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.biolattice.archive.FileStore;
import org.biolattice.cohort.StudyList;
import org.biolattice.cohort.pulling.Fetcher;
import org.biolattice.cohort.pulling.ListPull;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.net.DicomClient;
import org.biolattice.dicom.net.Remote;
import org.biolattice.dicom.net.Status;
import org.biolattice.files.JsonFiles;
import org.biolattice.text.Causes;
import org.biolattice.text.Phrases;
import org.biolattice.workflow.monitoring.Caller;
import org.biolattice.workflow.receiving.Intake;
import org.biolattice.workflow.receiving.Reception;
import org.biolattice.workflow.setup.Destination;
import org.biolattice.workflow.setup.NodeSettings;

/** Pulls a list into the node. It runs in the node's own process, since only that has the archive's credentials. */
@Singleton
record NodePull(NodeSettings settings, Reception reception, FileStore store) {

    /** Into the archive, as if the PACS had sent it. */
    private record IntoNode(Remote archive, String source, NodePull node) implements Fetcher {

        @Override
        public int fetch(String studyUid) throws IOException {
            var count = new AtomicInteger();
            try (Intake intake = node.reception.open(new Caller("pull", source))) {
                archive.retrieveStudy(studyUid, file -> {
                    Status status = intake.store(file, DataSet.EMPTY).status();
                    if (!status.isDone()) {
                        throw new IOException("the node could not store an instance: " + status);
                    }
                    count.incrementAndGet();
                });
            }
            return count.get();
        }

        @Override
        public String target() {
            return node.settings.aeTitle();
        }

        @Override
        public boolean holds(String studyUid, int instances) throws IOException {
            return node.store.holds(FileStore.nameOf(studyUid));
        }
    }

    /** Only a configured archive is ever called. Wrong options are an {@link IllegalArgumentException}. */
    ListPull plan(Map<String, String> options, Path out) {
        List<Destination> sources = settings.destinations().stream()
                .filter(each -> each.deidentify().isEmpty())
                .toList();
        Destination source = sources.stream()
                .filter(each -> each.name().equals(options.getOrDefault("archive", each.name())))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        sources.isEmpty()
                                ? "no PACS is configured to pull from; start the node with --pacs"
                                : "the archive must be one of " + Phrases.joined(sources, ", ", Destination::name)));
        Remote archive = settings.clientOf(source);
        Fetcher fetcher = archive instanceof DicomClient client && !"get".equals(options.get("by"))
                ? new Fetcher.Move(client, settings.aeTitle())
                : new IntoNode(archive, source.name(), this);
        String rate = options.getOrDefault("rate", "1000000").replace(',', '.');
        return new ListPull(
                archive,
                fetcher,
                "",
                rate.matches("\\d+\\.?\\d*") ? Double.parseDouble(rate) : 0,
                ListPull.DEFAULT_RETRIES,
                out.resolve(ListPull.REPORT_NAME));
    }

    /** Returns when the pull has ended or was cancelled, and shows life meanwhile. A row that was not fetched is a warning. */
    static Run run(ListPull pull, List<StudyList.Wanted> list, Run run, RunFolder files)
            throws IOException, InterruptedException {
        var work = new FutureTask<>(() -> pull.run(list, (outcome, done, total) -> {
            JsonFiles.write(
                    files.progressFile(), new Progress(done, total, null, "Row " + done + " of " + total, List.of()));
            if (outcome.result() != ListPull.Result.FETCHED) {
                files.write(
                        "log",
                        "warning: row " + outcome.wanted().row() + ": "
                                + outcome.result().label());
            }
            if (files.isCancelled()) {
                throw new InterruptedIOException();
            }
        }));
        var worker = new Thread(work, "pull-" + run.id());
        worker.setDaemon(true);
        worker.start();
        while (true) {
            try {
                files.write("output", "Rows: " + ListPull.summaryOf(work.get(250, TimeUnit.MILLISECONDS)) + ".");
                return run.ended("done", "");
            } catch (TimeoutException stillRunning) {
                files.showLife();
            } catch (ExecutionException e) {
                return files.isCancelled()
                        ? run.ended("cancelled", "start the run again to resume it")
                        : run.ended("failed", Causes.describe(Objects.requireNonNullElse(e.getCause(), e)));
            }
        }
    }
}
