package org.biolattice.workflow.state;

import static java.util.Objects.requireNonNull;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.biolattice.archive.Claim;
import org.biolattice.archive.FileStore;
import org.biolattice.workflow.setup.Duty;
import org.biolattice.workflow.setup.NodeSettings;

/** The claims that this process holds, and those that nobody seems to hold. */
@Singleton
public class Claims {
    /** A holder touches its claims every second or two. */
    private static final Duration SILENCE = Duration.ofSeconds(15);

    /** Silence is timed by our own clock, so it does not matter how machines' clocks differ. */
    private record Sighting(FileTime touched, long sinceNanos) {}

    private final FileStore store;
    private final boolean shared;
    private final Set<Claim> held = ConcurrentHashMap.newKeySet();
    private final Map<Claim, Sighting> sightings = new HashMap<>();

    private final ArchiveIdentity identity;

    Claims(FileStore store, ArchiveIdentity identity, NodeSettings settings, Duty duty) {
        this.store = store;
        this.identity = identity;
        shared = settings.operations().shared() && duty == Duty.SERVING;
    }

    /** Whether no other process can be using the data folder. */
    public boolean isAlone() {
        return !shared;
    }

    /** Those whose files a live process may be changing. */
    public Set<String> heldStudies() throws IOException {
        return store.claims().all().stream()
                .filter(claim -> claim.purpose() != Claim.Purpose.REBUILD && (shared || held.contains(claim)))
                .map(Claim::studyKey)
                .collect(Collectors.toSet());
    }

    /** Changes a study's files. */
    public interface Change<T> {
        T apply() throws IOException;
    }

    /** For receiving the study's instances. */
    public Claim take(String studyKey) throws IOException {
        return hold(store.claims().newClaim(studyKey, Claim.Purpose.RECEIVING));
    }

    /** For the node's own files. A change that fails leaves its claim behind. */
    public <T> T whileWriting(String studyKey, Change<T> change) throws IOException {
        Claim claim = hold(store.claims().newClaim(studyKey, Claim.Purpose.WRITING));
        try {
            T outcome = change.apply();
            release(claim);
            return outcome;
        } finally {
            letGo(claim);
        }
    }

    private Claim hold(Claim claim) throws IOException {
        identity.requireFolder();
        held.add(claim);
        try {
            store.claims().stake(claim);
            // A deletion marks first and then looks for claims, so one of the two always sees the other.
            if (Files.exists(store.deletionMark(claim.studyKey()))) {
                release(claim);
                throw new IOException("the study is being deleted");
            }
            return claim;
        } catch (IOException e) {
            letGo(claim);
            throw e;
        }
    }

    /** The claim stays, for recovery to find. */
    public void letGo(Claim claim) {
        held.remove(claim);
    }

    public synchronized void release(Claim claim) throws IOException {
        claim.release();
        letGo(claim);
    }

    /** Shows other processes that our claims are held. One that they took for abandoned is staked again. */
    public synchronized void showLife() throws IOException {
        for (Claim claim : shared ? held : Set.<Claim>of()) {
            if (Files.exists(claim.file())) {
                Files.setLastModifiedTime(claim.file(), FileTime.fromMillis(System.currentTimeMillis()));
            } else {
                store.claims().stake(claim);
            }
        }
    }

    public synchronized List<Claim> abandoned() throws IOException {
        List<Claim> all = store.claims().all();
        sightings.keySet().retainAll(Set.copyOf(all));
        List<Claim> abandoned = new ArrayList<>();
        for (Claim claim : all) {
            // A holder releases its claim before it lets go of it, so one that still exists has been abandoned.
            if (!held.contains(claim)
                    && Files.exists(claim.file())
                    && (!shared || claim.purpose() == Claim.Purpose.REBUILD || isSilent(claim))) {
                abandoned.add(claim);
            }
        }
        return abandoned;
    }

    private boolean isSilent(Claim claim) throws IOException {
        try {
            // Opening a file makes a network file system ask its server, and not its cache.
            Files.newInputStream(claim.file()).close();
            var now = new Sighting(Files.getLastModifiedTime(claim.file()), System.nanoTime());
            Sighting first = requireNonNull(sightings.merge(
                    claim, now, (before, latest) -> before.touched().equals(latest.touched()) ? before : latest));
            return now.sinceNanos() - first.sinceNanos() > SILENCE.toNanos();
        } catch (NoSuchFileException released) {
            return false;
        }
    }
}
