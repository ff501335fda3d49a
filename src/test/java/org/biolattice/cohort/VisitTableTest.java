package org.biolattice.cohort;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.biolattice.result.StudyName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VisitTableTest {

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "P7_T0 P7_T2, P7",
        "sub-01_ses-01 sub-01_ses-02, sub-01",
        "ISPY1_1001_spy1_vis1 ISPY1_1001_spy1_vis2, ISPY1_1001_spy1",
        "A_2023-12-31 A_20240102, A",
        "BL3F9A2C71AA00-2 BL3F9A2C71AA00-10, BL3F9A2C71AA00"
    })
    void namesGiveThePatientAndTheOrder(String names, String patient) throws IOException {
        List<String> cases = List.of(names.split(" ", -1));
        Map<String, StudyName.Timepoint> visits = VisitTable.near(folder).among(cases);

        assertThat(visits.values()).extracting(StudyName.Timepoint::patient).containsExactly(patient, patient);
        assertThat(visits.get(cases.get(0)).order())
                .isLessThan(visits.get(cases.get(1)).order());
    }

    @Test
    void patientsWhoAreOnlyNumberedAndAnExportInNoOrderAreNotPaired() throws IOException {
        Files.writeString(folder.resolve("dataset.json"), "{}");

        assertThat(VisitTable.near(folder)
                        .among(List.of(
                                "DUKE_001",
                                "DUKE_002",
                                "ACRIN-6698-1",
                                "ACRIN-6698-2",
                                "ONE_T0",
                                "BL3F9A2C71AA00-1",
                                "BL3F9A2C71AA00-2")))
                .isEmpty();
    }

    @Test
    void aTableWinsOverNames() throws IOException {
        Files.writeString(
                folder.resolve("visits.csv"), "Patient ID;Case;Study date\nP;x_T0;31.03.2024\nP;x_T1;01.03.2024");

        Map<String, StudyName.Timepoint> visits = VisitTable.near(folder).among(List.of("x_T0", "x_T1"));

        assertThat(visits.get("x_T0").day() - visits.get("x_T1").day()).isEqualTo(30);
    }
}
