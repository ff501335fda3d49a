package org.biolattice.cohort.reading;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Cases are found by their names alone, so the files here are empty. */
class CohortTest {
    @TempDir
    Path folder;

    @Test
    void aCasesStateChangesWithItsTimesAndItsDetachedVoxels() throws IOException {
        create("P/P_0000.mhd", "P/P_0000.raw", "P/P_0001.mhd", "P/P_0001.raw");
        String first = survey().stateOf("P");
        String again = survey().stateOf("P");
        Files.writeString(
                folder.resolve("clinical_and_imaging_info.csv"), "patient_id,acquisition_times\nP,\"[0, 90]\"\n");
        String timed = survey().stateOf("P");
        Files.writeString(folder.resolve("P/P_0001.raw"), "other voxels");

        assertThat(again).isEqualTo(first);
        assertThat(List.of(first, timed, survey().stateOf("P"))).doesNotHaveDuplicates();
    }

    @Test
    void theMapsOfAnEarlierRunAreNoPatient() throws IOException {
        create(
                "P_0000.nii",
                "P_0001.nii",
                "run/P/radiomics.csv",
                "run/P/maps/phase-0.nii.gz",
                "run/P/maps/phase-1.nii.gz");

        assertThat(survey().patientIds()).containsExactly("P");
    }

    @Test
    void whatMayBeAPatientAndIsNotReadIsCounted() throws IOException {
        create("P/pre.nii", "P/post.nii", "P/T2.nii", "outlines/P_mask.nii");
        assertThat(survey().passedOver()).isEmpty();

        create("A/dce.nii.gz", "B.rar");

        assertThat(survey().passedOver()).get().asString().contains(": 2, such as", "dce.nii.gz");
    }

    private Cohort survey() throws IOException {
        return Cohort.survey(folder, folder.resolve("out"));
    }

    private void create(String... names) throws IOException {
        for (String name : names) {
            Files.createDirectories(folder.resolve(name).getParent());
            Files.createFile(folder.resolve(name));
        }
    }
}
