package org.biolattice.cohort.reading;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.biolattice.analysis.Analyser;
import org.biolattice.analysis.StudyImages;
import org.biolattice.analysis.diffusion.CompanionFiles;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.phases.Sidecars;
import org.biolattice.analysis.phases.SiteRules;
import org.biolattice.analysis.phases.StudyLayout;
import org.biolattice.analysis.phases.VolumeInput;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.cohort.AcquisitionTimes;
import org.biolattice.cohort.BoxTable;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.biolattice.files.Digests;
import org.biolattice.files.Folders;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.volume.formats.ImageFiles;
import org.jspecify.annotations.Nullable;

/** The patients under a path, each with one study: DICOM by its headers, and NIfTI by its names. */
public final class Cohort {
    /**
     * A study whose files stay open until it is closed.
     *
     * @param boxes those that the table has for it
     */
    public record OpenStudy(StudyImages images, List<GivenRegion.Boxed> boxes, Closeable files) implements Closeable {
        @Override
        public void close() throws IOException {
            files.close();
        }
    }

    private static final Pattern DETACHED_HEADER = Pattern.compile("(?i)(.+\\.)(?:mhd|nhdr)");

    private final DicomFolders dicom;
    private final VolumeFolders volumes;
    private final AcquisitionTimes times;

    private Cohort(DicomFolders dicom, VolumeFolders volumes, AcquisitionTimes times) {
        this.dicom = dicom;
        this.volumes = volumes;
        this.times = times;
    }

    /** There must be a patient. The output folder may lie within the cohort, and is passed over. */
    public static Cohort survey(Path root, Path out) throws IOException {
        Cohort cohort = withDicom(VolumeFolders.survey(root, out), root, out);
        if (cohort.patientIds().isEmpty()) {
            throw new IOException("no readable DICOM in " + root
                    + ", and no NIfTI phases named like ID_0000, ID_dce_aqc_0, or Pre and Post_1");
        }
        return cohort;
    }

    /** A folder that has volumes and no DICOM. It has no patient if all its volumes are {@link #unnamedVolumes unnamed}. */
    public static Optional<Cohort> ofVolumesAlone(Path root, Path out) throws IOException {
        VolumeFolders volumes = VolumeFolders.survey(root, out);
        return volumes.caseIds().isEmpty() && volumes.unnamed().isEmpty()
                ? Optional.empty()
                : Optional.of(withDicom(volumes, root, out))
                        .filter(cohort -> cohort.dicom.patientIds().isEmpty());
    }

    /** Those that are not named as phases, as dcm2niix writes them. */
    public List<Path> unnamedVolumes() {
        return volumes.unnamed();
    }

    /** The files of each case of volumes, in time order. Asking for them fails where a phase is missing or ambiguous. */
    public static Map<String, ParallelTasks.Task<List<Path>>> casesOfVolumes(Path root) throws IOException {
        VolumeFolders volumes = VolumeFolders.survey(root, root);
        Map<String, ParallelTasks.Task<List<Path>>> cases = new LinkedHashMap<>();
        volumes.caseIds().forEach(id -> cases.put(id, () -> volumes.filesOf(id)));
        return cases;
    }

    /** The same text as long as nothing changes that the patient's images and their times are read from. */
    public String stateOf(String id) throws IOException {
        return stateOf(filesOf(id)) + (isDicom(id) ? "" : times.of(id) + stateOf(CompanionFiles.beside(filesOf(id))));
    }

    /** As {@link Digests#stateOf}, with the voxels that lie beside a header. */
    public static String stateOf(List<Path> files) {
        return Digests.stateOf(files.stream().flatMap(Cohort::withDetachedVoxels));
    }

    /** In order, and compared without regard to letter case. */
    public Set<String> patientIds() {
        Set<String> ids = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        ids.addAll(dicom.patientIds());
        ids.addAll(volumes.caseIds());
        return ids;
    }

    /** Places with nothing readable in them, by the folder above that is named for a patient, or else by their path. */
    public Map<String, String> unreadable(Predicate<String> isPatientId) {
        return dicom.unreadable(isPatientId);
    }

    /** Says what may hold a patient whom the survey could not make out, if anything does. */
    public Optional<String> passedOver() {
        List<Path> files = volumes.passedOver();
        return files.stream()
                .findFirst()
                .map(first ->
                        "archives that cannot be read here, and volumes that are not named as phases, were passed over: "
                                + files.size() + ", such as " + first);
    }

