package org.biolattice.cohort.pulling;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.cohort.StudyList;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.IncompleteAnswerException;
import org.biolattice.dicom.net.Remote;
import org.biolattice.files.Folders;
import org.biolattice.files.WholeFile;
import org.biolattice.report.tables.CsvWriter;
import org.biolattice.text.Causes;
import org.biolattice.text.Labelled;
import org.biolattice.text.Phrases;

/**
 * Fetches each row of a list once, and reports what became of it. A journal beside the report lets a run that was stopped resume.
 *
 * @param modality if not empty, a patient's other studies are passed over
 * @param perMinute the most studies that are asked for in a minute
 */
public record ListPull(Remote archive, Fetcher fetcher, String modality, double perMinute, int retries, Path report) {

    public static final String REPORT_NAME = "pull-report.csv";
    public static final int DEFAULT_RETRIES = 5;

    private static final Duration FIRST_PAUSE = Duration.ofSeconds(2);
    private static final List<String> COLUMNS = List.of(
            "row", "accessionNumber", "patientId", "studyDate", "outcome", "studyInstanceUid", "instances", "reason");

    public enum Result implements Labelled {
        FETCHED,
        NOT_FOUND,
        AMBIGUOUS,
        FAILED;

        @Override
        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', ' ');
        }
    }

    public record Outcome(
            StudyList.Wanted wanted, Result result, List<String> studyUids, int instances, String reason) {}

    /** May throw to stop the run. */
    public interface Listener {
        void finished(Outcome outcome, int done, int total) throws IOException;
    }

    private interface Attempt<T> {
        T make() throws IOException;
    }

    public ListPull {
        if (!(perMinute > 0) || retries < 0) {
            throw new IllegalArgumentException("the rate must be above 0, and the retries cannot be negative");
        }
    }

    /** The report is written whatever ends the run. */
    public List<Outcome> run(List<StudyList.Wanted> list, Listener listener) throws IOException, InterruptedException {
        Files.createDirectories(requireNonNull(report.toAbsolutePath().getParent()));
        var journal = new Journal(report.resolveSibling("." + Folders.nameOf(report) + ".journal"), fetcher.target());
        List<Outcome> outcomes = new ArrayList<>();
        try {
            for (StudyList.Wanted wanted : list) {
                Outcome outcome = outcomeOf(wanted, journal);
                outcomes.add(outcome);
                listener.finished(outcome, outcomes.size(), list.size());
                if (outcome.result == Result.FAILED) {
                    // An archive that is away would cost every other row its retries too.
                    archive.echo();
                }
            }
            return outcomes;
        } finally {
            write(outcomes, list.subList(outcomes.size(), list.size()));
        }
    }

    /** As "48 fetched, 2 not found". */
    public static String summaryOf(List<Outcome> outcomes) {
        Map<Result, Long> counts =
                outcomes.stream().collect(Collectors.groupingBy(Outcome::result, TreeMap::new, Collectors.counting()));
        return Phrases.joined(
                counts.entrySet(),
                ", ",
                count -> count.getValue() + " " + count.getKey().label());
    }

    private Outcome outcomeOf(StudyList.Wanted wanted, Journal journal) throws InterruptedException {
        List<String> uids = List.of();
        try {
            Optional<String> fault = RowQuery.faultOf(wanted);
            if (fault.isPresent()) {
                return new Outcome(wanted, Result.NOT_FOUND, uids, 0, fault.get());
            }
            var query = new RowQuery(wanted, modality);
            List<DataSet> studies = retried(() -> query.studiesIn(archive));
            uids = studies.stream()
                    .map(study -> study.text(Tag.STUDY_INSTANCE_UID))
                    .toList();
            if (studies.isEmpty()) {
                return new Outcome(wanted, Result.NOT_FOUND, uids, 0, "");
            }
            Optional<String> doubt = query.doubtAbout(studies);
            if (doubt.isPresent()) {
                return new Outcome(wanted, Result.AMBIGUOUS, uids, 0, doubt.get());
            }
            int instances = 0;
            for (DataSet study : studies) {
                instances += fetchOnce(study, journal);
            }
            return new Outcome(wanted, Result.FETCHED, uids, instances, "");
        } catch (IOException e) {
            return new Outcome(wanted, Result.FAILED, uids, 0, Causes.describe(e));
        }
    }

    private int fetchOnce(DataSet study, Journal journal) throws IOException, InterruptedException {
        String uid = study.text(Tag.STUDY_INSTANCE_UID);
        Integer before = journal.instancesOf(uid);
        if (before != null && fetcher.holds(uid, before)) {
            return before;
        }
        journal.awaitTurn(Duration.ofMillis((long) (60_000 / perMinute)));
        int count = retried(() -> fetcher.fetchWhole(study));
        journal.enter(uid, count);
        return count;
    }

    private <T> T retried(Attempt<T> attempt) throws IOException, InterruptedException {
        for (int failures = 0; ; failures++) {
            try {
                return attempt.make();
            } catch (IOException e) {
                if (failures == retries || e instanceof IncompleteAnswerException) {
                    throw e;
                }
                Thread.sleep(FIRST_PAUSE.toMillis() << Math.min(failures, 5));
            }
        }
    }

    private void write(List<Outcome> outcomes, List<StudyList.Wanted> left) throws IOException {
        WholeFile.write(report, out -> {
            var csv = new CsvWriter(out, COLUMNS);
            Stream<Outcome> untried = left.stream()
                    .map(wanted -> new Outcome(
                            wanted, Result.FAILED, List.of(), 0, "the run ended before this row; run it again"));
            for (Outcome outcome : Stream.concat(outcomes.stream(), untried).toList()) {
                StudyList.Wanted wanted = outcome.wanted;
                String uids = outcome.studyUids.isEmpty() ? wanted.studyUid() : String.join(" ", outcome.studyUids);
                csv.row(List.of(
                        wanted.row(),
                        wanted.accession(),
                        wanted.patientId(),
                        wanted.date(),
                        outcome.result.label(),
                        uids,
                        outcome.instances,
                        outcome.reason));
            }
            csv.flush();
        });
    }
}
