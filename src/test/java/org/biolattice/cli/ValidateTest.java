package org.biolattice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.testing.Painted;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ValidateTest {
    private static final String ODD_ID = "<b>50% & #3";

    @TempDir
    Path folder;

    @Test
    void eachCollectionsLayoutIsReadAndTheWorstCaseComesFirst() throws IOException {
        Path cohort = folder.resolve("cohort");
        write(cohort, "images/DUKE_001/duke_001_000%d.nii.gz");
        write(cohort, "ISPY2-7_spy2_vis1_dce_aqc_%d.nii");
        Painted.write(SmallStudy.voxels(0), cohort.resolve(ODD_ID + "/Pre.nii"));
        Painted.write(SmallStudy.voxels(1), cohort.resolve(ODD_ID + "/Post_1.nii"));
        Painted.write(SmallStudy.voxels(1).minus(SmallStudy.voxels(0)), cohort.resolve(ODD_ID + "/Sub_1.nii"));
        write(cohort, "unlisted_000%d.nii");
        Volume mass = mask(
                place -> SmallStudy.PHANTOM.isIn(SmallStudy.PHANTOM.masses().get(0), place));
        Painted.write(mass, cohort.resolve("segmentations/expert/duke_001.nii.gz"));
        Painted.write(mask(place -> false), cohort.resolve("segmentations/automatic/duke_001.nii.gz"));
        Painted.write(mass, cohort.resolve("ISPY2-7_spy2_vis1_mask.nii.gz"));
        Painted.write(
                mask(place -> place.distanceTo(new Vector3(-80, -30, 0)) < 9), cohort.resolve(ODD_ID + "/mask.nii"));

        JsonNode result = validate(cohort, cohort);

        assertThat(result.get("cases").findValuesAsText("patientId"))
                .containsExactly(ODD_ID, "DUKE_001", "ISPY2-7_spy2_vis1");
        assertThat(result.at("/firstInTruth/count").asInt()).isEqualTo(2);
        assertThat(result.at("/findingsOutside").asInt()).isEqualTo(1);
        assertThat(result.at("/cases/0/dice").asDouble()).isZero();
        assertThat(result.at("/cases/1/dice").asDouble()).isGreaterThan(0.85);
        assertThat(result.at("/cases/1/surfaceDistance95Mm").asDouble()).isBetween(0.1, 3.1);
        assertThat(result.at("/patientsWithoutTruth/0").asText()).isEqualTo("unlisted");
        assertThat(folder.resolve("out").resolve(result.at("/cases/0/picture").asText()))
                .isNotEmptyFile();
        assertThat(Files.readString(folder.resolve("out/validation.html")))
                .contains("&lt;b&gt;50% &amp; #3: missed", "cases/%253Cb%253E50%2525%20%26%20%233.jpg")
                .doesNotContain(ODD_ID);
    }

    @Test
    void aTableGivesBoxesAndVolumesABadPatientIsAMissAndARunResumes() throws IOException {
        Path cohort = folder.resolve("cohort");
        write(cohort, "good_000%d.nii");
        Painted.write(SmallStudy.voxels(0), cohort.resolve("gap_0000.nii"));
        Painted.write(SmallStudy.voxels(2), cohort.resolve("gap_0002.nii"));
        Path table = Files.writeString(folder.resolve("truth.csv"), table("3,4"));

        JsonNode first = validate(cohort, table);
        FileTime drawn = Files.getLastModifiedTime(folder.resolve("out/cases/good.jpg"));

        assertThat(first.at("/right").toString()).contains("\"count\":1,\"of\":2");
        assertThat(first.at("/cases/0/reason").asText()).isEqualTo("a phase is missing before gap_0002.nii");
        assertThat(validate(cohort, table)).isEqualTo(first);
        assertThat(Files.getLastModifiedTime(folder.resolve("out/cases/good.jpg")))
                .isEqualTo(drawn);
        assertThat(validate(cohort, Files.writeString(table, table("34")))
                        .at("/right/count")
                        .asInt())
                .isZero();
    }

    @Test
    void analyzeAndWeaveReadTheSameCohortWithItsTimes() throws IOException {
        Path cohort = folder.resolve("cohort");
        write(cohort, "images/good/good_000%d.nii.gz");
        Files.writeString(
                cohort.resolve("clinical_and_imaging_info.csv"),
                "patient_id,acquisition_times\nGOOD,\"[0, 584, 714]\"\n");
        Path table = Files.writeString(folder.resolve("truth.csv"), table(""));

        Path analysed = Commands.analyze(folder, cohort.resolve("images/good"), "--boxes", table);
        Commands.run("weave", cohort, "--boxes", table, "--out", folder.resolve("cubes"))
                .succeeded();

        assertThat(TestData.json(analysed.resolve("result.json"))
                        .get("phases")
                        .findValuesAsText("secondsAfterInjection"))
                .containsExactly("null", "65.0", "195.0");
        assertThat(Commands.firstLesion(analysed).get("source").asText()).isEqualTo("table");
        assertThat(folder.resolve("cubes/good_lattice.npy")).hasSameBinaryContentAs(analysed.resolve("lesion-1.npy"));
    }

    private static String table(String volume) {
        PatientBox box = SmallStudy.PHANTOM.box(SmallStudy.PHANTOM.masses().get(0));
        String corners = Stream.of(box.min(), box.max())
                .flatMapToDouble(corner -> Arrays.stream(corner.toArray()))
                .mapToObj(mm -> Decimals.fixed(mm, 1).replace('.', ','))
                .collect(Collectors.joining(";"));
        return "Patient ID;X0;Y0;Z0;X1;Y1;Z1;FTV mL\ngood;" + corners + ";" + volume + "\ngap;" + corners + ";3\n";
    }

    private JsonNode validate(Path cohort, Path truth) throws IOException {
        return TestData.JSON.readTree(
                Commands.run("validate", cohort, "--truth", truth, "--out", folder.resolve("out"), "--json")
                        .succeeded()
                        .out());
    }

    private static void write(Path cohort, String pattern) throws IOException {
        for (int phase = 0; phase < 3; phase++) {
            Painted.write(SmallStudy.voxels(phase), cohort.resolve(pattern.formatted(phase)));
        }
    }

    private static Volume mask(Predicate<Vector3> inside) {
        Grid grid = SmallStudy.PHANTOM.grid();
        return Mask.of(grid, i -> inside.test(grid.position(i))).indicator();
    }
}
