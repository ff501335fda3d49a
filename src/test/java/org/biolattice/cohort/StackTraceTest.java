package org.biolattice.cohort;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.cohort.analysing.CohortAnalyser;
import org.biolattice.cohort.analysing.GivenLesions;
import org.biolattice.cohort.analysing.StudyOutput;
import org.biolattice.testing.Painted;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.Tools;
import org.biolattice.volume.Volume;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StackTraceTest {
    @Test
    void aBugWithinACohortShowsItsStackWhenAskedTo(@TempDir Path folder) throws Exception {
        Painted.write(new Volume(SmallStudy.TINY.grid()), folder.resolve("one_0000.nii"));

        Tools.Outcome outcome = Tools.run(
                        "env",
                        "BIOLATTICE_DEBUG=1",
                        Path.of(System.getProperty("java.home"), "bin/java"),
                        "-cp",
                        System.getProperty("java.class.path"),
                        StackTraceTest.class.getName(),
                        folder)
                .succeeded();

        assertThat(outcome.err()).contains("NullPointerException", "PatientAnalyser.study(");
    }

    /** The missing model stands for any bug. */
    public static void main(String[] words) throws Exception {
        new CohortAnalyser(
                        null,
                        AnalysisSettings.DEFAULT,
                        new GivenLesions(null, null),
                        null,
                        new StudyOutput(false, false),
                        null,
                        Path.of(words[0], "out"))
                .analyse(Path.of(words[0]), 1, warning -> {}, (studies, done, total) -> {});
    }
}
