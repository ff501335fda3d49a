package org.biolattice.model.segmenter;

import org.junit.jupiter.api.Test;

/** Adds the masks that take minutes, of which a small case is among the tests. */
class NnUnetEvaluation extends NnUnetAgreementTest {
    @Test
    void sixteenPassesOverARealCaseGiveNnUnetsMask() throws Exception {
        for (String name : REAL_CASES) {
            assertSame("plain_" + name + "_folds01_mirror", "plain", postOf(name), "--folds", "0,1", "--mirror");
        }
    }
}
