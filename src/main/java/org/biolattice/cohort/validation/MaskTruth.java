package org.biolattice.cohort.validation;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.biolattice.analysis.MaskFile;
import org.biolattice.analysis.breast.AlignedRun;
import org.biolattice.analysis.lesion.GivenRegion;
import org.biolattice.cohort.BoxTable;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.files.Folders;
import org.biolattice.volume.formats.ImageFiles;
import org.jspecify.annotations.Nullable;

/** A folder of masks, each named for its patient or lying in a folder that is. */
final class MaskTruth implements Truth {
    private static final String MASK = "(?:mask|seg|segmentation|label|truth)";
    private static final Pattern NAME = Pattern.compile("(?i)(?:" + MASK + "|([^.].*?)(?:[_-]" + MASK + ")?)");

    /** From a collection's own folder down to segmentations/expert/ID.nii.gz, and one more. */
    private static final int DEPTH = 4;

    private final Map<String, List<Path>> files = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    private MaskTruth() {}

    static MaskTruth survey(Path folder) throws IOException {
        var truth = new MaskTruth();
        try (Stream<Path> entries =
                Files.walk(folder.toAbsolutePath().normalize(), DEPTH, FileVisitOption.FOLLOW_LINKS)) {
            entries.sorted().forEach(truth::add);
        }
        if (truth.files.isEmpty()) {
            throw new IOException(folder + " holds no masks as NIfTI, NRRD or MetaImage");
        }
        return truth;
    }

    @Override
    public Set<String> patientIds() {
        return files.keySet();
    }

    @Override
    public String identity(String patientId) throws IOException {
        return Cohort.stateOf(List.of(fileOf(patientId)));
    }

    @Override
    public @Nullable BoxTable table() {
        return null;
    }

    @Override
    public KnownLesions of(String patientId, List<GivenRegion.Boxed> boxes, AlignedRun run) throws IOException {
        return new KnownLesions.Outlines(MaskFile.labels(fileOf(patientId)));
    }

    @Override
    public Optional<KnownLesions> withoutImages(String patientId) {
        try {
            return Optional.of(new KnownLesions.Outlines(MaskFile.labels(fileOf(patientId))));
        } catch (IOException unreadable) {
            return Optional.empty();
        }
    }

    /** MAMA-MIA has an automatic mask beside each expert's. */
    private Path fileOf(String patientId) throws IOException {
        List<Path> all = requireNonNull(files.get(patientId));
        List<Path> preferred = all.stream()
                .filter(file -> all.size() == 1 || folderOf(file).equalsIgnoreCase("expert"))
                .toList();
        if (preferred.size() != 1) {
            throw new IOException("the patient has " + all.size() + " masks, such as " + all.get(0) + " and "
                    + all.get(1) + "; give the folder that holds the right one");
        }
        return preferred.get(0);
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
