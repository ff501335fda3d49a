package org.biolattice.model.segmenter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.MaskFile;
import org.biolattice.cli.Commands;
import org.biolattice.files.Folders;
import org.biolattice.model.Processor;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.VolumeImage;
import org.biolattice.volume.formats.ImageFiles;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against what nnU-Net itself gave for two small models. */
class NnUnetAgreementTest {
    static final List<String> REAL_CASES = List.of("ISPY1_1009", "ISPY1_1062");

    @TempDir
    static Path folder;

    private static Path data;

    @BeforeAll
    static void importBoth() throws Exception {
        data = TestData.path("nnunet");
        // As nnU-Net leaves it after choosing its best configuration.
        Tools.run("cp", "-r", data.resolve("plain"), folder.resolve("trained")).succeeded();
        Files.copy(
                data.resolve("plain/plans.json"),
                Files.createDirectory(folder.resolve("trained/crossval_results_folds_0_1"))
                        .resolve("plans.json"));
        Commands.run("model", "import", folder.resolve("trained"), "--out", folder.resolve("plain"))
                .succeeded();
        Tools.python(
                "import shutil, sys; shutil.make_archive(sys.argv[1], 'zip', sys.argv[2], 'old-plans')",
                folder.resolve("old"),
                data);
        Commands.run("model", "import", folder.resolve("old.zip"), "--out", folder.resolve("old-plans"))
                .succeeded();
    }

    @Test
    void everyMaskIsNnUnets() throws Exception {
        Path post = data.resolve("inputs/small_0001.nii.gz");
        assertSame("old-plans_small", "old-plans", data.resolve("inputs/small_0000.nii.gz"), post);
        assertSame("plain_small_fold0", "plain", post);
        for (String name : REAL_CASES) {
            assertSame("plain_" + name + "_fold0", "plain", postOf(name));
        }
        assertSame("plain_small_folds01_mirror", "plain", post, "--folds", "0,1", "--mirror");
    }

    static Path postOf(String name) {
        return TestData.path("ispy1/images/" + name + "/" + name + "_0001.nii.gz");
    }

    @Test
    void soAreThePreprocessedArrayAndAPatchsLogits() throws IOException {
        SegmenterCard card = SegmenterCard.read(folder.resolve("plain"));
        try (VolumeImage image = ImageFiles.open(data.resolve("inputs/small_0001.nii.gz"));
                var network = PatchNetwork.load(folder.resolve("plain"), card, Processor.CPU)) {
            assertThat(greatestDifference(
                            PreparedCase.of(image.volumes(), card.plan())
                                    .channels()
                                    .get(0)
                                    .voxels(),
                            "plain_small_preprocessed.npy"))
                    .isLessThan(1e-4);
            assertThat(greatestDifference(
                            network.run(TestData.npyValues(data.resolve("inputs/patch.npy"))),
                            "plain_patch_fold0_logits.npy"))
                    .isLessThan(1e-3);
        }
    }

    @Test
    void anAnalysisReportsTheNetworksVoxelsAndNamesIt() throws Exception {
        Path patient = TestData.path("ispy1/images/ISPY1_1009");
        for (String mode : List.of("whole", "quick")) {
            Path out = folder.resolve(mode);
            Commands.run(
                            "analyze",
                            patient,
                            "--segmenter",
                            folder.resolve("plain"),
                            "--segmenter-mode",
                            mode,
                            "--out",
                            out)
                    .succeeded();

            JsonNode result = TestData.json(out.resolve("result.json"));
            assertThat(result.at("/segmenters/0/name").asText() + " "
                            + result.at("/segmenters/0/mode").asText() + " "
                            + result.at("/lesions/0/source").asText())
                    .isEqualTo("plain " + mode + " segmenter");
            Mask expected = MaskFile.labels(data.resolve("expected/plain_ISPY1_1009_fold0.nii.gz"))
                    .get(0);
            Mask found = MaskFile.labels(out.resolve("lesion-1-mask.nii.gz")).get(0);
            assertThat((double) found.onto(expected.grid()).and(expected).count())
                    .isGreaterThan(0.9 * expected.components().get(0).count())
                    .isGreaterThan((mode.equals("whole") ? 0.999 : 0.9) * found.count());
        }
    }

