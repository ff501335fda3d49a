package org.biolattice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Thorough;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Breast_MRI_153 must give the same cube and lesion however it is stored. */
class SameStudyOtherwiseStoredTest {
    @TempDir
    static Path shared;

    private static Path reference;

    @TempDir
    Path folder;

    private Path study;

    @BeforeEach
    void analyseTheOriginal() throws IOException {
        study = TestData.study(TestData.DUKE);
        reference = reference == null ? Commands.analyze(shared, study) : reference;
    }

    /** Each series takes another codec, so that one analysis judges them all. */
    @Test
    @Thorough
    void recompressedByOtherPrograms() throws Exception {
        Map<Integer, List<String>> codecs = Map.of(
                2,
                List.of("gdcmconv", "--j2k"),
                4,
                List.of("dcmcjpls"),
                7,
                List.of("dcmcjpeg", "+e1", "+fs", "32"),
                12,
                List.of("dcmcrle"),
                17,
                List.of("dcmconv", "+td"),
                26,
                List.of("dcmconv", "+tb"));
        Path copy = Files.createDirectory(folder.resolve("copy"));
        codecs.values().forEach(codec -> Tools.find(codec.get(0)));
        List<Callable<Tools.Outcome>> conversions = new ArrayList<>();
        for (DicomFile file : TestData.files(study)) {
            List<String> codec = codecs.getOrDefault(file.header().integer(Tag.SERIES_NUMBER, 0), List.of("dcmconv"));
            conversions.add(() -> Tools.run(
                            codec.get(0),
                            Stream.concat(
                                            codec.stream().skip(1),
                                            Stream.of(file.path(), copy.resolve(file.sopInstanceUid())))
                                    .toArray())
                    .succeeded());
        }
        ExecutorService workers = Executors.newFixedThreadPool(2);
        for (Future<Tools.Outcome> conversion : workers.invokeAll(conversions)) {
            conversion.get();
        }
        workers.shutdown();

        assertThat(TestData.files(copy).stream().map(DicomFile::syntax).distinct())
                .hasSize(7);
        Commands.assertSameLesionAndCube(Commands.analyze(folder, copy), reference);
    }

    @Test
    void renamedShuffledAndZipped() throws IOException {
        List<Path> files = new ArrayList<>(Tools.filesIn(study));
        Collections.shuffle(files, new Random(1));
        try (var zip = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(folder.resolve("upload"))))) {
            zip.setLevel(1);
            for (int i = 0; i < files.size(); i++) {
                zip.putNextEntry(new ZipEntry(i % 7 + "/" + i + ".jpg"));
                Files.copy(files.get(i), zip);
            }
        }

        Commands.assertSameLesionAndCube(Commands.analyze(folder, folder.resolve("upload")), reference);
    }

    @Test
    @Thorough
    void mergedIntoOneSeries() throws IOException {
        Path copy = Files.createDirectory(folder.resolve("copy"));
        for (DicomFile file : TestData.files(study)) {
            if (file.header().text(Tag.SERIES_DESCRIPTION).contains("dyn")) {
                DicomFile.write(
                        file.load().toBuilder()
                                .text(Tag.SERIES_INSTANCE_UID, "1.2.3")
                                .numbers(Tag.SERIES_NUMBER, 2)
                                .text(Tag.SERIES_DESCRIPTION, "ax dyn")
                                .build(),
                        copy.resolve(file.sopInstanceUid()));
            }
        }

        Commands.assertSameLesionAndCube(Commands.analyze(folder, copy), reference);
    }

    @Test
    @Thorough
    void takenToNiftiAndBack() throws Exception {
        Path nifti = folder.resolve("run.nii");
        Commands.run("convert", study, nifti, "--series", "2,4,7,12,17").succeeded();
        Commands.run("convert", nifti, folder.resolve("back"), "--template", study)
                .succeeded();

        Tools.assertValid(folder.resolve("back/00400.dcm"));
        assertThat(DicomFile.open(folder.resolve("back/00001.dcm")).header().integer(Tag.INSTANCE_NUMBER, 0))
                .as("numbered from the head, as tables of boxes expect")
                .isEqualTo(160);
        Commands.assertSameLesionAndCube(Commands.analyze(folder, nifti), reference);
        Commands.assertSameLesionAndCube(Commands.analyze(folder, folder.resolve("back")), reference);
    }
}
