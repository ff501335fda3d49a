package org.biolattice.cohort;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StudyListTest {

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "007\nA12\n",
                "Accession\r\n'007\r\n\r\nA12",
                "Trial 9;\nName;Accession No.;Date\nDoe, J;=\"007\";soon\nRoe;A12;\n;Total;",
                "\uFEFFaccession_number\tnote\n007\tx\naccession_number\tnote\n A12 \t"
            })
    void listsAreReadAsPeopleSaveThem(String text) throws IOException {
        assertThat(StudyList.read(Files.writeString(folder.resolve("list.csv"), text)))
                .extracting(StudyList.Wanted::accession)
                .containsExactly("007", "A12");
    }

    @Test
    void aDateNarrowsAPatientAndColumnsWithoutHeadersAreRefused() throws IOException {
        Path list = Files.writeString(folder.resolve("list.csv"), "Patient,MRN,Exam date\nDoe,12.0,31/01/2024");
        assertThat(StudyList.read(list)).containsExactly(new StudyList.Wanted(2, "", "", "12", "20240131"));

        Files.writeString(list, "a,b\n1,2");
        assertThatThrownBy(() -> StudyList.read(list)).hasMessageContaining("no header row");
    }
}
