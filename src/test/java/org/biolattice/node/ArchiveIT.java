package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.files.Folders;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive that the build makes, unpacked somewhere awkward and run from elsewhere. */
class ArchiveIT {
    @TempDir
    Path folder;

    @Test
    void itRunsTheDemoAndAnAnalysisWithNoSourcesHomeOrFonts() throws Exception {
        Path zip = Folders.list(Path.of("target")).stream()
                .filter(file -> file.toString().endsWith(".zip"))
                .findFirst()
                .orElseThrow();
        Tools.run("unzip", "-q", zip, "-d", folder.resolve("a folder")).succeeded();
        Path launcher = Folders.list(folder.resolve("a folder")).get(0).resolve("biolattice");
        Path home = Files.createDirectory(folder.resolve("home"));
        Function<Object[], Object[]> bare = words -> Stream.concat(
                        Stream.of(
                                "-i",
                                "-C",
                                home,
                                "PATH=/usr/bin:/bin",
                                "JAVA_HOME=" + System.getProperty("java.home"),
                                "JAVA_OPTS=-Duser.home=" + home + " " + RunningNode.QUICK_START + " " + Tools.JAVA_OPTS,
                                "FONTCONFIG_FILE=/nowhere",
                                launcher),
                        Arrays.stream(words))
                .toArray();

        Tools.Outcome demo =
                Tools.run("env", bare.apply(new Object[] {"demo", "--exit"})).succeeded();
        assertThat(demo.out())
                .contains(
                        "Finding 1",
                        "Left breast",
                        Analysis.NOTICE,
                        "says nothing about pathology",
                        "5 × Bio-Lattice pictures",
                        "http://127.0.0.1:");
        assertThat(demo.err()).doesNotContain("WARN", "Exception");
        assertThat(Tools.run("env", bare.apply(new Object[] {
                            "analyze", new SmallStudy(SmallStudy.TINY).write(folder), "--out", "results"
                        }))
                        .succeeded()
                        .out())
                .startsWith("1 enhancing finding");
        assertThat(home.resolve("results/summary.png")).isNotEmptyFile();
        assertThat(Tools.run("env", bare.apply(new Object[] {"--version"})).out())
                .matches("biolattice \\d+\\.\\d+\\.\\d+\n");
        Path script = Files.writeString(
                folder.resolve("completion"),
                Tools.run("env", bare.apply(new Object[] {"completion"})).out());
        assertThat(Tools.run(
                                "bash",
                                "-c",
                                "source \"$0\"; COMP_WORDS=(biolattice weave --ha); COMP_CWORD=2; COMP_LINE=${COMP_WORDS[*]}; _complete_biolattice; echo ${COMPREPLY[*]}",
                                script)
                        .out())
                .contains("--halo");
    }
}
