package org.biolattice.cohort;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class BoxTableTest {
    private static final String HEADER = "Patient ID,Start Row,End Row,Start Column,End Column,Start Slice,End Slice\n";
    private static final GivenRegion.TableBox BOX = new GivenRegion.TableBox(1, 2, 3, 4, 5, 6);

    @TempDir
    Path folder;

    static Stream<Arguments> asPeopleSaveThem() {
        String plain = HEADER + "Zoë,1,2,3,4,5,6\n";
        return Stream.of(
                Arguments.of(plain, "UTF-8"),
                Arguments.of("\uFEFF" + plain.replace("\n", "\r\n"), "UTF-8"),
                Arguments.of(plain.replace(',', '\t'), "UTF-16"),
                Arguments.of("sep=;\n" + plain.replace(',', ';').replace(";6", ";6,0"), "windows-1252"),
                Arguments.of(
                        "Boxes, drawn in 2018\n\n"
                                + HEADER.toUpperCase(Locale.ROOT).replace(' ', '_')
                                + ",,,,,,\n\" zoë \",1.0, 2,3.000e+00,4,5,6\nSource: a note\n",
                        "UTF-8"),
                Arguments.of(
                        "Note,End Slice,Start Slice,End Column,Start Column,End Row,Start Row,PatientID\nx,6,5,4,3,2,1,Zoë",
                        "UTF-8"));
    }

    @ParameterizedTest
    @MethodSource("asPeopleSaveThem")
    void everyUsualFormGivesTheSameBox(String text, String charset) throws IOException {
        assertThat(read(text, charset).boxesOf("Zoë")).containsExactly(BOX);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "A,1,2,3,4,5,six|row 2: End Slice is \"six\"",
                "A,1,2.5,3,4,5,6|row 2: End Row",
                "A,1,2.000,3,4,5,6|row 2: End Row",
                "A,1,2,3,4,5|row 2: End Slice",
                "A,3,2,3,4,5,6|row 2: a box is counted from 1",
                ",1,2,3,4,5,6|row 2: a box has no patient ID",
                "A,,,,,,|holds no boxes"
            })
    void aFaultNamesItsRowAndCause(String row, String message) {
        assertThatThrownBy(() -> read(HEADER + row, "UTF-8"))
                .isInstanceOf(TableException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aMissingColumnIsNamed() {
        assertThatThrownBy(() -> read(HEADER.replace("End Row", "Other"), "UTF-8"))
                .hasMessageEndingWith("the columns End Row");
    }

    @Test
    void theDukeWorkbookHasABoxForEveryPatient() throws IOException {
        BoxTable table = BoxTable.read(TestData.path("duke-tables/Annotation_Boxes.xlsx"));

        assertThat(table.patientIds()).hasSize(922);
        assertThat(table.boxesOf(TestData.DUKE)).containsExactly(new GivenRegion.TableBox(47, 82, 90, 124, 83, 100));
    }

    @ParameterizedTest
    @CsvSource({"windows-1251, Иванова Мария", "Shift_JIS, やまだ花子さん", "GBK, 中国北京的患者", "EUC-KR, 김영희 환자입니다"})
    void anEasternCodePageIsRecognised(String charset, String name) throws IOException {
        assertThat(read(HEADER + (name + ",1,2,3,4,5,6\n").repeat(8), charset).boxesOf(name))
                .contains(BOX);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2020-03-04;2020-06-25",
                "04/03/2020;25/06/2020",
                "3/4/2020;6/25/2020",
                "4 Mar 2020;20200625",
                "43894;44007.0"
            })
    void theWholeColumnTellsDayFromMonth(String dates) throws IOException {
        DataSet visit = DataSet.builder()
                .text(Tag.PATIENT_ID, "P")
                .text(Tag.STUDY_DATE, "20200304")
                .build();

        assertThat(dated(dates.split(";")).boxesFor(visit, true)).containsExactly(BOX);
    }

    @Test
    void aDateThatCouldBeTwoIsRefused() {
        assertThatThrownBy(() -> dated("04/03/2020", "05/06/2020")).hasMessageContaining("row 2: Study Date is");
    }

    private BoxTable dated(String... dates) throws IOException {
        return BoxTable.read(Files.writeString(
                folder.resolve("dated.csv"),
                HEADER.strip() + ",Study Date\nP,1,2,3,4,5,6," + dates[0] + "\nP,2,3,4,5,6,7," + dates[1]));
    }

    @Test
    void aDateCellIsADate() throws Exception {
        Path workbook = folder.resolve("boxes.xlsx");
        Tools.python("""
        import datetime, openpyxl, sys
        book = openpyxl.Workbook()
        book.active.append(sys.argv[2].strip().split(',') + ['Study Date'])
        book.active.append(['P', 1, 2, 3, 4, 5, 6, datetime.date(2000, 1, 1)])
        book.save(sys.argv[1])
        """, workbook, HEADER);
        DataSet visit = DataSet.builder()
                .text(Tag.PATIENT_ID, "P")
                .text(Tag.STUDY_DATE, "20000101")
                .build();

        assertThat(BoxTable.read(workbook).boxesFor(visit, true)).containsExactly(BOX);
    }

    @Test
    void textPastTheLimitOnCellsIsRefused() {
        assertThatThrownBy(() -> read(HEADER + "A,1,2,3,4,5,6\n".repeat(800_000), "UTF-8"))
                .hasMessageContaining("limit of 5000000 cells");
    }

    private BoxTable read(String text, String charset) throws IOException {
        return BoxTable.read(Files.write(folder.resolve("table"), text.getBytes(Charset.forName(charset))));
    }
}
