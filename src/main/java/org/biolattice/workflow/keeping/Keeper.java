package org.biolattice.workflow.keeping;

import static java.util.Objects.requireNonNull;

import io.quarkus.arc.Unremovable;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.FileScan;
import org.biolattice.text.Causes;
import org.biolattice.workflow.monitoring.Damage;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.ArchiveIdentity;
import org.biolattice.workflow.state.Claims;
import org.biolattice.workflow.state.Database;
import org.jboss.logging.Logger;

/**
 * Keeps files and index in step. It compares every study at each start, after the database was away or went back, and
 * every few hours, and has those that differ repaired.
 */
@Singleton
@Unremovable
public class Keeper {
    private static final Logger LOG = Logger.getLogger(Keeper.class);
    private static final Duration INTERVAL = Duration.ofHours(6);

    private final FileStore store;
    private final Database database;
    private final ArchiveIdentity identity;
    private final Claims claims;
    private final Upgrade upgrade;
    private final StudyComparison comparison;
    private final Recovery recovery;
    private final Deletion deletion;
    private final Damage damage;
    private final VerificationRequests requests;
    private final AtomicBoolean inDoubt = new AtomicBoolean(true);
    private long comparedNanos = System.nanoTime();

    Keeper(
            FileStore store,
            Database database,
            ArchiveIdentity identity,
            Claims claims,
            Upgrade upgrade,
            StudyComparison comparison,
            Recovery recovery,
            Deletion deletion,
            Damage damage,
            NodeSettings settings) {
        this.store = store;
        this.database = database;
        this.identity = identity;
        this.claims = claims;
        this.upgrade = upgrade;
        this.comparison = comparison;
        this.recovery = recovery;
        this.deletion = deletion;
        this.damage = damage;
        requests = new VerificationRequests(settings.dataDir());
    }

    /** Runs before anything is received or indexed. */
    public void prepare() throws IOException {
        upgrade.requireItsDatabase();
        identity.establish();
        requests.open();
        store.recoverInboxes();
        deletion.finishInterrupted(claims.isAlone());
        upgrade.run();
        int studies = database.read(entities -> new StudyIndex(entities).isEmpty())
                ? store.studyKeys().size()
                : 0;
        if (studies > 0) {
            LOG.infof(
                    "The index is empty, so it is being rebuilt from the files of %d %s",
                    studies, studies == 1 ? "study" : "studies");
        }
    }

    /** Instead of {@link #prepare}, while the database is away. */
    public void prepareFolder() throws IOException {
        identity.trustFolder();
    }

    /** Runs after {@link #prepare}, and before the first query is answered. */
    public void indexInterruptedReceptions() throws IOException {
        recovery.indexInterruptedReceptions();
    }

    /** For every second or two. After an outage, the database that answers may be a replica that lags. */
    public void watchDatabase() throws IOException {
        boolean trusted = false;
        try {
            trusted = !identity.wentBack();
            if (!trusted) {
                LOG.warn("The database has gone back in time, so the index is being compared with the files");
            }
        } finally {
            inDoubt.compareAndSet(false, !trusted);
        }
    }

    /** Repairs the studies that ask for it. */
    public void recover(BooleanSupplier stopping) throws IOException {
        identity.requireFolder();
        recovery.sweep(stopping);
    }

