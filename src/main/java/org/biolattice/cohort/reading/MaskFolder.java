package org.biolattice.cohort.reading;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.files.Folders;
import org.biolattice.volume.formats.ImageFiles;

/** A folder of masks, each named for its patient or its study's UID, or lying in a folder that is. */
public final class MaskFolder {
    static final String MASK = "(?:mask|seg|segmentation|label|truth)";
    private static final Pattern NAME = Pattern.compile("(?i)(?:" + MASK + "|([^.].*?)(?:[_-]" + MASK + ")?)");

    /** From a collection's own folder down to segmentations/expert/ID.nii.gz, and one more. */
    private static final int DEPTH = 4;

    private final Map<String, List<Path>> files = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    private MaskFolder() {}

    public static MaskFolder survey(Path folder) throws IOException {
        var masks = new MaskFolder();
        try (Stream<Path> entries =
                Files.walk(folder.toAbsolutePath().normalize(), DEPTH, FileVisitOption.FOLLOW_LINKS)) {
            entries.sorted().forEach(masks::add);
        }
        if (masks.files.isEmpty()) {
            throw new IOException(folder + " holds no masks as NIfTI, NRRD or MetaImage");
        }
        return masks;
    }

    public Set<String> ids() {
        return Collections.unmodifiableSet(files.keySet());
    }

    /** MAMA-MIA has an automatic mask beside each expert's. */
    public Path fileOf(String id) throws IOException {
        List<Path> all = requireNonNull(files.get(id));
        List<Path> preferred = all.stream()
                .filter(file -> all.size() == 1 || folderOf(file).equalsIgnoreCase("expert"))
                .toList();
        if (preferred.size() != 1) {
            throw new IOException("the patient has " + all.size() + " masks, such as " + all.get(0) + " and "
                    + all.get(1) + "; give the folder that holds the right one");
        }
        return preferred.get(0);
    }

    /** A woman lies differently at each visit, so where she has others, only a mask that names its study will do. */
    public Optional<Path> fileFor(String patientId, String studyUid, boolean hasOtherVisits) throws IOException {
        if (files.containsKey(studyUid)) {
            return Optional.of(fileOf(studyUid));
        }
        if (hasOtherVisits && files.containsKey(patientId)) {
            throw new Refusal(
                    CheckKind.MASK_OF_UNKNOWN_STUDY,
                    "the patient has several studies, and her mask does not say which it is for; name it by the Study Instance UID");
        }
        return files.containsKey(patientId) ? Optional.of(fileOf(patientId)) : Optional.empty();
    }

    private void add(Path file) {
        Matcher image = ImageFiles.NAME.matcher(Folders.nameOf(file));
        Matcher name = NAME.matcher(image.matches() ? image.group(1) : "");
        if (name.matches()) {
            files.computeIfAbsent(Objects.requireNonNullElse(name.group(1), folderOf(file)), id -> new ArrayList<>())
                    .add(file);
        }
    }

    private static String folderOf(Path file) {
        return Folders.nameOf(requireNonNull(file.getParent()));
    }
}
