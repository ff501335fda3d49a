package org.biolattice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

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
import org.biolattice.checks.Check;
import org.biolattice.checks.Checked;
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
    void inAMaskOfReasonsForLeavingOutTheTumourHasNone() throws IOException {
        Painted.write(Volume.of(SmallStudy.PHANTOM.grid(), i -> i < 50 ? 0 : 32 + i % 2), folder.resolve("bits.nii"));

        assertThat(MaskFile.labels(folder.resolve("bits.nii")))
                .extracting(Mask::count)
                .containsExactly(50);
    }

    @Test
    void aMaskWithSoftEdgesIsOneLesion() throws IOException {
        Grid grid = SmallStudy.PHANTOM.grid();
        Painted.write(
                Volume.of(
                        grid,
                        i -> Math.rint(255
                                * Math.min(1, Math.max(0, (12 - grid.position(i).distanceTo(SmallStudy.MASS)) / 4)))),
                folder.resolve("soft.nii"));

        assertThat(MaskFile.labels(folder.resolve("soft.nii")))
                .singleElement()
                .satisfies(mask -> assertThat(mask.volumeMl()).isCloseTo(4.19, withinPercentage(8)));
    }

    @Test
    void aStructureSetGivesItsTumourWithItsHoleAndNotItsOrgans() throws Exception {
        Path file = folder.resolve("rs.dcm");
        Tools.python("""
        import sys
        from pydicom import Dataset, dataset, uid
        def item(**values):
            made = Dataset()
            made.update(values)
            return made
        def squares(*halves):
            return [item(ContourGeometricType='CLOSED_PLANAR', ContourData=[h, h, z, -h, h, z, -h, -h, z, h, -h, z])
                    for z in range(0, 10, 2) for h in halves]
        file = item(SOPClassUID=uid.RTStructureSetStorage, SOPInstanceUID='1.2.3', Modality='RTSTRUCT',
            StructureSetROISequence=[item(ROINumber=1, ROIName='Heart'), item(ROINumber=2, ROIName='GTV')],
            ROIContourSequence=[item(ReferencedROINumber=1, ContourSequence=squares(30)),
                                item(ReferencedROINumber=2, ContourSequence=squares(10, 5))])
        file.file_meta, file.is_little_endian, file.is_implicit_VR = dataset.FileMetaDataset(), True, True
        file.save_as(sys.argv[1], write_like_original=False)
        """, file);

        Checked<List<Mask>> lesions = MaskFile.lesions(file, null);

        assertThat(lesions.value())
                .singleElement()
                .satisfies(mask -> assertThat(mask.volumeMl()).isCloseTo(3, withinPercentage(3)));
        assertThat(lesions.checks()).extracting(Check::name).containsExactly("anatomy-in-mask");
        assertThat(MaskFile.lesions(file, "heart").value().get(0).volumeMl()).isCloseTo(36, withinPercentage(3));
        assertThatThrownBy(() -> MaskFile.lesions(file, "7")).hasMessageContaining("it has 1 (Heart), 2 (GTV)");
    }

    @Test
    void packedStudiesGiveWhatTheirFilesDo() throws Exception {
        Path study = new SmallStudy(SmallStudy.TINY).write(folder);
        String plain = Commands.run("ls", study, "--json").succeeded().out();
        Tools.run("tar", "-czf", folder.resolve("study.tar.gz"), "-C", study, ".")
                .succeeded();
        Tools.run("gzip", "-r", study).succeeded();

        for (Path packed : List.of(folder.resolve("study.tar.gz"), study)) {
            assertThat(Commands.run("ls", packed, "--json").succeeded().out()).isEqualTo(plain);
        }
    }

    @Test
    void aZipOfVolumesIsListedAndAnalysedAtItsSidecarsTimes() throws Exception {
        List<String> clocks = List.of("23:55:00", "23:59:00", "00:01:00", "00:03:00");
        for (int phase = 0; phase < 4; phase++) {
            Painted.write(SmallStudy.voxels(phase), folder.resolve("case/P_000" + phase + ".nii"));
            Files.writeString(
                    folder.resolve("case/P_000" + phase + ".json"),
                    "{\"AcquisitionTime\": \"" + clocks.get(phase) + "\"}");
        }
        Path zip = folder.resolve("case.zip");
        Tools.python(
                "import shutil, sys; shutil.make_archive(sys.argv[1], 'zip', sys.argv[1])", folder.resolve("case"));

        JsonNode result = TestData.json(
                Commands.analyze(folder, zip, "--no-motion-correction").resolve("result.json"));

        assertThat(Commands.run("ls", zip).succeeded().out()).contains("P_0003");
        assertThat(result.get("phases")
                        .valueStream()
                        .skip(1)
                        .map(phase -> phase.get("secondsAfterInjection").asInt()))
                .containsExactly(60, 180, 300);
    }

    @Test
    void aFolderWithOne4dFileIsThatRunAndAnotherVolumeBesideItIsAskedAbout() throws IOException {
        Path converted = Files.createDirectory(folder.resolve("converted"));
        try (OutputStream out = Files.newOutputStream(converted.resolve("ax_dyn_20200101_4.nii"))) {
            new NiftiWriter(NiftiType.FLOAT32, false, 0, null)
                    .write(List.of(SmallStudy.voxels(0), SmallStudy.voxels(1), SmallStudy.voxels(2)), out, false);
        }

        JsonNode result = TestData.json(
                Commands.analyze(folder, converted, "--no-motion-correction").resolve("result.json"));
        Painted.write(SmallStudy.voxels(0), converted.resolve("ax_t2_20200101_2.nii"));

        assertThat(result.get("phases")).hasSize(3);
        assertThat(Commands.run("analyze", converted, "--out", folder.resolve("again"))
                        .err())
                .contains("2 volumes", "--pre and --post");
    }

    @Test
    void aJoinedNrrdHasTimeForItsFourthAxis() throws IOException {
        Path file = Files.writeString(folder.resolve("joined.nrrd"), """
        NRRD0004
        type: unsigned char
        dimension: 4
        space dimension: 4
        sizes: 2 1 1 2
        space directions: (2,0,0,0) (0,1,0,0) (0,0,3,0) (0,0,0,1)
        kinds: domain domain domain domain
        encoding: raw
        space origin: (1,2,3,0)

        ABCD""");

        try (VolumeImage image = ImageFiles.open(file)) {
            assertThat(image.volumes().get(1).read(image.grid().all()).voxels()).containsExactly(67, 68);
            assertThat(image.grid().position(1)).isEqualTo(new Vector3(3, 2, 3));
        }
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
