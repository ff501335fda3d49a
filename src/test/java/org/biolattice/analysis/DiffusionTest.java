package org.biolattice.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.biolattice.analysis.diffusion.CompanionSeries;
import org.biolattice.analysis.diffusion.Companions;
import org.biolattice.analysis.diffusion.TissueContrast;
import org.biolattice.analysis.phases.SiteRules;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.PhantomStudy;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DiffusionTest {

    private static final Phantom PHANTOM =
            new Phantom(3, SmallStudy.PHANTOM.protocol().withPhases(2), 1);
    private static final double TRUTH = PHANTOM.masses().get(0).adcUm2PerS();

    private static List<DataSet> weighted;
    private static Mask lesion;

    @TempDir
    Path folder;

    @BeforeAll
    static void render() throws IOException {
        weighted = new PhantomStudy(PHANTOM).diffusionImages();
        lesion = Mask.of(
                        PHANTOM.grid(),
                        i -> PHANTOM.isIn(
                                PHANTOM.masses().get(0), PHANTOM.grid().position(i)))
                .trimmed(0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"standard", "siemens", "siemens name", "ge", "philips", "a series each", "with computed"})
    void eachVendorsBValuesGiveTheTrueAdc(String way) throws IOException {
        List<DataSet> images = new ArrayList<>(
                weighted.stream().map(image -> stored(image, way)).toList());
        if (way.equals("with computed")) {
            weighted.subList(0, weighted.size() / 3)
                    .forEach(image -> images.add(image.toBuilder()
                            .text(Tag.IMAGE_TYPE, "DERIVED", "PRIMARY", "DIFFUSION", "CALC_BVALUE")
                            .numbers(Tag.DIFFUSION_B_VALUE, 1000)
                            .build()));
        }

        TissueContrast measured = measured(images, lesion).value();

        assertThat(measured.adcUm2PerS()).isCloseTo(TRUTH, withinPercentage(5));
        assertThat(measured.adcLowestUm2PerS()).isBetween(0.85 * TRUTH, measured.adcUm2PerS());
    }

    @Test
    void whatCannotBeMeasuredIsAbsentAndACheckSaysWhy() throws IOException {
        List<DataSet> allHighest = weighted.stream()
                .map(image ->
                        image.toBuilder().numbers(Tag.DIFFUSION_B_VALUE, 800).build())
                .toList();
        List<DataSet> reversed = weighted.stream()
                .map(image -> image.toBuilder()
                        .numbers(Tag.DIFFUSION_B_VALUE, 850 - image.number(Tag.DIFFUSION_B_VALUE, 0))
                        .build())
                .toList();
        Vector3 centre = lesion.centroid();

        assertAbsent(measured(allHighest, lesion), CheckKind.UNCLEAR_B_VALUES);
        assertAbsent(measured(reversed, lesion), CheckKind.NO_DIFFUSION_SIGNAL);
        assertAbsent(measured(weighted.subList(1, weighted.size()), lesion), CheckKind.UNUSABLE_DIFFUSION);
        assertAbsent(
                measured(weighted, lesion.where(i -> lesion.grid().position(i).distanceTo(centre) < 2)),
                CheckKind.TOO_FEW_DIFFUSION_VOXELS);
    }

    @Test
    void dicomAndItsNiftiGiveTheSameMeasuresInEveryOutput() throws Exception {
        Path study = folder.resolve("study");
        new PhantomStudy(PHANTOM).write(study);
        Path volumes = Files.createDirectory(folder.resolve("volumes"));
        Map.of("pre", "P_0000", "post-1", "P_0001", "diffusion", "P_dwi", "t2", "P_T2")
                .forEach(
                        (series, name) -> Commands.run("convert", study.resolve(series), volumes.resolve(name + ".nii"))
                                .succeeded());
        Files.copy(volumes.resolve("P_T2.nii"), volumes.resolve("P2_adc.nii"));

        String said = Commands.run("analyze", study, "--maps", "--out", folder.resolve("one"))
                .succeeded()
                .out();
        Commands.run("analyze", volumes, "--out", folder.resolve("other")).succeeded();

        assertThat(volumes.resolve("P_dwi.bval")).hasContent("50 400 800");
        assertThat(Commands.run("ls", study).out()).contains("diffusion, b = 50, 400, 800", "T2-weighted");
        assertThat(Commands.run("ls", volumes).out())
                .contains("P_dwi.nii: diffusion")
                .doesNotContain("P2_adc");
        JsonNode found = TestData.json(folder.resolve("one/result.json")).at("/lesions/0");
        assertThat(found.get("adcUm2PerS").asDouble()).isCloseTo(TRUTH, withinPercentage(5));
        // It is 3.6 in the tissue, and the coil favours the lesion.
        assertThat(found.get("t2Ratio").asDouble()).isBetween(3.0, 6.0);
        for (String key : List.of("adcUm2PerS", "adcLowestUm2PerS", "t2Ratio")) {
            assertThat(TestData.json(folder.resolve("other/result.json"))
                            .at("/lesions/0/" + key)
                            .asDouble())
                    .isCloseTo(found.get(key).asDouble(), withinPercentage(1));
        }
        assertThat(said).contains("ADC " + found.get("adcUm2PerS").asInt());
        assertThat(folder.resolve("one/maps/adc.nii.gz")).exists();
        assertThat(Files.readString(folder.resolve("one/dicom/measurements.dcm"), StandardCharsets.ISO_8859_1))
                .contains("Apparent Diffusion Coefficient", "um2/s");
        Tools.assertValid(folder.resolve("one/dicom/measurements.dcm"));
        Tools.assertValid(study.resolve("diffusion/0001.dcm"));
    }

    @Test
    void aRealScansAdcIsTheScannersOwn() throws IOException {
        Companions found = CompanionSeries.in(TestData.files(TestData.path("diffusion")), List.of(), SiteRules.NONE);
        Volume ours = found.diffusion().get(0).adc();
        Volume scanners = Resampling.onto(ours.grid(), found.diffusion().get(1).adc());

        double[] ratios = Mask.of(ours.grid(), i -> ours.at(i) > 0 && scanners.at(i) > 500)
                .indices()
                .mapToDouble(i -> ours.at(i) / scanners.at(i))
                .toArray();

        System.out.printf(
                "Over %d voxels, our ADC is %.3f times the scanner's%n",
                ratios.length, Sample.of(Arrays.stream(ratios)).median());
        assertThat(found.roles().values())
                .containsExactlyInAnyOrder("diffusion, b = 50, 400, 800", "the scanner's ADC map", "T2-weighted");
        assertThat(ratios.length).isGreaterThan(5000);
        assertThat(Sample.of(Arrays.stream(ratios)).median()).isCloseTo(1, withinPercentage(4));
    }

    private static DataSet stored(DataSet image, String way) {
        int bValue = image.integer(Tag.DIFFUSION_B_VALUE, 0);
        DataSet.Builder bare = image.toBuilder()
                .remove(Tag.DIFFUSION_B_VALUE)
                .text(Tag.SERIES_DESCRIPTION, "")
                .text(Tag.IMAGE_TYPE, "ORIGINAL", "PRIMARY");
        return (switch (way) {
                    case "siemens" ->
                        bare.text(0x0019_0011, "SIEMENS MR HEADER")
                                .bytes(
                                        0x0019_110C,
                                        Vr.IS,
                                        String.valueOf(bValue).getBytes(UTF_8));
                    case "siemens name" -> bare.text(Tag.SEQUENCE_NAME, "*re_b" + bValue + "t");
                    case "ge" ->
                        bare.text(0x0043_0010, "GEMS_PARM_01")
                                .bytes(0x0043_1039, Vr.UN, (1_000_000_000 + bValue + "\\8\\0\\0").getBytes(UTF_8));
                    case "philips" ->
                        bare.text(0x2001_0010, "Philips Imaging DD 001")
                                .bytes(
                                        0x2001_1003,
                                        Vr.UN,
                                        ByteBuffer.allocate(4)
                                                .order(ByteOrder.LITTLE_ENDIAN)
                                                .putFloat(bValue)
                                                .array());
                    case "a series each" -> image.toBuilder().text(Tag.SERIES_INSTANCE_UID, "1.2." + bValue);
                    default -> image.toBuilder();
                })
                .build();
    }

    private Checked<TissueContrast> measured(List<DataSet> images, Mask outline) throws IOException {
        Path series = Files.createTempDirectory(folder, "series");
        for (int i = 0; i < images.size(); i++) {
            DicomFile.write(images.get(i), series.resolve(i + ".dcm"));
        }
        Companions found = CompanionSeries.in(TestData.files(series), List.of(), SiteRules.NONE);
        Checked<TissueContrast> measured = TissueContrast.of(outline, Mask.empty(outline.grid()), found);
        return new Checked<>(
                measured.value(),
                Stream.concat(found.checks().stream(), measured.checks().stream())
                        .toList());
    }

    private static void assertAbsent(Checked<TissueContrast> measured, CheckKind cause) {
        assertThat(measured.value().adcUm2PerS()).isNull();
        assertThat(measured.checks()).extracting(Check::kind).containsExactly(cause);
        assertThat(measured.checks()).noneMatch(Check::warns);
    }
}
