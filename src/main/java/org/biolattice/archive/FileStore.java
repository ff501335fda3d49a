package org.biolattice.archive;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Uids;
import org.biolattice.files.Folders;

/**
 * Instances on disk, as {@code archive/<study>/<series>/<instance>.dcm}. One SOP Instance UID in two series is two
 * files, and an instance that is sent again replaces itself.
 */
public final class FileStore {

    /** No sender takes this long over one object, so another process is no longer writing it. */
    public static final Duration LEFTOVER_AGE = Duration.ofHours(6);

    static final String KEY = "x?[0-9][0-9.]*";

    private final Path root;
    private final Path archive;
    private final Path partial;
    private final ClaimFiles claims;
    private final Path deletions;
    private final Path inboxes;

    /** For a process that has the folder to itself. */
    public FileStore(Path dataDir) throws IOException {
        this(dataDir, Duration.ZERO);
    }

    /** Discards half-received objects that have lain untouched for so long; none of them was acknowledged. */
    public FileStore(Path dataDir, Duration leftoverAge) throws IOException {
        root = dataDir.toAbsolutePath();
        archive = Files.createDirectories(root.resolve("archive"));
        partial = Files.createDirectories(root.resolve("partial"));
        claims = new ClaimFiles(Files.createDirectories(root.resolve("receiving")));
        deletions = Files.createDirectories(root.resolve("deleting"));
        inboxes = Files.createDirectories(root.resolve("inbox"));
        Durable.sync(root);
        discardLeftovers(leftoverAge);
    }

    public void discardLeftovers(Duration age) throws IOException {
        for (Path leftover : Folders.list(partial)) {
            // A folder that was moved here keeps its old time, so its name says when that was.
            String begun = Folders.nameOf(leftover).replaceFirst("^(?:(\\d{1,18})_)?.*", "0$1");
            if (age.isZero()
                    || Math.max(Long.parseLong(begun), leftover.toFile().lastModified())
                            < System.currentTimeMillis() - age.toMillis()) {
                Folders.delete(leftover);
            }
        }
    }

    public long freeBytes() {
        return root.toFile().getUsableSpace();
    }

    /** Not even the database can write. Reception stops long before, so something else has filled the disk. */
    public boolean isFull() {
        return freeBytes() < 1 << 20;
    }

    public long totalBytes() {
        return root.toFile().getTotalSpace();
    }

    public List<String> studyKeys() throws IOException {
        return keysIn(archive);
    }

    /** The studies that have a folder of results. */
    public List<String> resultKeys() throws IOException {
        return keysIn(root.resolve("results"));
    }

    /** Of the study's files, by their names alone. */
    public Set<String> instanceKeys(String studyKey) throws IOException {
        Set<String> keys = new TreeSet<>();
        for (Path series : Folders.list(archive.resolve(studyKey))) {
            for (Path file : Files.isDirectory(series) ? Folders.list(series) : List.<Path>of()) {
                if (Folders.nameOf(file).matches(KEY + "dcm")) {
                    keys.add(studyKey + "/" + Folders.nameOf(series) + "/"
                            + Folders.nameOf(file).replace(".dcm", ""));
                }
            }
        }
        return keys;
    }

    private static List<String> keysIn(Path folder) throws IOException {
        return Folders.list(folder).stream()
                .map(Folders::nameOf)
                .filter(name -> name.matches(KEY))
                .toList();
    }

    public boolean holds(String studyKey) {
        return Files.exists(archive.resolve(studyKey));
    }

    /** The size of the study's instances and results. */
    public long bytesOf(String studyKey) throws IOException {
        long bytes = 0;
        for (Path folder : Stream.of(archive.resolve(studyKey), resultsOf(studyKey))
                .filter(Files::exists)
                .toList()) {
            try (Stream<Path> files = Files.walk(folder)) {
                bytes += files.filter(Files::isRegularFile)
                        .mapToLong(file -> file.toFile().length())
                        .sum();
            }
        }
        return bytes;
    }

    /** While this file exists the study takes no instances, and after a crash its deletion is finished. */
    public Path deletionMark(String studyKey) {
        return deletions.resolve(studyKey);
    }

