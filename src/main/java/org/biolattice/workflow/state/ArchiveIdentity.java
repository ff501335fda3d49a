package org.biolattice.workflow.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.biolattice.archive.Durable;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.Uids;
import org.biolattice.files.WholeFile;
import org.biolattice.workflow.setup.NodeSettings;

/**
 * One ID in both the data folder and the database. Without it, a share that is not mounted would pass for an archive whose
 * studies have all been deleted.
 */
@Singleton
public class ArchiveIdentity {
    private static final String FILE_NAME = "archive-id";

    private final FileStore store;
    private final Database database;
    private final Path file;
    private final boolean shared;
    private volatile String id = "";
    private long lastBeat = -1;

    ArchiveIdentity(FileStore store, Database database, NodeSettings settings) {
        this.store = store;
        this.database = database;
        file = settings.dataDir().resolve(FILE_NAME);
        shared = settings.operations().shared();
    }

    public static boolean isEstablishedIn(Path dataDir) {
        return Files.isRegularFile(dataDir.resolve(FILE_NAME));
    }

    /** Until the database can be asked. */
    public synchronized void trustFolder() throws IOException {
        id = inFolder().orElse("");
    }

    /** Gives the ID to whichever side lacks it. Throws if the two are of different archives. */
    public synchronized void establish() throws IOException {
        id = database.change(entities -> {
            Optional<String> inFolder = inFolder();
            Optional<String> inDatabase = inDatabase(entities);
            if (inFolder.isPresent() && inFolder.equals(inDatabase)) {
                return inFolder.get();
            }
            List<String> indexed = new StudyIndex(entities).studyKeys();
            if (!indexed.isEmpty()
                    && ((inFolder.isPresent() && inDatabase.isPresent())
                            || indexed.stream().noneMatch(store::holds))) {
                throw new IOException(
                        "the database indexes %d studies of another archive than the one in %s; mount the right data folder, or give this one an empty database"
                                .formatted(indexed.size(), file.getParent()));
            }
            String agreed =
                    inFolder.orElseGet(() -> indexed.isEmpty() ? Uids.random() : inDatabase.orElseGet(Uids::random));
            WholeFile.write(file, out -> out.write((agreed + "\n").getBytes(UTF_8)));
            Durable.sync(requireNonNull(file.toAbsolutePath().getParent()));
            entities.createNativeQuery("delete from archive_identity").executeUpdate();
            entities.createNativeQuery("insert into archive_identity values (?1, 0)")
                    .setParameter(1, agreed)
                    .executeUpdate();
            return agreed;
        });
        database.sync();
    }

    /** False once the folder has been unmounted or exchanged under the running node. It does not ask the database. */
    public boolean isFolderPresent() {
        try {
            return inFolder().equals(Optional.of(id));
        } catch (IOException e) {
            return false;
        }
    }

    public void requireFolder() throws IOException {
        if (!isFolderPresent()) {
            throw new IOException(file + " is missing or has changed; is the data folder still mounted?");
        }
    }

    /** Whether the database has lost entries since the last call, as in a restore. H2 cannot be restored while it is open. */
    public synchronized boolean wentBack() throws IOException {
        requireFolder();
        if (!database.read(ArchiveIdentity::inDatabase).equals(Optional.of(id))) {
            establish();
            return true;
        }
        if (!shared) {
            return false;
        }
        // A count would not do: after one restore, a backup from before it may hold a higher one.
        long written = lastBeat;
        long found = database.read(entities -> ((Number) entities.createNativeQuery("select beat from archive_identity")
                        .getSingleResult())
                .longValue());
        long beat = Math.max(found + 1, System.currentTimeMillis());
        // The new beat must not cover up a restore since the old one was read.
        int updated = database.read(entities -> entities.createNativeQuery(
                        "update archive_identity set beat = greatest(beat, ?1) where beat >= ?2")
                .setParameter(1, beat)
                .setParameter(2, found)
                .executeUpdate());
        lastBeat = beat;
        return found < written || updated == 0;
    }

    private Optional<String> inFolder() throws IOException {
        try {
            return Optional.of(Files.readString(file).strip()).filter(text -> !text.isEmpty());
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
    }

    private static Optional<String> inDatabase(EntityManager entities) {
        return Optional.ofNullable((String)
                entities.createNativeQuery("select id from archive_identity").getSingleResultOrNull());
    }
}
