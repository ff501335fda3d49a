package org.biolattice.dicom;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CharacterSetTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "ISO_IR 100|Buc^Jérôme",
                "ISO_IR 101|Wałęsa",
                "ISO_IR 109|Ġużeppi",
                "ISO_IR 110|Bērziņš",
                "ISO_IR 144|Люксембург",
                "ISO_IR 127|قباني",
                "ISO_IR 126|Διονυσιος",
                "ISO_IR 138|שרון",
                "ISO_IR 148|Çavuşoğlu",
                "ISO_IR 203|Œuvre",
                "ISO_IR 166|นามสกุล",
                "ISO_IR 13|ﾔﾏﾀﾞ^ﾀﾛｳ",
                "ISO_IR 192|Wang=王^小東",
                "GB18030|Wang=王^小东",
                "GBK|王^小东",
                "\\ISO 2022 IR 58|Zhang=张^小东",
                "\\ISO 2022 IR 149|Hong=洪^吉洞=홍^길동",
                "\\ISO 2022 IR 87\\ISO 2022 IR 159|Mori=森^鷗外",
                "ISO 2022 IR 100\\ISO 2022 IR 144|é^Ж=éЖé",
                "ISO IR 100|Müller"
            })
    void textSurvivesEveryCharacterSet(String terms, String text) {
        CharacterSet set = CharacterSet.of(List.of(terms.split("\\\\", -1)));

        assertThat(set.decode(set.encode(text))).isEqualTo(text);
    }

    @Test
    void japaneseIsEncodedAsInTheStandardsExample() {
        byte[] bytes = CharacterSet.of(List.of("", "ISO 2022 IR 87")).encode("山田^太郎");

        assertThat(HexFormat.of().formatHex(bytes)).isEqualTo("1b24423b3345441b28425e1b244242404f3a1b2842");
    }

    @Test
    void aCharacterThatTheSetLacksBecomesAQuestionMark() {
        assertThat(CharacterSet.of(List.of("ISO_IR 100")).encode("é山")).containsExactly(0xE9, '?');
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, ISO_IR 192", "ISO-8859-1, ISO_IR 100"})
    void anUndeclaredNameIsReadAndThenDeclared(String charset, String declared) {
        DataSet source = DataSet.builder()
                .bytes(Tag.PATIENT_NAME, Vr.PN, "Müller".getBytes(Charset.forName(charset)))
                .build();

        DataSet copy = StudyAttributes.copyOf(source).build();

        assertThat(List.of(source.text(Tag.PATIENT_NAME), copy.text(Tag.PATIENT_NAME)))
                .containsOnly("Müller");
        assertThat(copy.text(Tag.SPECIFIC_CHARACTER_SET)).isEqualTo(declared);
    }
}
