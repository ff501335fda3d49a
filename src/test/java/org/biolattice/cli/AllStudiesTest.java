package org.biolattice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.assertj.core.data.Offset;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.phantom.KnownAnatomy;
import org.biolattice.phantom.Mass;
import org.biolattice.report.tables.ResultTable;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.biolattice.testing.Visits;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One cohort through {@code analyze --all}: a woman's three visits, her namesake at another issuer, and bad input. */
class AllStudiesTest {
    @TempDir
    static Path folder;

    private static Path cohort;
    private static Path out;

    @BeforeAll
    static void analyse() throws IOException {
        cohort = Files.createDirectory(folder.resolve("cohort"));
        out = folder.resolve("out");
        Visits.later("20000701", 0).write(cohort);
        Visits.later("20000301", 0.4).write(cohort);
        new SmallStudy().write(cohort);
        new SmallStudy()
                .asNewStudy()
                .editAll(image -> image.text(Tag.ISSUER_OF_PATIENT_ID, "=HYPERLINK(\"x\");@Ö")
                        .text(Tag.STUDY_DATE, "19990101"))
                .write(cohort);
        Files.writeString(cohort.resolve("broken_0000.nii"), "no image");
        Commands.run("analyze", cohort, "--all", "--out", out).succeeded();
    }

    @Test
    void visitsAreComparedWithTheFirst() throws Exception {
        List<Map<String, String>> studies = rows(out.resolve("studies.csv"));

        assertThat(studies)
                .extracting(row -> row.get("patientId") + " " + row.get("studyDate") + " " + row.get("status") + " "
                        + row.get("visit"))
                .containsExactly(
                        "broken  failed ",
                        "Phantom_003 19990101 analysed 1",
                        "Phantom_003 20000101 analysed 1",
                        "Phantom_003 20000301 analysed 2",
                        "Phantom_003 20000701 analysed 3");
        assertThat(Double.parseDouble(studies.get(3).get("ftvChangePercent")))
                .isCloseTo(
                        100
                                * (new KnownAnatomy(SmallStudy.PHANTOM.withMassesScaled(0.4)).massesMl()
                                                / new KnownAnatomy(SmallStudy.PHANTOM).massesMl()
                                        - 1),
                        Offset.offset(10.0));
        assertThat(studies.get(4)).containsEntry("ftvChangePercent", "-100").containsEntry("daysFromFirstVisit", "182");
        assertThat(Tools.run(
                                "dsrdump",
                                "+Pl",
                                out.resolve(studies.get(4).get("folder")).resolve("dicom/report.dcm"))
                        .out())
                .contains("Finding 1 of the first visit is no longer found", "Volume of breast");
    }

    @Test
    void aFindingsRowHasItsPlaceAndShapeAndNoFormula() throws Exception {
        Map<String, String> row = rows(out.resolve("findings.csv")).get(0);
        var known = new KnownAnatomy(SmallStudy.PHANTOM);
        Mass mass = SmallStudy.PHANTOM.masses().get(0);

        assertThat(row.get("issuerOfPatientId")).isEqualTo("'=HYPERLINK(\"x\");'@Ö");
        assertThat(Math.IEEEremainder(Double.parseDouble(row.get("clockHour")) - known.clockHour(mass), 12))
                .isBetween(-1.0, 1.0);
        assertThat(Double.parseDouble(row.get("nippleMm")) - known.nippleMm(mass))
                .isBetween(-5.0, 5.0);
        assertThat(Double.parseDouble(row.get("sphericity"))).isBetween(0.6, 1.0);
    }

    @Test
    void aRowSaysWhichOfItsCellsAreDoubtfulAndOneColumnSaysIfNoneIs() throws Exception {
        Path study = new SmallStudy()
                .edit(3, image -> image.numbers(Tag.RESCALE_SLOPE, 1.5))
                .write(Files.createDirectory(folder.resolve("gain")));
        Path tables = folder.resolve("doubted");

        Commands.run("analyze", study, "--all", "--ftv-enhancement", 50, "--out", tables)
                .succeeded();

        Map<String, String> row = rows(tables.resolve("findings.csv")).get(0);
        assertThat(row).containsEntry("sound", "FALSE").containsEntry("ftvEnhancementPercent", "50");
        assertThat(row.get("doubtful")).contains("ftvMl:changed-gain").doesNotContain("volumeMl");
        assertThat(rows(out.resolve("findings.csv")).get(0))
                .containsEntry("sound", "TRUE")
                .containsEntry("doubtful", "");
        assertThat(Tools.run(
                                "dsrdump",
                                "+Pl",
                                tables.resolve(rows(tables.resolve("studies.csv"))
                                                .get(0)
                                                .get("folder"))
                                        .resolve("dicom/report.dcm"))
                        .out())
                .containsIgnoringCase("doubtful");
    }

