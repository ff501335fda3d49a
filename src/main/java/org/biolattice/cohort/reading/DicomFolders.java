package org.biolattice.cohort.reading;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.StreamSupport;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.biolattice.files.Archives;
import org.biolattice.files.Folders;
import org.biolattice.text.Causes;
import org.biolattice.volume.formats.ImageFiles;

/** Finds which files are whose, from a few headers in each folder. Folders' names and depth do not matter. */
final class DicomFolders {
    /** A patient's folders, whose own files count and not their subfolders', and single files such as zips. */
    private final Map<String, Set<Path>> places = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    private final Map<Path, String> damaged = new LinkedHashMap<>();
    private final Set<Path> visited = new HashSet<>();
    private final Path root;
    private final Path out;

    private DicomFolders(Path root, Path out) {
        this.root = root;
        this.out = out;
    }

    /** The output folder may lie within the cohort, and is passed over. */
    static DicomFolders survey(Path root, Path out) throws IOException {
        var cohort = new DicomFolders(root, Files.exists(out) ? out.toRealPath() : out);
        if (Files.isDirectory(root)) {
            cohort.walk(root);
        } else {
            cohort.assign(List.of(root.toRealPath()));
        }
        return cohort;
    }

    Set<String> patientIds() {
        return places.keySet();
    }

    /** Places with nothing readable in them, by the folder above that is named for a patient, or else by their path. */
    Map<String, String> unreadable(Predicate<String> isPatientId) {
        Map<String, String> causes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        damaged.forEach((place, cause) -> causes.putIfAbsent(
                StreamSupport.stream(root.relativize(place).spliterator(), false)
                        .map(name -> name.toString().replaceFirst("(?i)\\.zip$", ""))
                        .filter(isPatientId.or(places::containsKey))
                        .findFirst()
                        .orElse(root.relativize(place).toString()),
                cause));
        return causes;
    }

    List<Path> filesOf(String patientId) throws IOException {
        List<Path> files = new ArrayList<>();
        for (Path place : places.getOrDefault(patientId, Set.of())) {
            files.addAll(
                    Files.isDirectory(place)
                            ? Folders.list(place).stream()
                                    .filter(Files::isRegularFile)
                                    .toList()
                            : List.of(place));
        }
        return files;
    }

    private void walk(Path folder) {
        try {
            Path real = folder.toRealPath();
            if (!visited.add(real) || (real.equals(out) && !folder.equals(root))) {
                return;
            }
            List<Path> files = new ArrayList<>();
            for (Path entry : Folders.list(folder)) {
                if (Files.isRegularFile(entry)
                        && !ImageFiles.NAME.matcher(Folders.nameOf(entry)).matches()) {
                    files.add(entry);
                } else if (Files.isDirectory(entry)) {
                    walk(entry);
                }
            }
            Optional<String> owner = soleOwner(files);
            if (owner.isPresent()) {
                add(owner.get(), folder);
            } else {
                assign(files);
            }
        } catch (IOException e) {
            damaged.put(folder, Causes.describe(e));
        }
    }

    /** A series' folder has one patient. If its first, middle and last images do not agree, every file is read. */
    private static Optional<String> soleOwner(List<Path> files) {
        Set<List<String>> owners = new HashSet<>();
        try {
            for (int i = 0; i <= 2 && !files.isEmpty(); i++) {
                // A licence or a file manager's notes may lie among the images.
                int at = i * (files.size() - 1) / 2;
                while (at >= 0 && at < files.size() && !DicomFile.looksLikeDicom(files.get(at))) {
                    if (Folders.nameOf(files.get(at)).matches("(?i).*\\.(zip|gz)") || Archives.isTar(files.get(at))) {
                        return Optional.empty();
                    }
                    at += i == 2 ? -1 : 1;
                }
                if (at < 0 || at == files.size()) {
                    return Optional.empty();
                }
                DicomFile file = DicomFile.open(files.get(at));
                owners.add(List.of(file.header().text(Tag.PATIENT_ID), file.seriesInstanceUid()));
            }
        } catch (IOException e) {
            return Optional.empty();
        }
        return owners.size() == 1 ? Optional.of(owners.iterator().next().get(0)) : Optional.empty();
    }

    private void assign(List<Path> files) throws IOException {
        for (Path file : files) {
            try (FileScan scan = FileScan.of(List.of(file))) {
                scan.files().forEach(object -> add(object.header().text(Tag.PATIENT_ID), file));
                if (scan.files().isEmpty() && !scan.unreadable().isEmpty() && !Files.isSameFile(file, root)) {
                    damaged.putIfAbsent(
                            file.getParent() == null || file.getParent().equals(root) ? file : file.getParent(),
                            scan.unreadable().get(0).cause());
                }
            }
        }
    }

    private void add(String patientId, Path place) {
        places.computeIfAbsent(patientId, id -> new LinkedHashSet<>()).add(place);
    }
}
