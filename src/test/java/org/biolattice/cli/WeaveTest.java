package org.biolattice.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.biolattice.cohort.CubeFolder;
import org.biolattice.dicom.Tag;
import org.biolattice.testing.Painted;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.VoxelBox;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WeaveTest {
    private static final String BOXES = "Patient ID,Start Row,End Row,Start Column,End Column,Start Slice,End Slice\n";

    @TempDir
    Path folder;

    @Test
    void theRealTableGivesTheReferenceCube() throws IOException {
        Commands.run(
                        "weave",
                        TestData.path("studies"),
                        "--boxes",
                        TestData.path("duke-tables/Annotation_Boxes.xlsx"),
                        "--out",
                        folder)
                .succeeded();

        assertThat(TestData.npyValues(folder.resolve("Breast_MRI_153_lattice.npy")))
                .containsExactly(TestData.npyValues(TestData.path("cubes/Breast_MRI_153_lattice.npy")), within(1e-3f));
        assertThat(TestData.json(folder.resolve("manifest.json"))
                        .at("/patients/0/series")
                        .findValuesAsText("description"))
                .containsExactly("ax dyn pre", "ax dyn 1st pass");
    }

    @Test
    void badPatientsAreNamedOthersGoOnAndASecondRunResumes() throws IOException {
        Path cohort = Files.createDirectory(folder.resolve("cohort"));
        VoxelBox mass = SmallStudy.PHANTOM
                .grid()
                .voxelsIn(SmallStudy.PHANTOM.box(SmallStudy.PHANTOM.masses().get(0)));
        String box = ",%d,%d,%d,%d,%d,%d\n"
                .formatted(mass.y0() + 1, mass.y1(), mass.x0() + 1, mass.x1(), mass.z0() + 1, mass.z1());
        Path table = Files.writeString(
                folder.resolve("boxes.csv"),
                BOXES + "../good" + box + "gain" + box + "gap" + box + "damaged" + box + "absent" + box
                        + "air,2,9,2,9,2,6\n");
        patient("../good").write(cohort);
        patient("air").write(cohort);
        Path gain = patient("gain")
                .replaceVoxels(1, SmallStudy.voxels(1).times(1.6))
                .write(cohort);
        SmallStudy gap = patient("gap");
        gap.phases.get(1).remove(20);
        gap.write(cohort);
        Files.write(
                Files.createDirectories(cohort.resolve("damaged/series")).resolve("1.dcm"),
                Arrays.copyOf(Files.readAllBytes(Tools.filesIn(gain).get(0)), 700));
        Path out = folder.resolve("cubes");

        assertThat(Commands.run("weave", cohort, "--boxes", table, "--out", out)
                        .succeeded()
                        .out())
                .contains("Cubes: 3. With warnings: 2. Skipped: 2. In the table but not in the cohort: 1.");
        Map<String, String> entries = TestData.json(out.resolve("manifest.json"))
                .get("patients")
                .valueStream()
                .collect(Collectors.toMap(entry -> entry.get("patientId").asText(), JsonNode::toString));
        assertThat(entries.get("gap")).contains("skipped", "missing slice");
        assertThat(entries.get("damaged")).contains("skipped", "no readable DICOM");
        assertThat(entries.get("air")).contains("woven", "region-does-not-enhance");
        assertThat(new CubeFolder(out).files()).containsOnlyKeys("../good", "air", "gain");
        assertThat(out.resolve("gain_lattice.npy"))
                .as("the cube that the node would score")
                .hasSameBinaryContentAs(
                        Commands.analyze(folder, gain, "--boxes", table).resolve("lesion-1.npy"));
        assertThat(out.resolve("contact-sheet-001.png")).isNotEmptyFile();

        Files.delete(out.resolve("air_lattice.npy"));
        assertThat(Commands.run("weave", cohort, "--boxes", table, "--out", out).out())
                .contains("Cubes: 3, of which 2 were there already");
        assertThat(Commands.run("weave", cohort, "--boxes", table, "--out", out, "--size", 48)
                        .err())
                .contains("holds cubes woven with size 32");
    }

    @Test
    void withoutATableTheFinderPlacesTheBoxAsInAnAnalysis() throws IOException {
        Path study = new SmallStudy().write(folder);

        Commands.run("weave", study, "--out", folder.resolve("cubes")).succeeded();

        assertThat(folder.resolve("cubes/Phantom_003_lattice.npy"))
                .hasSameBinaryContentAs(Commands.analyze(folder, study).resolve("lesion-1.npy"));
    }

    @Test
    void aCorrectedMaskThatIsNamedForItsStudyGivesANewCube() throws IOException {
        SmallStudy study = patient("masked");
        Path images = study.write(folder);
        Path mask = folder.resolve("masks/" + study.studyUid() + ".nii.gz");
        Grid grid = SmallStudy.PHANTOM.grid();
        Vector3 centre = SmallStudy.PHANTOM.masses().get(0).shape().centre();
        Object[] weave = {"weave", images, "--masks", mask.getParent(), "--out", folder.resolve("cubes")};
        List<String> summaries = new ArrayList<>();

        for (int radiusMm : new int[] {8, 14}) {
            Painted.write(
                    Mask.of(grid, i -> grid.position(i).distanceTo(centre) < radiusMm)
                            .indicator(),
                    mask);
            summaries.add(Commands.run(weave).succeeded().out());
        }

        assertThat(summaries).noneMatch(summary -> summary.contains("there already"));
        assertThat(Commands.run(weave).out()).contains("there already");
    }

    private static SmallStudy patient(String id) throws IOException {
        SmallStudy study = new SmallStudy().asNewStudy().editAll(image -> image.text(Tag.PATIENT_ID, id));
        study.phases.subList(2, 4).clear();
        return study;
    }
}