    @Test
    void aRunThatWasStoppedResumesToTheSameTables() throws Exception {
        String findings = Files.readString(out.resolve("findings.csv"));
        String studies = Files.readString(out.resolve("studies.csv"));
        Files.delete(out.resolve(rows(out.resolve("studies.csv")).get(4).get("folder"))
                .resolve("result.json"));

        assertThat(Commands.run("analyze", cohort, "--all", "--out", out)
                        .succeeded()
                        .out())
                .contains("Analysed: 4. Kept from an earlier run: 3");
        assertThat(out.resolve("findings.csv")).content(UTF_8).isEqualTo(findings);
        assertThat(out.resolve("studies.csv")).content(UTF_8).isEqualTo(studies);
    }

    @Test
    void aTableOfOtherPatientsIsNotPassedOverInSilence() throws Exception {
        Path boxes = Files.writeString(
                folder.resolve("others.csv"),
                "Patient ID,Start Row,End Row,Start Column,End Column,Start Slice,End Slice\nSomebody,1,9,1,9,1,9\n");
        Path study = new SmallStudy().write(Files.createDirectory(folder.resolve("unboxed")));

        assertThat(Commands.run("analyze", study, "--all", "--boxes", boxes, "--out", folder.resolve("found"))
                        .succeeded()
                        .err())
                .contains("the finder was used for 1 of the studies");
    }

    @Test
    void masksGiveTheLesionsAndMapsLineUpWithThem() throws Exception {
        Path masks = Files.createDirectory(folder.resolve("masks"));
        Files.copy(
                out.resolve(rows(out.resolve("studies.csv")).get(2).get("folder"))
                        .resolve("lesion-1-mask.nii.gz"),
                masks.resolve("Phantom_003.nii.gz"));
        Path study = new SmallStudy().write(folder);
        Path mapped = folder.resolve("mapped");

        Commands.run("analyze", study, "--all", "--masks", masks, "--maps", "--out", mapped)
                .succeeded();
        Commands.run("weave", study, "--masks", masks, "--out", folder.resolve("cubes"))
                .succeeded();

        Map<String, String> finding = rows(mapped.resolve("findings.csv")).get(0);
        Path own = mapped.resolve(rows(mapped.resolve("studies.csv")).get(0).get("folder"));
        assertThat(finding).containsEntry("source", "mask");
        assertThat(folder.resolve("cubes/Phantom_003_lattice.npy")).hasSameBinaryContentAs(own.resolve("lesion-1.npy"));
        Map<String, String> batch = rows(mapped.resolve("radiomics.csv")).stream()
                .filter(row -> row.get("Map").equals("pe"))
                .findFirst()
                .orElseThrow();
        assertThat(Double.parseDouble(
                        Tools.python("""
                import nibabel, numpy, sys
                image, mask = map(nibabel.load, sys.argv[1:])
                assert numpy.allclose(image.affine, mask.affine)
                print(numpy.median(image.get_fdata()[mask.get_fdata() > 0]))
                """, mapped.resolve(batch.get("Image")), mapped.resolve(batch.get("Mask")))))
                .isCloseTo(Double.parseDouble(finding.get("pePercent")), withinPercentage(15));
        for (String name : List.of("subtraction-1-0020.dcm", "kinetics-1-0020.dcm")) {
            Tools.assertValid(own.resolve("dicom/" + name));
            assertThat(DicomFile.open(own.resolve("dicom/" + name)).header().text(Tag.IMAGE_POSITION_PATIENT))
                    .isEqualTo(new SmallStudy().phases.get(1).get(19).text(Tag.IMAGE_POSITION_PATIENT));
        }
    }

    @Test
    void theManualListsEveryColumn() throws IOException {
        assertThat(Files.readString(Path.of("docs/tables.md")))
                .contains(Stream.of(ResultTable.values())
                        .flatMap(table -> table.columnNames().stream())
                        .map(name -> "`" + name + "`")
                        .toList());
    }

    private static List<Map<String, String>> rows(Path table) throws Exception {
        return TestData.JSON
                .readerForListOf(Map.class)
                .readValue(Tools.python(
                        "import csv, json, sys; print(json.dumps(list(csv.DictReader(open(sys.argv[1], encoding='utf-8-sig')))))",
                        table));
    }
}
