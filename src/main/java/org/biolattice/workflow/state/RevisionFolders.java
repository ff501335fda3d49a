package org.biolattice.workflow.state;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.biolattice.archive.Durable;
import org.biolattice.archive.FileStore;
import org.biolattice.files.Folders;

/**
 * A study's revisions on disk. Each is a folder named by its number. One that was set aside has more in its name, and its
 * number is never used again.
 */
public record RevisionFolders(FileStore store, String studyKey) {
    private static final Pattern NAME = Pattern.compile("([1-9]\\d{0,8})(-.*)?");
    private static final String WITHHELD = "withheld";

    /** A revision that names another patient than its study does now, and the destinations that were sent it. */
    public record Withheld(int number, List<String> destinations) {}

    public Path of(int number) {
        return store.resultFolder(studyKey, number);
    }

    /** Ascending, without those that were set aside. */
    public List<Integer> numbers() throws IOException {
        return names().stream()
                .filter(name -> name.group(2) == null)
                .map(RevisionFolders::numberIn)
                .sorted()
                .toList();
    }

    /** With those that were set aside; 0 if there is none. */
    public int highest() throws IOException {
        return names().stream().mapToInt(RevisionFolders::numberIn).max().orElse(0);
    }

    public boolean hasSetAside() throws IOException {
        return names().stream().anyMatch(name -> name.group(2) != null);
    }

    /** Empty if there is no revision, or the last one was set aside. */
    public Optional<RevisionNote> latestNote() throws IOException {
        return RevisionNote.read(of(highest()));
    }

    public void setAsideAsDamaged(int number) throws IOException {
        setAside(number, "damaged");
    }

    public void withhold(int number) throws IOException {
        setAside(number, WITHHELD);
    }

    /** Takes a file out of the archive, where it would be served, and keeps it until the study is deleted. */
    public void setAside(Path archived) throws IOException {
        Path folder = Files.createDirectories(store.createResultsOf(studyKey).resolve("set-aside"));
        Files.move(archived, folder.resolve(Folders.nameOf(archived)), StandardCopyOption.REPLACE_EXISTING);
    }

    public List<Withheld> withheld() throws IOException {
        List<Withheld> found = new ArrayList<>();
        for (Matcher name : names()) {
            Path folder = store.resultsOf(studyKey).resolve(name.group());
            if (name.group().contains(WITHHELD)) {
                found.add(new Withheld(
                        numberIn(name),
                        RevisionNote.read(folder)
                                .map(RevisionNote::destinations)
                                .orElse(List.of())));
            }
        }
        return found;
    }

    /** The archive's keys of the DICOM results of every withheld revision. */
    public Set<String> withheldObjects() throws IOException {
        Set<String> keys = new TreeSet<>();
        for (Matcher name : names()) {
            if (name.group().contains(WITHHELD)) {
                RevisionNote.read(store.resultsOf(studyKey).resolve(name.group()))
                        .ifPresent(note -> keys.addAll(note.objects().values()));
            }
        }
        return keys;
    }

    private void setAside(int number, String why) throws IOException {
        Path parent = store.createResultsOf(studyKey);
        Path aside = parent.resolve(number + "-" + why + "-" + System.currentTimeMillis());
        if (Files.exists(of(number))) {
            Files.move(of(number), aside, StandardCopyOption.ATOMIC_MOVE);
        } else {
            Files.createDirectories(aside);
        }
        Durable.sync(parent);
    }

    private List<Matcher> names() throws IOException {
        return Folders.list(store.resultsOf(studyKey)).stream()
                .map(Folders::nameOf)
                .map(NAME::matcher)
                .filter(Matcher::matches)
                .toList();
    }

    private static int numberIn(Matcher name) {
        return Integer.parseInt(name.group(1));
    }
}