    public List<Path> deletionMarks() throws IOException {
        return Folders.list(deletions).stream()
                .filter(mark -> Folders.nameOf(mark).matches(KEY))
                .toList();
    }

    /** Moves the study's instances and results out of the archive at once, and returns where to delete them. */
    public List<Path> discard(String studyKey) throws IOException {
        List<Path> discarded = new ArrayList<>();
        for (Path folder : Stream.of(archive.resolve(studyKey), resultsOf(studyKey))
                .filter(Files::exists)
                .toList()) {
            discarded.add(Files.move(folder, scratchFile(), StandardCopyOption.ATOMIC_MOVE));
            Durable.sync(Durable.parent(folder));
        }
        return discarded;
    }

    /** A UID as a file name. Anything but digits and dots is replaced by a digest, so no UID can leave its folder. */
    public static String nameOf(String uid) {
        return Uids.isWellFormed(uid) ? uid : "x" + Uids.derive(uid);
    }

    /** Where an instance lies within the archive; also its key in the index. */
    public static String keyOf(DataSet instance) {
        return IntStream.of(Tag.STUDY_INSTANCE_UID, Tag.SERIES_INSTANCE_UID, Tag.SOP_INSTANCE_UID)
                .mapToObj(tag -> nameOf(instance.text(tag)))
                .collect(Collectors.joining("/"));
    }

    public Path path(String key) {
        return archive.resolve(key + ".dcm");
    }

    /** The study's files as they lie on disk, whatever the index knows. */
    public FileScan scan(String studyKey) throws IOException {
        return FileScan.ofObjects(
                instanceKeys(studyKey).stream().map(this::path).toList());
    }

    /** A name for a file on the archive's disk. The caller deletes it; a restart does too. */
    public Path scratchFile() {
        return partial.resolve(System.currentTimeMillis() + "_" + UUID.randomUUID());
    }

    /** One that any process can name. The name begins with a time in milliseconds and an underscore. */
    public Path scratchFile(String name) {
        return partial.resolve(name);
    }

    /** Moves scratch files into the archive under these keys. Once this returns, they survive a power cut. */
    public void keepAll(Map<String, Path> files) throws IOException {
        Set<Path> folders = new HashSet<>();
        for (var file : files.entrySet()) {
            Path target = path(file.getKey());
            Durable.sync(file.getValue());
            folders.add(Files.createDirectories(Durable.parent(target)));
            Files.move(file.getValue(), target, StandardCopyOption.ATOMIC_MOVE);
        }
        for (Path folder : folders) {
            Durable.sync(folder);
            createSeriesFolder(folder);
        }
    }

    void createSeriesFolder(Path folder) throws IOException {
        Durable.createDirectories(folder, archive);
    }

    public ClaimFiles claims() {
        return claims;
    }

    public Inbox newInbox() {
        return new Inbox(this, inboxes);
    }

    /** For a node that starts, before anything is received. */
    public void recoverInboxes() throws IOException {
        Inbox.recover(this, inboxes);
    }

    /** The folder of one revision's JSON, picture and cubes. */
    public Path resultFolder(String studyKey, int revision) {
        return resultsOf(studyKey).resolve(String.valueOf(revision));
    }

    /** Makes a result folder and its files durable. */
    public void syncResults(Path folder) throws IOException {
        for (Path file : Folders.list(folder)) {
            Durable.sync(file);
        }
        Durable.sync(folder);
        Durable.createDirectories(folder, root);
    }

    /** Makes a scratch folder a revision's, whole and durably. It fails if another worker was first. */
    public void keepResults(Path scratch, String studyKey, int revision) throws IOException {
        syncResults(scratch);
        createResultsOf(studyKey);
        Durable.moveIntoPlace(scratch, resultFolder(studyKey, revision));
    }

    public Path createResultsOf(String studyKey) throws IOException {
        Durable.createDirectories(resultsOf(studyKey), root);
        return resultsOf(studyKey);
    }

    /** The folder of the study's revisions and notes. */
    public Path resultsOf(String studyKey) {
        return root.resolve("results").resolve(studyKey);
    }
}
