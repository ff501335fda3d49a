package org.biolattice.workflow.keeping;

import static java.util.Objects.requireNonNull;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.biolattice.archive.Claim;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.FileScan;
import org.biolattice.text.Causes;
import org.biolattice.workflow.monitoring.Damage;
import org.biolattice.workflow.receiving.Handover;
import org.biolattice.workflow.receiving.Trigger;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.Claims;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.StudyEvent;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.StudyState;
import org.jboss.logging.Logger;

/** Takes over the studies whose claims nobody holds: after a crash, or because a repair was asked for. */
@Singleton
public class Recovery {
    private static final Logger LOG = Logger.getLogger(Recovery.class);
    private static final int MOST_TRIES = 5;
    private static final Duration SWEEP = Duration.ofSeconds(10);
    /** More studies than this without images, if they are also the most, mean a disk that is away or a restore under way. */
    private static final int FEW = 10;

    private final Map<Claim, Integer> tries = new HashMap<>();
    private final FileStore store;
    private final Database database;
    private final Claims claims;
    private final Handover handover;
    private final StudyRepair repair;
    private final Deletion deletion;
    private final Damage damage;
    private final NodeSettings settings;

    Recovery(
            FileStore store,
            Database database,
            Claims claims,
            Handover handover,
            StudyRepair repair,
            Deletion deletion,
            Damage damage,
            NodeSettings settings) {
        this.store = store;
        this.database = database;
        this.claims = claims;
        this.handover = handover;
        this.repair = repair;
        this.deletion = deletion;
        this.damage = damage;
        this.settings = settings;
    }

    /** Interrupted receptions go first. It returns after a few seconds, so that a long rebuild does not keep the next ones waiting. */
    void sweep(BooleanSupplier stopping) throws IOException {
        long end = System.nanoTime() + SWEEP.toNanos();
        for (Claim claim : claims.abandoned().stream()
                .sorted(Comparator.comparing(Claim::purpose))
                .toList()) {
            if (stopping.getAsBoolean() || System.nanoTime() > end) {
                return;
            }
            recover(claim, false);
        }
    }

    /** For a node that starts: until a killed reception is indexed, a query would give part of its study as the whole. */
    void indexInterruptedReceptions() throws IOException {
        for (Claim claim : store.claims().all()) {
            if (claim.purpose() == Claim.Purpose.RECEIVING) {
                try (FileScan study = store.scan(claim.studyKey())) {
                    if (!study.files().isEmpty()) {
                        handover.tryToIndex(claim.studyKey(), study.files(), Trigger.ofAll(study.files()));
                    }
                } catch (IOException | RuntimeException | OutOfMemoryError e) {
                    LOG.warnf("Study %s will be recovered later: %s", claim.studyKey(), Causes.describe(e));
                }
            }
        }
    }

    /** For a person who waits: it tries once, and also removes what is left of any number of lost studies. */
    void repairNow(String studyKey) throws IOException {
        store.claims().askForRebuild(List.of(studyKey));
        for (Claim claim : claims.abandoned()) {
            if (claim.studyKey().equals(studyKey)) {
                recover(claim, true);
            }
        }
    }

    /** One study that fails, even for want of memory, holds up no other. */
    private synchronized void recover(Claim found, boolean byHand) throws IOException {
        String studyKey = found.studyKey();
        if (!Files.exists(found.file()) || Files.exists(store.deletionMark(studyKey))) {
            return;
        }
        // An outage is no fault of the study's, so it must not use up its tries.
        database.read(entities -> new StudyIndex(entities).isEmpty());
        Claim claim = store.claims().takeUp(found);
        boolean lastTry = byHand || requireNonNull(tries.merge(claim, 1, Integer::sum)) >= MOST_TRIES;
        try (FileScan study = store.scan(studyKey)) {
            // A read may fail in passing, and a file that stays damaged must not hold up its study for ever.
            if (!lastTry
                    && study.unreadable().stream()
                            .anyMatch(file -> file.path().toFile().length() > 0)) {
                return;
            }
            if (claim.purpose() == Claim.Purpose.RECEIVING && !study.files().isEmpty()) {
                LOG.infof(
                        "Study %s: recovering %d instances from an interrupted reception",
                        studyKey, study.files().size());
                handover.settle(claim, study.files(), Trigger.ofAll(study.files()), settings.quietPeriod());
            }
            if (store.holds(studyKey)) {
                repair.repair(studyKey, study);
            }
            claim.release();
            if (store.instanceKeys(studyKey).isEmpty() && (byHand || !seemsMostlyAway())) {
                deletion.removeRemains(studyKey);
            }
            damage.mended(studyKey);
            tries.remove(claim);
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            if (lastTry && store.freeBytes() >= settings.operations().leastFreeBytes()) {
                setAside(claim, Causes.describe(e));
            } else if (tries.getOrDefault(claim, 1) == 1) {
                LOG.warnf("Study %s will be recovered later: %s", studyKey, Causes.describe(e));
            }
        }
    }

    /** Its files stay, and the next comparison tries again. Without its claim it can be deleted. */
    private void setAside(Claim claim, String cause) throws IOException {
        database.write(entities -> Optional.ofNullable(entities.find(StudyProgress.class, claim.studyKey()))
                .filter(progress -> !progress.state().isFinal())
                .ifPresent(progress ->
                        progress.enter(StudyEvent.FAIL, StudyState.FAILED, "it cannot be indexed: " + cause)));
        LOG.errorf("Study %s cannot be indexed, and is set aside: %s", claim.studyKey(), cause);
        damage.found(claim.studyKey());
        tries.remove(claim);
        claim.release();
    }

    boolean seemsMostlyAway() throws IOException {
        List<String> withResults = store.resultKeys();
        long lost = withResults.stream().filter(key -> !store.holds(key)).count();
        return lost > FEW && 2 * lost > withResults.size();
    }
}