    /** For one thread to call, now and then. */
    public void compareIfDue(BooleanSupplier stopping) throws IOException {
        if (!inDoubt.getAndSet(false) && System.nanoTime() - comparedNanos < INTERVAL.toNanos()) {
            return;
        }
        boolean whole = false;
        try {
            identity.requireFolder();
            boolean away = recovery.seemsMostlyAway();
            if (away) {
                LOG.error(
                        "Most studies have results but no images. If archive/ is not to come back, run verify --repair");
            }
            Set<String> indexed = Set.copyOf(
                    database.read(entities -> entities.createQuery("select studyId from StudyProgress", String.class)
                            .getResultList()));
            Set<String> held = claims.heldStudies();
            Map<Boolean, List<String>> unindexed = allKeys().stream()
                    .collect(Collectors.partitioningBy(
                            key -> store.holds(key) && !indexed.contains(key) && !held.contains(key)));
            store.claims().askForRebuild(requireNonNull(unindexed.get(true)));
            for (String studyKey : requireNonNull(unindexed.get(false))) {
                if (!stopping.getAsBoolean()) {
                    compare(studyKey, away);
                }
            }
            comparedNanos = System.nanoTime();
            whole = true;
        } finally {
            inDoubt.compareAndSet(false, !whole);
        }
    }

    public void answerRequests() throws IOException {
        requests.answer(this::verify);
    }

    /** Compares every study, and parses every instance. */
    public Verification verify(boolean repair, FileScan.Progress progress) throws IOException {
        identity.requireFolder();
        Set<String> studyKeys = allKeys();
        List<Difference> repaired = new ArrayList<>();
        List<Difference> left = new ArrayList<>();
        int done = 0;
        int inTransit = 0;
        for (String studyKey : studyKeys) {
            Optional<List<Difference>> compared = atRest(studyKey, true);
            inTransit += compared.isEmpty() ? 1 : 0;
            List<Difference> before = compared.orElse(List.of());
            List<Difference> after = before;
            if (repair && before.stream().anyMatch(Difference::isRepairable)) {
                recovery.repairNow(studyKey);
                after = comparison.differences(studyKey, true);
            }
            before.stream().filter(Predicate.not(after::contains)).forEach(repaired::add);
            left.addAll(after);
            note(studyKey, !after.isEmpty());
            progress.update(++done, studyKeys.size());
        }
        return new Verification(studyKeys.size(), inTransit, repaired, left);
    }

    private void compare(String studyKey, boolean mostlyAway) throws IOException {

        Optional<List<Difference>> compared = atRest(studyKey, false);
        List<Difference> differences = compared.orElse(List.of());
        boolean away = mostlyAway && !store.holds(studyKey);
        if (!away) {
            differences.stream()
                    .limit(3)
                    .forEach(difference -> LOG.warnf("Study %s: %s", studyKey, difference.detail()));
        }
        // Whoever holds a claim may have relied on entries that are gone, so that study is repaired in any case.
        if (!away && (compared.isEmpty() || differences.stream().anyMatch(Difference::isRepairable))) {
            store.claims().askForRebuild(List.of(studyKey));
        }
        note(studyKey, away || !differences.stream().allMatch(Difference::isRepairable));
    }

    /** Empty for a study that is being changed. A difference counts only if a second look finds it too. */
    private Optional<List<Difference>> atRest(String studyKey, boolean readsFiles) throws IOException {
        try {
            List<Difference> found = new ArrayList<>(comparison.differences(studyKey, readsFiles));
            if (found.isEmpty()) {
                return Optional.of(found);
            }
            if (claims.heldStudies().contains(studyKey) || Files.exists(store.deletionMark(studyKey))) {
                return Optional.empty();
            }
            found.retainAll(comparison.differences(studyKey, readsFiles));
            return Optional.of(found);
        } catch (IOException | UncheckedIOException | OutOfMemoryError e) {
            return Optional.of(List.of(new Difference(studyKey, Difference.Kind.UNREADABLE, Causes.describe(e))));
        }
    }

    private void note(String studyKey, boolean damaged) {
        if (damaged) {
            damage.found(studyKey);
        } else {
            damage.mended(studyKey);
        }
    }

    private Set<String> allKeys() throws IOException {
        Set<String> keys = new TreeSet<>(store.studyKeys());
        keys.addAll(database.read(entities -> new StudyIndex(entities).studyKeys()));
        keys.addAll(store.resultKeys());
        return keys;
    }
}