    public static Check someFilesUnreadable(String cause) {
        return Check.warning(CheckKind.UNREADABLE_FILES, "some files cannot be read: " + cause)
                .fixedBy("they were left out");
    }

    /** A patient who is there in both forms is read from her DICOM, which says more. */
    public boolean isDicom(String id) {
        return dicom.patientIds().contains(id);
    }

    public List<Path> filesOf(String id) throws IOException {
        return isDicom(id) ? dicom.filesOf(id) : volumes.filesOf(id);
    }

    /** Of several dynamic studies, the earliest that the table has a box for; without a table, the earliest. */
    public Checked<OpenStudy> open(String id, SiteRules rules, @Nullable BoxTable table) throws IOException {
        if (!isDicom(id)) {
            VolumeInput input = openVolumes(id, null);
            return new Checked<>(
                    new OpenStudy(
                            new StudyImages.Volumes(input.phases()),
                            table == null ? List.of() : table.boxesOf(id),
                            input),
                    input.checks());
        }
        FileScan scan = FileScan.of(filesOf(id));
        try {
            List<Check> checks = new ArrayList<>(Analyser.faultsOf(scan));
            List<List<DicomFile>> studies = dynamicStudies(id, scan, rules);
            for (List<DicomFile> study : studies) {
                List<GivenRegion.Boxed> boxes =
                        table == null ? List.of() : table.boxesFor(Analyser.patientOf(study), studies.size() > 1);
                if (table == null && studies.size() > 1) {
                    checks.add(Check.warning(
                                    CheckKind.SEVERAL_STUDIES, "the patient has " + studies.size() + " dynamic studies")
                            .fixedBy("the earliest was taken"));
                }
                if (table == null || !boxes.isEmpty()) {
                    return new Checked<>(new OpenStudy(new StudyImages.Dicom(study), boxes, scan), checks);
                }
            }
            throw new IOException("the table's box is for another study of this patient");
        } catch (IOException | RuntimeException e) {
            scan.close();
            throw e;
        }
    }

    /** A given interval between phases wins over the collection's table of times. */
    public VolumeInput openVolumes(String id, @Nullable Duration interval) throws IOException {
        VolumeInput input = VolumeInput.open(volumes.filesOf(id), interval);
        if (interval == null) {
            input.time(times.of(id));
        }
        return input;
    }

    /** A header that stands alone has its voxels beside it, under the same stem, and NIfTI may have a sidecar. */
    private static Stream<Path> withDetachedVoxels(Path file) {
        Matcher header = DETACHED_HEADER.matcher(Folders.nameOf(file));
        File[] beside = header.matches()
                ? file.toAbsolutePath()
                        .resolveSibling("")
                        .toFile()
                        .listFiles((folder, name) -> name.startsWith(header.group(1)))
                : null;
        if (beside == null) {
            return ImageFiles.NAME.matcher(Folders.nameOf(file)).matches() && Files.exists(Sidecars.of(file))
                    ? Stream.of(file, Sidecars.of(file))
                    : Stream.of(file);
        }
        return Arrays.stream(beside).map(File::toPath).sorted();
    }

    private static Cohort withDicom(VolumeFolders volumes, Path root, Path out) throws IOException {
        return new Cohort(
                DicomFolders.survey(root, out),
                volumes,
                volumes.caseIds().isEmpty() ? AcquisitionTimes.NONE : AcquisitionTimes.near(root));
    }

    /** The earliest first. */
    public static List<List<DicomFile>> studiesOf(String id, FileScan scan) {
        return FileScan.groupBy(scan.files(), Tag.STUDY_INSTANCE_UID).stream()
                .filter(study -> study.stream()
                        .anyMatch(file -> file.header().text(Tag.PATIENT_ID).equalsIgnoreCase(id)))
                .sorted(Comparator.comparing(study -> Analyser.patientOf(study).text(Tag.STUDY_DATE) + " "
                        + Analyser.patientOf(study).text(Tag.STUDY_TIME)))
                .toList();
    }

    /** The earliest first. One that is at fault counts, since a later study may follow treatment and cannot stand in. */
    private static List<List<DicomFile>> dynamicStudies(String id, FileScan scan, SiteRules rules) throws IOException {
        List<List<DicomFile>> studies = studiesOf(id, scan);
        List<List<DicomFile>> dynamic = studies.size() == 1 ? studies : StudyLayout.dynamicAmong(studies, rules);
        if (dynamic.isEmpty()) {
            throw new IOException("none of the patient's " + studies.size() + " studies is a dynamic breast MRI");
        }
        return dynamic;
    }
}
