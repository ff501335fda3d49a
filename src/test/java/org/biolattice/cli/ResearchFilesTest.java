package org.biolattice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.biolattice.analysis.lesions.MaskFile;
import org.biolattice.checks.Refusal;
import org.biolattice.cohort.BoxTable;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.result.Product;
import org.biolattice.testing.Painted;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeImage;
import org.biolattice.volume.VoxelBox;
import org.biolattice.volume.formats.ImageFiles;
import org.biolattice.volume.nifti.NiftiType;
import org.biolattice.volume.nifti.NiftiWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ResearchFilesTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"nrrd", "nhdr", "mha", "mhd"})
    void aRunComesBackFromEachFormatAsItWentIn(String ending) throws IOException {
        Grid grid = Grid.of(
                axis -> 4 + axis,
                new Vector3(-7, 3, 11),
                axis -> List.of(new Vector3(0, 0.6, 0.8), new Vector3(0, -1.6, 1.2), new Vector3(3, 0, 0))
                        .get(axis));
        List<Volume> run = List.of(Volume.of(grid, i -> i - 0.5), Volume.of(grid, i -> 1000 - i));
        try (OutputStream out = Files.newOutputStream(folder.resolve("run.nii"))) {
            new NiftiWriter(NiftiType.FLOAT32, false, 90, null).write(run, out, false);
        }

        Commands.run("convert", folder.resolve("run.nii"), folder.resolve("run." + ending))
                .succeeded();

        try (VolumeImage image = ImageFiles.open(folder.resolve("run." + ending))) {
            assertThat(image.grid().matches(grid)).isTrue();
            assertThat(image.secondsPerVolume()).isEqualTo(90);
            var block = new VoxelBox(1, 1, 2, 3, 4, 5);
            assertThat(image.volumes().get(1).read(block).voxels())
                    .isEqualTo(run.get(1).read(block).voxels());
        }
    }

    @Test
    void slicersSequenceIsInterleavedAndMayBeRightAnteriorSuperior() throws IOException {
        var file = new ByteArrayOutputStream();
        file.writeBytes("""
                NRRD0005
                type: unsigned char
                dimension: 4
                space: right-anterior-superior
                sizes: 2 3 1 1
                space directions: none (2,0,0) (0,1,0) (0,0,1)
                kinds: list domain domain domain
                encoding: gzip
                space origin: (1,2,3)

                """.getBytes(UTF_8));
        try (var gzip = new GZIPOutputStream(file)) {
            gzip.write(new byte[] {1, 10, 2, 20, 3, 30});
        }

        try (VolumeImage image = ImageFiles.open(Files.write(folder.resolve("a.seq.nrrd"), file.toByteArray()))) {
            assertThat(image.volumes().get(1).read(image.grid().all()).voxels()).containsExactly(10, 20, 30);
            assertThat(image.grid().position(2)).isEqualTo(new Vector3(-5, -2, 3));
        }
        Path cut = Files.write(folder.resolve("cut.nrrd"), Arrays.copyOf(file.toByteArray(), file.size() - 14));
        assertThatThrownBy(() -> ImageFiles.open(cut))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining("truncated");
    }

    @Test
    void aRealNrrdGivesItsKnownMeanSignal() throws IOException {
        Mask label = MaskFile.labels(TestData.path("references/nrrd/breast1_label.nrrd"))
                .get(0);

        try (VolumeImage image = ImageFiles.open(TestData.path("references/nrrd/breast1_image.nrrd"))) {
            assertThat(label.onto(image.grid())
                            .mean(image.volumes().get(0).read(image.grid().all())))
                    .isBetween(131.125, 131.127);
        }
    }

    @Test
    void aSegmentationServesAsAMaskAndConvertsAndEachResultStatesItsSettings() throws IOException {
        Path study = new SmallStudy().write(folder);
        Path found = Commands.analyze(folder, study, "--ftv-enhancement", 50);
        Path segmentation = Tools.filesIn(found.resolve("dicom")).stream()
                .filter(file -> file.toString().contains("segmentation"))
                .findFirst()
                .orElseThrow();

        Commands.run("convert", segmentation, folder.resolve("labels.nrrd")).succeeded();

        for (Path mask : List.of(segmentation, folder.resolve("labels.nrrd"))) {
            assertThat(Commands.firstLesion(Commands.analyze(folder, study, "--mask", mask))
                            .get("volumeMl"))
                    .isEqualTo(Commands.firstLesion(found).get("volumeMl"));
        }
        JsonNode result = TestData.json(found.resolve("result.json"));
        assertThat(result.at("/settings/ftv-enhancement").asInt()).isEqualTo(50);
        assertThat(result.get("version").asText()).isEqualTo(Product.VERSION);
    }

    @Test
    void aMaskOfReasonsForLeavingOutIsRefused() throws IOException {
        Painted.write(Volume.of(SmallStudy.PHANTOM.grid(), i -> i < 50 ? 0 : 32 + i % 2), folder.resolve("bits.nii"));

        assertThatThrownBy(() -> MaskFile.labels(folder.resolve("bits.nii"))).hasMessageContaining("the tumour is 0");
    }

    @Test
    void convertSetsAttributesAndPicksFramesAsAnalyzeDoes() throws IOException {
        Painted.write(SmallStudy.voxels(0), folder.resolve("pre.nii"));
        Commands.run(
                        "convert",
                        folder.resolve("pre.nii"),
                        folder.resolve("set"),
                        "--set",
                        "PatientName=Müller^Zoë",
                        "--set",
                        "SeriesNumber=7")
                .succeeded();
        var mixed = new SmallStudy();
        String series = mixed.phases.get(0).get(0).text(Tag.SERIES_INSTANCE_UID);
        mixed.phases.subList(2, 4).clear();
        Path both = mixed.edit(
                        1,
                        image -> image.text(Tag.SERIES_INSTANCE_UID, series)
                                .text(Tag.IMAGE_TYPE, "ORIGINAL", "PRIMARY", "FAT"))
                .write(folder);

        assertThat(TestData.files(folder.resolve("set")).get(0).header().text(Tag.PATIENT_NAME))
                .isEqualTo("Müller^Zoë");
        assertThat(Commands.run("convert", folder.resolve("pre.nii"), folder.resolve("bad"), "--set", "StudyDate=May")
                        .exitCode())
                .isEqualTo(2);
        assertThat(Commands.run("convert", both, folder.resolve("water.npy"))
                        .succeeded()
                        .out())
                .contains("1 volume");
        Commands.run("convert", both, folder.resolve("fat.npy"), "--image-type", "fat")
                .succeeded();
        assertThat(TestData.npyValues(folder.resolve("water.npy")))
                .isEqualTo(SmallStudy.voxels(0).voxels());
        assertThat(TestData.npyValues(folder.resolve("fat.npy")))
                .isEqualTo(SmallStudy.voxels(1).voxels());
    }

    @Test
    void analyzeTakesTheOnlyDynamicStudyOrSaysHowToJoinThem() throws IOException {
        var beside = new SmallStudy();
        beside.edit(3, image -> image.text(Tag.STUDY_INSTANCE_UID, "1.2.3"));
        var apart = new SmallStudy();
        IntStream.range(0, 4)
                .forEach(phase -> apart.edit(phase, image -> image.text(Tag.STUDY_INSTANCE_UID, "1.2." + phase)));
        Path parted = apart.write(folder);

        assertThat(Commands.firstLesion(Commands.analyze(folder, beside.write(folder)))
                        .get("kind")
                        .asText())
                .isEqualTo("mass");
        assertThat(Commands.run("analyze", parted, "--out", folder.resolve("none"))
                        .err())
                .contains("--join-studies");
        assertThat(Commands.firstLesion(Commands.analyze(folder, parted, "--join-studies"))
                        .get("kind")
                        .asText())
                .isEqualTo("mass");
    }

    @Test
    void aBoxBelongsToOneVisit() throws IOException {
        String columns = "Patient ID,Start Row,End Row,Start Column,End Column,Start Slice,End Slice";
        BoxTable plain = BoxTable.read(Files.writeString(folder.resolve("a.csv"), columns + "\nP,1,2,1,2,1,2\n"));
        BoxTable dated = BoxTable.read(
                Files.writeString(folder.resolve("b.csv"), columns + ",Study Date\nP,1,2,1,2,1,2,2024-01-31\n"));
        Function<String, DataSet> visit = date -> DataSet.builder()
                .text(Tag.PATIENT_ID, "P")
                .text(Tag.STUDY_DATE, date)
                .build();

        assertThat(plain.boxesFor(visit.apply("20240131"), false)).hasSize(1);
        assertThatThrownBy(() -> plain.boxesFor(visit.apply("20240131"), true)).hasMessageContaining("Study Date");
        assertThat(dated.boxesFor(visit.apply("20240131"), true)).hasSize(1);
        assertThat(dated.boxesFor(visit.apply("20240601"), true)).isEmpty();
    }

    @Test
    void aSettingsFileMayBeUtf16AndKeepsItsBackslashes() throws IOException {
        Path settings = Files.writeString(
                folder.resolve("site.properties"), "biolattice.exclude-series=post\\s3\r\n", StandardCharsets.UTF_16);

        JsonNode result = TestData.json(Commands.analyze(folder, new SmallStudy().write(folder), "--config", settings)
                .resolve("result.json"));

        assertThat(result.at("/settings/exclude-series").asText()).isEqualTo("post\\s3");
    }
}
