package org.biolattice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.analysis.anatomy.TissueMaps;
import org.biolattice.model.training.Weights;
import org.biolattice.testing.Painted;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.VoxelBox;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TrainSegmenterTest {
    @TempDir
    Path folder;

    @Test
    void itReportsBothFindersOnWomenKeptAsideAndItsFolderServes() throws IOException {
        Path truth = cohort(11);
        Files.writeString(folder.resolve("cohort/W10_0001.nii"), "damaged");
        Path out = folder.resolve("ours");

        var run = Commands.run(
                        "train-segmenter",
                        folder.resolve("cohort"),
                        "--truth",
                        truth,
                        "--out",
                        out,
                        "--steps",
                        3,
                        "--folds",
                        2,
                        "--phantoms",
                        1,
                        "--no-motion-correction")
                .succeeded();

        assertThat(run.out()).containsPattern("First finding in the truth +10 of 10 +10 of 10");
        assertThat(TestData.json(out.resolve("training.json")).get("leftOut").fieldNames())
                .toIterable()
                .containsExactly("W10");
        JsonNode result = TestData.json(
                Commands.analyze(folder, new SmallStudy(SmallStudy.TINY).write(folder), "--segmenter", out)
                        .resolve("result.json"));
        assertThat(result.at("/segmenters/0/name").asText()).isEqualTo("ours");
        assertThat(result.at("/lesions/0/source").asText()).isEqualTo("segmenter");
        assertThat(result.at("/lesions/0/confidence").asDouble()).isBetween(0.5, 1.0);
    }

    @Test
    void tooFewWomenAreRefusedWithTheReason() throws IOException {
        Path truth = cohort(3);

        var run = Commands.run(
                "train-segmenter", folder.resolve("cohort"), "--truth", truth, "--out", folder.resolve("ours"));

        assertThat(run.exitCode()).isEqualTo(1);
        assertThat(run.err()).contains("only 3 women have both images and a truth; at least 10");
    }

    @Test
    void theAnatomyIsRebuiltByItsOwnCommand() throws IOException {
        Commands.run("model", "rebuild-anatomy", "--out", folder, "--steps", 2).succeeded();

        Weights weights = Weights.read(Files.readAllBytes(folder.resolve(TissueMaps.FILE_NAME)));
        assertThat(weights.get("head.weight").values())
                .isNotEqualTo(TissueMaps.DESIGN.untrained(1).get("head.weight").values());
    }

    /** Windows around one mass, each cut at another place. */
    private Path cohort(int women) throws IOException {
        PatientBox mass = SmallStudy.PHANTOM.box(SmallStudy.PHANTOM.masses().get(0));
        List<String> rows = new ArrayList<>(List.of("Patient ID,X0,Y0,Z0,X1,Y1,Z1"));
        for (int woman = 0; woman < women; woman++) {
            Vector3 centre = mass.centre().plus(new Vector3(-woman, -8, 0));
            VoxelBox window = SmallStudy.PHANTOM.grid().voxelsIn(new PatientBox(centre, centre).widened(30));
            for (int phase = 0; phase < 2; phase++) {
                Painted.write(
                        SmallStudy.PHANTOM.phase(phase).read(window),
                        folder.resolve("cohort/W%d_%04d.nii".formatted(woman, phase)));
            }
            rows.add("W" + woman
                    + Stream.of(mass.min(), mass.max())
                            .map(corner -> "," + corner.x() + "," + corner.y() + "," + corner.z())
                            .collect(Collectors.joining()));
        }
        return Files.write(folder.resolve("truth.csv"), rows);
    }
}
