package org.biolattice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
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
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A slab of Breast_MRI_153 must give the same cube and lesion however it is stored. */
class SameStudyOtherwiseStoredTest {
    @TempDir
    static Path shared;

    private static Path study;
    private static Path reference;

    @TempDir
    Path folder;

    @BeforeAll
    static void analyseTheOriginal() throws IOException {
        study = TestData.dukeSlab(shared);
        reference = analyze(shared, study);
    }

    /** Each image takes the next codec, so that one analysis judges them all. */
    @Test
    void recompressedByOtherPrograms() throws Exception {
        List<List<String>> codecs = List.of(
                List.of("gdcmconv", "--j2k"),
                List.of("dcmcjpls"),
                List.of("dcmcjpeg", "+e1", "+fs", "32"),
                List.of("dcmcrle"),
                List.of("dcmconv", "+td"),
                List.of("dcmconv", "+tb"),
                List.of("dcmconv"));
        Path copy = Files.createDirectory(folder.resolve("copy"));
        codecs.forEach(codec -> Tools.find(codec.get(0)));
        List<Callable<Tools.Outcome>> conversions = new ArrayList<>();
        for (DicomFile file : TestData.files(study)) {
            List<String> codec = codecs.get(conversions.size() % codecs.size());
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
        Commands.assertSameLesionAndCube(analyze(folder, copy), reference);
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

        Commands.assertSameLesionAndCube(analyze(folder, folder.resolve("upload")), reference);
    }

    @Test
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

        Commands.assertSameLesionAndCube(analyze(folder, copy), reference);
    }

    @Test
    void takenToNiftiAndBack() throws Exception {
        Path nifti = folder.resolve("run.nii");
        Commands.run("convert", study, nifti, "--series", "2,4,17").succeeded();
        Commands.run("convert", nifti, folder.resolve("back"), "--template", study)
                .succeeded();

        Tools.assertValid(folder.resolve("back/00100.dcm"));
        assertThat(DicomFile.open(folder.resolve("back/00001.dcm")).header().integer(Tag.INSTANCE_NUMBER, 0))
                .as("numbered from the head, as tables of boxes expect")
                .isEqualTo(44);
        Commands.assertSameLesionAndCube(analyze(folder, nifti), reference);
        Commands.assertSameLesionAndCube(analyze(folder, folder.resolve("back")), reference);
    }

    private static Path analyze(Path parent, Path images) throws IOException {
        return Commands.analyze(parent, images, "--no-motion-correction");
    }
}
