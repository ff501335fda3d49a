package org.biolattice.workflow;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.ZonedDateTime;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.biolattice.analysis.Analysis;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.report.Results;
import org.jspecify.annotations.Nullable;

/** Stores an analysis's results and queues them for delivery, unless they are the same as the latest. */
@Singleton
class Revisions {
    private final FileStore store;
    private final Database database;
    private final DeliveryJobs deliveries;
    private final Clock clock;

    Revisions(FileStore store, Database database, DeliveryJobs deliveries, Clock clock) {
        this.store = store;
        this.database = database;
        this.deliveries = deliveries;
        this.clock = clock;
    }

    /** Files come first and the commit last, so a crash leaves only files that the next attempt overwrites. */
    void publish(String studyKey, Analysis analysis) throws IOException {
        List<Revision> earlier = database.read(entities -> Revision.of(entities, studyKey));
        if (!earlier.isEmpty() && earlier.get(0).fingerprint().equals(analysis.fingerprint())) {
            return;
        }
        int number = earlier.size() + 1;
        // A return to an earlier result must still replace the latest in the PACS, so it needs UIDs of its own.
        boolean returning =
                earlier.stream().anyMatch(revision -> revision.fingerprint().equals(analysis.fingerprint()));
        var results = new Results(returning ? analysis.reissuedAs(number) : analysis);
        results.writeFiles(store.resultFolder(studyKey, number));
        store.syncResults(store.resultFolder(studyKey, number));
        Map<String, DicomFile> objects =
                archive(results.dicom(ZonedDateTime.now(clock), number, latestReport(earlier)));
        Map<String, String> keys = objects.entrySet().stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey,
                        object -> FileStore.keyOf(object.getValue().header())));
        var revision = new Revision(studyKey, number, analysis, keys, clock.instant());
        database.write(entities -> {
            new StudyIndex(entities).add(List.copyOf(objects.values()));
            entities.persist(revision);
            entities.find(StudyProgress.class, studyKey).adopt(number);
            deliveries.add(entities, revision, objects);
        });
    }

    private @Nullable DataSet latestReport(List<Revision> latestFirst) throws IOException {
        Optional<Path> report = latestFirst.stream()
                .map(revision -> revision.objects().get(Results.REPORT))
                .filter(Objects::nonNull)
                .map(store::path)
                .filter(Files::exists)
                .findFirst();
        return report.isPresent() ? DicomFile.open(report.get()).header() : null;
    }

    private Map<String, DicomFile> archive(List<Results.ResultObject> objects) throws IOException {
        Map<String, DicomFile> files = new LinkedHashMap<>();
        Set<Path> syncedFolders = new HashSet<>();
        for (Results.ResultObject object : objects) {
            try (FileStore.Spooled spooled = store.spool(out -> DicomFile.write(object.dataSet(), out))) {
                files.put(object.name(), spooled.keep(syncedFolders));
            }
        }
        return files;
    }
}
