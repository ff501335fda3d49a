package org.biolattice.cohort;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LabelRuleTest {
    @ParameterizedTest
    @CsvSource({"normal, cancer", "HER2-, HER2+", "benign, Malignant", "non-pCR, pCR", "no, yes", "0, 1"})
    void theClassThatAffirmsComesSecondAndKeepsItsSpelling(String negative, String positive) {
        assertThat(LabelRule.each(List.of(positive, negative)).classNames()).containsExactly(negative, positive);
    }

    @ParameterizedTest
    @ValueSource(strings = {"unknown", "?", "Missing"})
    void aLabelThatIsNotKnownIsABlank(String cell) {
        assertThat(Columns.isBlank(cell)).isTrue();
    }
}
