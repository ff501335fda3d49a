package org.biolattice.workflow;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.testing.SmallStudy;
import org.biolattice.text.Phrases;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SearchTest {
    @TempDir
    static Path folder;

    private static LocalNode node;

    @BeforeAll
    static void receive() throws IOException {
        node = new LocalNode(folder);
        DataSet image = new SmallStudy(SmallStudy.TINY).images().get(0);
        for (String row : List.of(
                "A17|Doe^Jane^Marie|20200315|1.2.153.1",
                "B153|Müller^Søren|20201101|1.2.840.2",
                "C9|山田^花子|20210102|1.2.840.20")) {
            String[] cells = row.split("\\|", -1);
            node.send(List.of(image.toBuilder()
                    .text(Tag.SPECIFIC_CHARACTER_SET, "ISO_IR 192")
                    .text(Tag.PATIENT_ID, cells[0])
                    .text(Tag.PATIENT_NAME, cells[1])
                    .text(Tag.STUDY_DATE, cells[2])
                    .text(Tag.STUDY_INSTANCE_UID, cells[3])
                    .text(Tag.ACCESSION_NUMBER, "")
                    .build()));
        }
    }

    @AfterAll
    static void stop() throws Exception {
        node.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Jane Doe               | A17
            doe, JANE              | A17
            Doe^Jane               | A17
            muller soren           | B153
            MÜLLER                 | B153
            花子　山田               | C9
            153                    | B153
            1.2.840.2              | B153
            1.2.840                | ''
            doe muller             | ''
            2020-03-15             | A17
            20201101               | B153
            2020-04..2021          | B153 C9
            ..2020-11-01           | A17 B153
            2021..                 | C9
            20200315-20201031      | A17
            2020..2020 jane        | A17
            % _ ' or 1=1           | ''
            """)
    void wordsMatchWhatARowShowsInAnyOrder(String text, String patients) {
        var search = new StudySearch(text, null, null, null, null, StudySearch.Sorting.PATIENT);

        assertThat(Phrases.joined(
                        node.get(Studies.class).list(search, 0, 9).studies(),
                        " ",
                        each -> each.study().patientId()))
                .isEqualTo(patients);
    }
}
