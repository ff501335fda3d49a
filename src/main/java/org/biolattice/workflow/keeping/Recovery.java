package org.biolattice.workflow.keeping;

import static java.util.Objects.requireNonNull;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.Causes;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.workflow.analysing.Revisions;
import org.biolattice.workflow.receiving.Handover;
import org.biolattice.workflow.receiving.Trigger;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.Choice;
import org.biolattice.workflow.state.Claims;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Queues;
import org.biolattice.workflow.state.RevisionNote;
import org.biolattice.workflow.state.StudyProgress;
import org.jboss.logging.Logger;

/** Brings the database into line with the files, after a crash or the loss of the index. */
@Singleton
public class Recovery {
    private static final Logger LOG = Logger.getLogger(Recovery.class);

    private static final int MOST_TRIES = 5;

    private final Map<FileStore.Claim, Integer> tries = new HashMap<>();
    private final FileStore store;
    private final Database database;
    private final Claims claims;
    private final Handover handover;
    private final Revisions revisions;
    private final Queues queues;
    private final NodeSettings settings;

    Recovery(
            FileStore store,
            Database database,
            Claims claims,
            Handover handover,
            Revisions revisions,
            Queues queues,
            NodeSettings settings) {
        this.store = store;
        this.database = database;
        this.claims = claims;
        this.handover = handover;
        this.revisions = revisions;
        this.queues = queues;
        this.settings = settings;
    }

    /** Runs before anything is received or indexed. */
    public void prepare() throws IOException {
        Path described = settings.dataDir().resolve(".revisions-described");
        if (!Files.exists(described)) {
            if (settings.operations().shared()
                    && Files.exists(settings.dataDir().resolve("index.mv.db"))) {
                throw new IOException(
                        "this data folder's results are known only to its H2 index; start it once without database-url, and then move to PostgreSQL");
            }
            revisions.describeOlder();
            Files.write(described, new byte[0]);
        }
        int studies = database.read(entities -> new StudyIndex(entities).isEmpty()) ? store.claimAllForRebuild() : 0;
        if (studies > 0) {
            LOG.infof("The index is empty, so it is being rebuilt from the files of %d studies", studies);
        }
    }

    /** Indexes the studies whose claims nobody holds. A long rebuild stops when it is told to. */
    public void sweep(BooleanSupplier stopping) throws IOException {
        for (FileStore.Claim claim : claims.abandoned()) {
            // A receiver that knows no destinations could not restore a study's deliveries.
            boolean forOthers = claim.purpose() != FileStore.Purpose.RECEIVING
                    && settings.destinations().isEmpty()
                    && !settings.operations().role().analyses();
            if (forOthers
                    || stopping.getAsBoolean()
                    || !Files.exists(claim.file())
                    || Files.exists(store.deletionMark(claim.studyKey()))) {
                continue;
            }
            try (FileScan study = store.scan(claim.studyKey())) {
                // A read may fail in passing, and a file that stays damaged must not hold up its study for ever.
                if (!study.unreadable().isEmpty() && requireNonNull(tries.merge(claim, 1, Integer::sum)) < MOST_TRIES) {
                    continue;
                }
                tries.remove(claim);
                if (study.files().isEmpty()) {
                    claim.release();
                } else if (claim.purpose() != FileStore.Purpose.RECEIVING) {
                    rebuild(claim, study.files());
                } else {
                    LOG.infof(
                            "Study %s: recovering %d instances from an interrupted reception",
                            claim.studyKey(), study.files().size());
                    handover.settle(claim, study.files(), Trigger.ofAll(study.files()), settings.quietPeriod());
                }
            } catch (IOException | RuntimeException e) {
                LOG.warnf("Study %s will be recovered later: %s", claim.studyKey(), Causes.describe(e));
            }
        }
    }

    /** A study is analysed again only if its latest revision did not see all its instances. */
    private void rebuild(FileStore.Claim claim, List<DicomFile> files) throws IOException {
        String studyKey = claim.studyKey();
        Instant received = Instant.ofEpochMilli(files.stream()
                .mapToLong(file -> file.path().toFile().lastModified())
                .max()
                .orElseThrow());
        database.write(entities -> Handover.index(entities, studyKey, files, Trigger.ofAll(files), received));
        Optional<RevisionNote> latest = RevisionNote.read(
                store.resultFolder(studyKey, revisions.adoptFolders(studyKey).size()));
        long instances = RevisionNote.countInstances(files);
        database.write(entities -> {
            StudyProgress progress = entities.find(StudyProgress.class, studyKey);
            latest.filter(note -> note.chosenAtMillis() > progress.chosenAt().toEpochMilli())
                    .ifPresent(note ->
                            progress.choose(Choice.decode(note.choice()), Instant.ofEpochMilli(note.chosenAtMillis())));
            if (latest.isPresent() && latest.get().instances() == instances) {
                // A study that is waiting for a job of its own keeps it.
                if (!progress.hasHadJob()) {
                    progress.enter(latest.get().outcome(), latest.get().reason());
                }
            } else if (instances > 0) {
                queues.analyseNow(entities.find(StudyProgress.class, studyKey));
            }
        });
        database.sync();
        claim.release();
    }
}