    @Test
    void aNetworksGlandReplacesOursAndAGivenBoxStillWins() throws Exception {
        Path out = folder.resolve("boxed");
        PatientBox box = SmallStudy.TINY.box(SmallStudy.TINY.masses().get(0));
        Path study = new SmallStudy(SmallStudy.TINY).write(folder);
        Commands.run(
                        "analyze",
                        study,
                        "--segmenter",
                        folder.resolve("old-plans"),
                        "--out",
                        out,
                        "--no-motion-correction",
                        "--box-lps="
                                + Stream.of(box.min(), box.max())
                                        .map(corner -> corner.x() + "," + corner.y() + "," + corner.z())
                                        .collect(Collectors.joining(",")))
                .succeeded();

        JsonNode result = TestData.json(out.resolve("result.json"));
        assertThat(result.get("lesions").findValuesAsText("source")).containsExactly("box");
        assertThat(result.at("/breasts/0/glandMl").asDouble())
                .isNotCloseTo(
                        TestData.analyse(study, TestData.STILL).breasts().get(0).glandMl(), withinPercentage(2));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            open(pth, 'r+b').truncate(5000)                                                    | fold_1/checkpoint_final.pth: damaged
            zipfile.ZipFile(pth, 'w').writestr('a/data.pkl', pickle.dumps(print, 2))           | it calls for __builtin__.print
            config['architecture']['arch_kwargs']['features_per_stage'][1] = 24                | does not fit its plans: encoder.stages.1.0.convs.0.conv.weight has the shape
            config['architecture']['arch_kwargs']['n_conv_per_stage'][3] = 1                   | has no place for encoder.stages.3.0.convs.1
            config['architecture']['network_class_name'] = 'a.ResidualEncoderUNet'             | its network is ResidualEncoderUNet
            config['normalization_schemes'] = ['CTNormalization']                              | CTNormalization is not supported
            config['patch_size'] = [48, 56]                                                    | is 2D
            """)
    void whatCannotBeImportedGetsOneLineAndLeavesNothing(String damage, String cause) throws Exception {
        Path parent = Files.createTempDirectory(folder, "bad");
        Tools.python("""
                import json, pickle, shutil, sys, zipfile
                model = shutil.copytree(sys.argv[1], sys.argv[2], copy_function=shutil.copyfile)
                pth, plans = model + '/fold_1/checkpoint_final.pth', json.load(open(model + '/plans.json'))
                config = plans['configurations']['3d_fullres']
                %s
                json.dump(plans, open(model + '/plans.json', 'w'))
                """.formatted(damage), data.resolve("plain"), parent.resolve("model"));

        Tools.Outcome outcome =
                Commands.run("model", "import", parent.resolve("model"), "--out", parent.resolve("out"));

        assertThat(outcome.exitCode()).isEqualTo(1);
        assertThat(outcome.err().lines()).singleElement().asString().contains(cause);
        assertThat(Folders.list(parent)).containsExactly(parent.resolve("model"));
    }

    static void assertSame(String expected, String model, Object... words) throws Exception {
        Path mask = folder.resolve(expected + ".nii.gz");
        Commands.run(Stream.concat(
                                Stream.of("segment", "--segmenter", folder.resolve(model), "--out", mask),
                                Arrays.stream(words))
                        .toArray())
                .succeeded();

        int differing = Integer.parseInt(Tools.python("""
                import nibabel, numpy, sys
                ours, theirs = map(nibabel.load, sys.argv[1:])
                assert numpy.allclose(ours.affine, theirs.affine, atol=1e-4)
                print((ours.get_fdata() != theirs.get_fdata()).sum())
                """, mask, data.resolve("expected/" + expected + ".nii.gz")));
        System.out.println(expected + ": " + differing + " voxels differ");
        assertThat(differing).as(expected).isLessThanOrEqualTo(10);
    }

    private static double greatestDifference(float[] ours, String expected) throws IOException {
        float[] theirs = TestData.npyValues(data.resolve("expected/" + expected));
        assertThat(ours).hasSameSizeAs(theirs);
        double greatest = IntStream.range(0, ours.length)
                .mapToDouble(i -> Math.abs(ours[i] - theirs[i]))
                .max()
                .orElseThrow();
        System.out.println(expected + " differs by at most " + greatest);
        return greatest;
    }
}
