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
import org.biolattice.analysis.lesions.MaskFile;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.files.Folders;
import org.biolattice.text.Causes;
import org.biolattice.volume.formats.ImageFiles;
import org.jspecify.annotations.Nullable;

/** A folder of masks, each named for its patient or its study's UID, or lying in a folder that is. DICOM says by itself whose it is. */
public final class MaskFolder {
    static final String MASK = "(?:mask|seg|segmentation|label|truth)";
    private static final Pattern NAME = Pattern.compile("(?i)(?:" + MASK + "|([^.].*?)(?:[_-]" + MASK + ")?)");

    /** Enough for collection/patient/study/series/file, and one more. */
    private static final int DEPTH = 6;

    private final Map<String, List<Path>> files = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    /** DICOM masks by the study that they name, and by their own names. */
    private final Map<String, List<Path>> aliases = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    private final @Nullable String label;

    private MaskFolder(@Nullable String label) {
        this.label = label;
    }

    /** With a label, only that one of each mask counts. */
    public static MaskFolder survey(Path folder, @Nullable String label) throws IOException {
        var masks = new MaskFolder(label);
        try (Stream<Path> entries =
                Files.walk(folder.toAbsolutePath().normalize(), DEPTH, FileVisitOption.FOLLOW_LINKS)) {
            for (Path file : entries.filter(Files::isRegularFile).sorted().toList()) {
                masks.add(file);
            }
        }
        if (masks.files.isEmpty()) {
            throw new IOException(
                    folder + " holds no masks as NIfTI, NRRD, MetaImage, DICOM Segmentation or Structure Set");
        }
        return masks;
    }

    public @Nullable String label() {
        return label;
    }

    public Set<String> ids() {
        return Collections.unmodifiableSet(files.keySet());
    }

    /** MAMA-MIA has an automatic mask beside each expert's. */
    public Path fileOf(String id) throws IOException {
        List<Path> all = requireNonNull(files.getOrDefault(id, aliases.get(id)));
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
        if (has(studyUid)) {
            return Optional.of(fileOf(studyUid));
        }
        if (hasOtherVisits
                && files.getOrDefault(patientId, List.of()).stream()
                        .anyMatch(file ->
                                ImageFiles.NAME.matcher(Folders.nameOf(file)).matches())) {
            throw new Refusal(
                    CheckKind.MASK_OF_UNKNOWN_STUDY,
                    "the patient has several studies, and her mask does not say which it is for; name it by the Study Instance UID");
        }
        return has(patientId) && !hasOtherVisits ? Optional.of(fileOf(patientId)) : Optional.empty();
    }

    private boolean has(String id) {
        return files.containsKey(id) || aliases.containsKey(id);
    }

    private void add(Path file) throws IOException {
        Matcher image = ImageFiles.NAME.matcher(Folders.nameOf(file));
        Matcher name = NAME.matcher(image.matches() ? image.group(1) : "");
        if (name.matches()) {
            files.computeIfAbsent(Objects.requireNonNullElse(name.group(1), folderOf(file)), id -> new ArrayList<>())
                    .add(file);
        } else if (!image.matches() && DicomFile.looksLikeDicom(file)) {
            addDicom(file);
        }
    }

    private void addDicom(Path file) throws IOException {
        DataSet header;
        try {
            header = DicomFile.open(file).header();
        } catch (DicomException e) {
            throw new IOException(file + ": " + Causes.describe(e), e);
        }
        if (MaskFile.isMask(header)) {
            String stem = Folders.nameOf(file).replaceFirst("(?i)([_-]" + MASK + ")?\\.dcm$", "");
            files.computeIfAbsent(
                            header.text(Tag.PATIENT_ID).isEmpty() ? stem : header.text(Tag.PATIENT_ID),
                            id -> new ArrayList<>())
                    .add(file);
            Stream.of(header.text(Tag.STUDY_INSTANCE_UID), stem)
                    .distinct()
                    .filter(alias -> !alias.isEmpty())
                    .forEach(alias -> aliases.computeIfAbsent(alias, id -> new ArrayList<>())
                            .add(file));
        }
    }

    private static String folderOf(Path file) {
        return Folders.nameOf(requireNonNull(file.getParent()));
    }
}
