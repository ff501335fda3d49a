package org.biolattice.cohort;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.biolattice.testing.TestData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LabelTableTest {
    @TempDir
    Path folder;

    @Test
    void theRealClinicalTableHasThePublishedCounts() throws IOException {
        LabelTable table = LabelTable.read(TestData.path("duke-tables/Clinical_and_Other_Features.xlsx"), null);

        assertThat(census(table, null)).isEqualTo("595 \"luminal-like\", 327 \"other subtype\"");
        assertThat(census(table, "subtypes"))
                .isEqualTo(
                        "595 \"luminal-like\", 104 \"ER/PR and HER2 positive\", 59 \"HER2\", 164 \"triple negative\"");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Patient ID,Mol Subtype\nA,0\nB,2\nC,\n",
                "A title\n\n MOL_subtype ;patient id\n0 = luminal;\n0,0;a\n\n2.0;B\nNA;C\n922;Total\n",
                "Patient ID\tMol Subtype\nA\t0\nA\t0.0\nB\t3\nB\t1E+00\n"
            })
    void aTableIsReadAsPeopleSaveIt(String text) throws IOException {
        Map<String, Integer> labels = labels(text, null);

        assertThat(labels).hasSize(2);
        assertThat(List.of(labels.get("A"), labels.get("B"))).containsExactly(0, 1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Patient ID,Label~A,10~B,9~C,9.0       |                      | 1 0 0
            Patient ID,Label~A,Yes~B,no~C,YES     |                      | 1 0 1
            Patient ID,Label~A,None~B,Partial~C,NA |                     | 0 1
            Patient ID,Label~A,+~B,-              | neg=-;pos=+          | 1 0
            Patient ID,Label~A,1~B,x~C,9          | hi=1;skip=9;lo=*     | 0 1
            """)
    void aRuleMakesTheClasses(String text, String rule, String expected) throws IOException {
        assertThat(labels(text.replace('~', '\n'), rule).values().stream().map(String::valueOf))
                .containsExactly(expected.split(" ", -1));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Patient ID,Mol Subtype~A,0~B,7 | row 3: Mol Subtype is "7", which is in none
            Patient ID,Mol Subtype~A,0~a,1 | row 3: Mol Subtype is "1", but row 2 has "0"
            Patient ID,Label~A,0~B,"1     | row 3: a quotation mark
            ~                             | no header row
            Patient ID,Grade~A,0           | --label-column
            Patient ID,Label~A,0~B,0       | the labels make 1
            Patient ID,Label~AA,0~BB,1     | its IDs look like "AA"
            """)
    void aFaultNamesItsRowAndCause(String text, String cause) {
        assertThatThrownBy(() -> labels(text.replace('~', '\n'), null))
                .isInstanceOf(TableException.class)
                .hasMessageContaining(cause);
    }

    private Map<String, Integer> labels(String text, String rule) throws IOException {
        LabelTable table = LabelTable.read(Files.writeString(folder.resolve("labels"), text), null);
        return table.labels(table.rule(rule, id -> id.length() == 1), id -> id.length() == 1, warning -> {});
    }

    private static String census(LabelTable table, String text) throws IOException {
        LabelRule rule = table.rule(text, id -> true);
        return LabelledCohort.census(
                rule, table.labels(rule, id -> true, warning -> {}).values());
    }
}
