package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.cli.Commands;
import org.biolattice.deidentification.DeidentifyTest;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Both real studies, before DICOM's validator, Orthanc and its anonymiser. It needs the packaged program. */
class DeidentificationEvaluation {

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {TestData.DUKE, TestData.UCSF})
    void aRealStudyLosesItsIdentityAndKeepsItsNumbers(String name) throws Exception {
        Path study = TestData.study(name);
        Tools.python(DeidentifyTest.PLANT, study, folder.resolve("planted"));
        DeidentifyTest.assertNothingPlantedIn(copied(folder.resolve("planted"), "planted-copies"));

        Path copies = copied(study, "copies");
        assertThat(errorsIn(copies)).isSubsetOf(errorsIn(study));
        assertThat(TestData.stored(TestData.analyse(copies, AnalysisSettings.DEFAULT))
                        .lesions())
                .usingRecursiveComparison()
                .ignoringFields("keyImage")
                .isEqualTo(TestData.stored(TestData.analysed(name)).lesions());
        try (var orthanc = new Orthanc(folder)) {
            Commands.run("send", copies, orthanc.peer).succeeded();
            assertThat(orthanc.get("/instances")).hasSameSizeAs(Tools.filesIn(copies));
            compareWithAnonymiser(
                    orthanc, Tools.filesIn(folder.resolve("planted")).get(0));
        }
    }

    @Test
    void memoryIsFlat() throws Exception {
        List<Long> kibibytes = new ArrayList<>();
        for (int times : new int[] {1, 10}) {
            Path source = Files.createDirectory(folder.resolve("times" + times));
            for (int copy = 0; copy < times; copy++) {
                Files.createSymbolicLink(source.resolve("copy" + copy), TestData.study(TestData.DUKE));
            }
            String said = Tools.run(
                            "env",
                            "JAVA_OPTS=-Xmx64m",
                            "/usr/bin/time",
                            "-f",
                            "%e s\n%M",
                            RunningNode.LAUNCHER,
                            "deidentify",
                            source,
                            "--out",
                            folder.resolve("out"),
                            "--key",
                            folder.resolve("key.csv"))
                    .succeeded()
                    .err()
                    .strip();
            System.out.println(times + " times: " + said.substring(Math.max(0, said.length() - 16)));
            kibibytes.add(Long.valueOf(said.substring(said.lastIndexOf('\n') + 1)));
        }
        assertThat(kibibytes.get(1)).isLessThan(kibibytes.get(0) * 3 / 2);
    }

    /** Prints the attributes that one of the two leaves as they were, and the other does not. */
    private void compareWithAnonymiser(Orthanc orthanc, Path file) throws Exception {
        List<String> before =
                orthanc.get("/instances").valueStream().map(JsonNode::asText).toList();
        Commands.run("send", file, orthanc.peer).succeeded();
        String id = orthanc.get("/instances")
                .valueStream()
                .map(JsonNode::asText)
                .filter(each -> !before.contains(each))
                .findFirst()
                .orElseThrow();
        Path theirs = folder.resolve("theirs.dcm");
        Tools.run(
                        "curl",
                        "-sf",
                        "-H",
                        "Authorization: " + Orthanc.AUTHORIZATION,
                        "-d",
                        "{}",
                        "-o",
                        theirs,
                        orthanc.httpUrl + "/instances/" + id + "/anonymize")
                .succeeded();
        DataSet original = DicomFile.open(file).header();
        Set<String> byThem = unchanged(original, DicomFile.open(theirs).header());
        Set<String> byUs = unchanged(
                original,
                DicomFile.open(Tools.filesIn(copied(file, "one")).get(0)).header());
        System.out.println("Only we leave "
                + byUs.stream().filter(tag -> !byThem.contains(tag)).toList());
        System.out.println("Only Orthanc leaves "
                + byThem.stream().filter(tag -> !byUs.contains(tag)).count());
    }

    private static Set<String> unchanged(DataSet original, DataSet copy) {
        return original.elements().stream()
                .map(Element::tag)
                .filter(tag ->
                        !original.text(tag).isEmpty() && original.text(tag).equals(copy.text(tag)))
                .map(Tag::describe)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private Path copied(Path source, String name) {
        Commands.run("deidentify", source, "--out", folder.resolve(name), "--key", folder.resolve("key.csv"))
                .succeeded();
        return folder.resolve(name);
    }

    /** Of one image in each series, without the values that they quote. */
    private static Set<String> errorsIn(Path study) throws Exception {
        Set<String> errors = new TreeSet<>();
        for (List<DicomFile> series : FileScan.groupBy(TestData.files(study), Tag.SERIES_INSTANCE_UID)) {
            Tools.run("dciodvfy", series.get(0).path())
                    .err()
                    .lines()
                    .filter(line -> line.contains("Error"))
                    .map(line -> line.replaceAll("= <[^>]*>", ""))
                    .forEach(errors::add);
        }
        return errors;
    }
}
