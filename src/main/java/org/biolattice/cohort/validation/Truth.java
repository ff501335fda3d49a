package org.biolattice.cohort.validation;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.cohort.BoxTable;
import org.biolattice.cohort.PublishedVolumes;
import org.biolattice.cohort.reading.MaskFolder;
import org.jspecify.annotations.Nullable;

/** What is known of a cohort's lesions. */
public sealed interface Truth permits BoxTruth, MaskTruth {
    /** A folder holds masks, and a file is a table of boxes. Only a table has a column of volumes. */
    static Truth read(Path path, @Nullable String volumeColumn) throws IOException {
        return Files.isDirectory(path)
                ? new MaskTruth(MaskFolder.survey(path, null))
                : new BoxTruth(BoxTable.read(path), PublishedVolumes.read(path, volumeColumn));
    }

    Set<String> patientIds();

    /** A cohort's patient as the truth names her. BreastDCEDL's file names add the collection to the ID in its tables. */
    default Optional<String> idOf(String id) {
        return Stream.of(id, id.replaceFirst("(?i)_(spy\\d|duke)(_vis\\d)?$", ""))
                .filter(patientIds()::contains)
                .findFirst();
    }

    /** The same text as long as the patient's truth stays the same. */
    String identity(String patientId) throws IOException;

    /** It decides which of a patient's studies is meant. */
    @Nullable
    BoxTable table();

    /** Takes the boxes that the table has for the study. */
    KnownLesions of(String patientId, List<GivenRegion.Boxed> boxes, AlignedRun run) throws IOException;

    /** As much as can be said of a patient whose images cannot be read; empty if her truth cannot be read either. */
    Optional<KnownLesions> withoutImages(String patientId);
}
