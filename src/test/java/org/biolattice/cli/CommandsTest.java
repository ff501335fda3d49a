package org.biolattice.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Status;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.biolattice.volume.Volume;
import org.biolattice.volume.nifti.NiftiImage;
import org.biolattice.volume.series.Series;
import org.biolattice.volume.series.Stack;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandsTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "2|analyse x|Unmatched",
                "2|analyze x|--out",
                "2|analyze --out o|either PATH",
                "2|analyze x --out o --box-lps=1,2,3|six numbers",
                "2|echo pacs|dicom://host:port/AET",
                "2|serve --quiet-period soon|such as 500ms",
                "2|serve --dicom-port 70000|port out of range",
                "2|serve --aet far-too-long-for-a-title|1 to 16",
                "2|phantom --out o --pixel-mm 0|0.3 to 5 mm",
                "2|convert a b --sort-by colour|expected one of",
                "1|analyze nowhere --out o|no such file",
                "1|ls pom.xml|no readable DICOM",
                "1|inspect pom.xml|neither DICOM nor NIfTI"
            })
    void wrongUsageAndBadInputEndInOneClearLine(int exitCode, String words, String cause) {
        Tools.Outcome outcome = Commands.run((Object[]) words.split(" ", -1));

        assertThat(outcome.exitCode()).isEqualTo(exitCode);
        assertThat(outcome.err().lines().findFirst().orElseThrow())
                .startsWith("biolattice: ")
                .contains(cause);
        assertThat(outcome.err()).doesNotContain("Exception", "\tat ");
    }

    @Test
    void aPhantomsOwnTableAndMaskGiveItsLesion() throws Exception {
        Path cohort = folder.resolve("cohort");
        Commands.run("phantom", "--out", cohort, "--seed", 3, "--pixel-mm", 2, "--slice-mm", 3)
                .succeeded();
        Path found = Commands.analyze(folder, cohort);

        JsonNode byTable =
                Commands.firstLesion(Commands.analyze(folder, cohort, "--boxes", cohort.resolve("boxes.csv")));
        Path byMask = Commands.analyze(folder, cohort, "--mask", found.resolve("lesion-1-mask.nii.gz"));

        assertThat(Stream.of(Commands.firstLesion(found), byTable, Commands.firstLesion(byMask))
                        .map(lesion -> lesion.get("source").asText()))
                .containsExactly("finder", "table", "mask");
        assertThat(TestData.vector(byTable.get("centroidLps")).distanceTo(SmallStudy.MASS))
                .isLessThan(2);
        Commands.assertSameLesionAndCube(byMask, found);
        assertThat(Commands.run("phantom", "--out", cohort, "--seed", 3).err()).contains("already exists");
        Tools.assertValid(cohort.resolve("Phantom_003/post-1/0001.dcm"));
    }

    @Test
    void niftiPhasesGiveTheSameLesionAsTheirDicom() throws Exception {
        Path study = new SmallStudy().write(folder);
        Commands.run("convert", study, folder.resolve("pre.nii"), "--series", 1).succeeded();
        Commands.run("convert", study, folder.resolve("post.nii.gz"), "--series", "2,3,4")
                .succeeded();

        Path out = Commands.analyze(
                folder,
                "--pre",
                folder.resolve("pre.nii"),
                "--post",
                folder.resolve("post.nii.gz"),
                "--phase-interval",
                "2m");

        Commands.assertSameLesionAndCube(out, Commands.analyze(folder, study));
        try (NiftiImage pre = NiftiImage.open(folder.resolve("pre.nii"));
                NiftiImage mask = NiftiImage.open(out.resolve("lesion-1-mask.nii.gz"))) {
            assertThat(mask.header().grid().matches(pre.header().grid()))
                    .as("the mask is laid out as its image is")
                    .isTrue();
        }
    }

    @Test
    void niftiReturnsToDicomInTheTemplatesStudyOrInANewOne() throws Exception {
        Path study = new SmallStudy().write(folder);
        Commands.run("convert", study, folder.resolve("post.nii"), "--series", 3)
                .succeeded();
        Commands.run("convert", study, folder.resolve("embedded.nii"), "--series", 3, "--embed-dicom")
                .succeeded();

        DataSet templated = converted(folder.resolve("post.nii"), "--template", study);
        DataSet embedded = converted(folder.resolve("embedded.nii"));
        DataSet bare = converted(folder.resolve("post.nii"));

        DataSet source = new SmallStudy().phases.get(2).get(0);
        for (int kept :
                new int[] {Tag.PATIENT_NAME, Tag.STUDY_INSTANCE_UID, Tag.FRAME_OF_REFERENCE_UID, Tag.SERIES_DESCRIPTION
                }) {
            assertThat(List.of(templated.text(kept), embedded.text(kept)))
                    .containsOnly(source.text(kept))
                    .doesNotContain(bare.text(kept));
        }
        assertThat(Stream.of(source, templated, embedded, bare).map(image -> image.text(Tag.SERIES_INSTANCE_UID)))
                .doesNotHaveDuplicates();
        assertThat(Files.readString(folder.resolve("post.nii"), ISO_8859_1)).doesNotContain("Phantom");
    }

    @Test
    void aRefusedConversionLeavesNothingBehind() throws IOException {
        var study = new SmallStudy();
        study.edit(0, image -> image.numbers(Tag.ROWS, 999));
        Path source = study.write(folder);

        assertThat(Commands.run("convert", source, folder.resolve("all.nii")).err())
                .contains("holds 4 series");
        assertThat(Commands.run("convert", source, folder.resolve("one.nii"), "--series", 1)
                        .err())
                .contains("truncated");
        assertThat(folder.toFile().list()).containsExactly(source.getFileName().toString());
    }

    @Test
    void theFourthAxisCanFollowAnotherTag() throws IOException {
        var study = new SmallStudy().editAll(image -> image.text(Tag.SERIES_INSTANCE_UID, "1.2"));
        IntStream.range(0, 4).forEach(phase -> study.edit(phase, image -> image.numbers(Tag.FLIP_ANGLE, 20 - phase)));
        Path source = study.write(folder);

        Commands.run("convert", source, folder.resolve("flip.npy"), "--sort-by", "flip-angle")
                .succeeded();

        assertThat(TestData.npyValues(folder.resolve("flip.npy")))
                .startsWith(SmallStudy.voxels(3).voxels());
        assertThat(Commands.run("convert", source, folder.resolve("b.npy"), "--sort-by", "b-value")
                        .err())
                .contains("cannot be sorted by b-value");
        Commands.run("convert", source, folder.resolve("middle.png")).succeeded();
        assertThat(ImageIO.read(folder.resolve("middle.png").toFile()).getWidth())
                .isEqualTo(SmallStudy.PHANTOM.grid().nx());
    }

    @Test
    void lsFindsThePhasesAndFollowsTheSettingsFile() throws IOException {
        Path study = new SmallStudy().write(folder);
        Path settings = Files.writeString(
                folder.resolve("site.properties"),
                "\uFEFFbiolattice.exclude-series = post 3\r\nbiolattice.quiet-period=1m\n");

        JsonNode listed = TestData.JSON
                .readTree(Commands.run("ls", study, "--json", "--config", settings)
                        .succeeded()
                        .out())
                .at("/studies/0");

        assertThat(listed.get("patientId").asText()).isEqualTo("Phantom_003");
        assertThat(listed.get("phases").findValuesAsText("role")).containsExactly("pre", "post", "post");
        assertThat(listed.at("/series/3/reason").asText()).isEqualTo("excluded by a site rule");
        assertThat(Commands.run("ls", study, "--config", Files.writeString(settings, "biolattice.quiet-perod=1m"))
                        .err())
                .contains("unknown setting biolattice.quiet-perod");
    }

    @Test
    void theExampleSettingsAreAllKnown() throws IOException {
        String uncommented =
                Files.readString(Path.of("config/example.properties")).replaceAll("(?m)^#biolattice", "biolattice");

        Tools.Outcome outcome = Commands.run(
                "ls",
                new SmallStudy().write(folder),
                "--config",
                Files.writeString(folder.resolve("all.properties"), uncommented));

        assertThat(outcome.succeeded().out()).contains("Phantom_003");
    }

    @Test
    void inspectPrintsALineForEachFileAndGoesOnAfterAnError() throws IOException {
        Path image = Tools.filesIn(new SmallStudy().write(folder)).get(0);
        Volume slice = SmallStudy.voxels(0).read(SmallStudy.PHANTOM.grid().all().slices(0, 1));

        Tools.Outcome outcome = Commands.run("inspect", "--json", "pom.xml", image);

        List<String> lines = outcome.out().lines().toList();
        assertThat(outcome.exitCode()).isEqualTo(1);
        assertThat(TestData.JSON.readTree(lines.get(0)).fieldNames())
                .toIterable()
                .containsExactly("file", "error");
        assertThat(TestData.JSON.readTree(lines.get(1)).at("/pixels/sum").asDouble())
                .isEqualTo(IntStream.range(0, slice.voxels().length)
                        .mapToDouble(slice::at)
                        .sum());
        assertThat(Commands.run("inspect", image).out()).contains("(0010,0010) PatientName", "Synthetic^Phantom_003");
    }

    @Test
    void aSkippedStudyStillGetsItsResultFile() throws IOException {
        Path study = new SmallStudy()
                .editAll(image -> image.text(Tag.BODY_PART_EXAMINED, "BRAIN"))
                .write(folder);

        Tools.Outcome outcome = Commands.run("analyze", study, "--out", folder.resolve("out"));

        assertThat(outcome.exitCode()).isEqualTo(1);
        assertThat(outcome.err().lines()).singleElement().asString().contains("skipped: not a breast study");
        assertThat(TestData.json(folder.resolve("out/result.json"))
                        .get("status")
                        .asText())
                .isEqualTo("skipped");
    }

    @Test
    void sendReportsWhatThePeerRefused() throws IOException {
        try (var pacs = new FakePacs(Timeouts.DEFAULT)) {
            pacs.answerWith(image -> image.integer(Tag.INSTANCE_NUMBER, 0) == 1
                    ? new Status(Status.OUT_OF_RESOURCES, "full")
                    : Status.SUCCESS);
            var study = new SmallStudy();

            Tools.Outcome outcome = Commands.run("send", study.write(folder), pacs.peer());

            assertThat(outcome.exitCode()).isEqualTo(1);
            assertThat(outcome.err()).contains("status A700 (out of resources): full", "4 of ");
            assertThat(pacs.stored()).hasSize(4 * study.phases.get(0).size() - 4);
            assertThat(Commands.run("echo", pacs.peer()).succeeded().out()).contains("answers");
        }
    }

    private DataSet converted(Path nifti, Object... options) throws Exception {
        Path target = Files.createTempDirectory(folder, "dicom");
        Commands.run(Stream.concat(Stream.of("convert", nifti, target), Arrays.stream(options))
                        .toArray())
                .succeeded();
        Tools.assertValid(target.resolve("00001.dcm"));
        List<Stack> volumes = Series.of(List.of(TestData.files(target)), null).volumes();
        assertThat(volumes.get(0).grid().matches(SmallStudy.PHANTOM.grid())).isTrue();
        assertThat(volumes.get(0).read(SmallStudy.PHANTOM.grid().all()).voxels())
                .isEqualTo(SmallStudy.voxels(2).voxels());
        return DicomFile.open(target.resolve("00001.dcm")).header();
    }
}
