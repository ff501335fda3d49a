package org.biolattice.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.dicom.Tag;
import org.biolattice.phantom.Phantom;
import org.biolattice.report.pictures.Picture;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.biolattice.volume.Plane;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ResultsTest {
    private static final ZonedDateTime NOW = ZonedDateTime.of(2020, 1, 2, 3, 4, 5, 0, ZoneOffset.UTC);

    /**
     * Prints, in patient space, the centroid and volume of segment 1, the middle of the first axis, and the mask's
     * centroid.
     */
    private static final String DECODE = """
            import sys, json, glob, numpy as np, pydicom, nibabel
            out, study = sys.argv[1:]
            def place(image, orientation, spacing, column, row):
                o = np.array(orientation, float)
                return np.array(image, float) + np.outer(column, o[:3]) * float(spacing[1]) + np.outer(row, o[3:]) * float(spacing[0])
            images = {}
            for name in glob.glob(glob.escape(study) + '/*/*'):
                image = pydicom.dcmread(name, stop_before_pixels=True)
                images[image.SOPInstanceUID] = image
            seg = pydicom.dcmread(out + '/dicom/segmentation-1.dcm')
            shared = seg.SharedFunctionalGroupsSequence[0]
            measures = shared.PixelMeasuresSequence[0]
            points = []
            for pixels, frame in zip(seg.pixel_array, seg.PerFrameFunctionalGroupsSequence):
                position = frame.PlanePositionSequence[0].ImagePositionPatient
                source = images[frame.DerivationImageSequence[0].SourceImageSequence[0].ReferencedSOPInstanceUID]
                assert np.allclose(position, source.ImagePositionPatient)
                if frame.SegmentIdentificationSequence[0].ReferencedSegmentNumber == 1:
                    row, column = pixels.nonzero()
                    points += list(place(position, shared.PlaneOrientationSequence[0].ImageOrientationPatient, measures.PixelSpacing, column, row))
            group = [i for i in pydicom.dcmread(out + '/dicom/measurements.dcm').ContentSequence if i.ValueType == 'CONTAINER'][0].ContentSequence[0]
            line = [i for i in group.ContentSequence if i.ValueType == 'NUM'][0].ContentSequence[0]
            image = images[line.ContentSequence[0].ReferencedSOPSequence[0].ReferencedSOPInstanceUID]
            xy = np.array(line.GraphicData) - 0.5
            ends = place(image.ImagePositionPatient, image.ImageOrientationPatient, image.PixelSpacing, xy[::2], xy[1::2])
            mask = nibabel.load(out + '/lesion-1-mask.nii.gz')
            print(json.dumps({'seg': list(np.mean(points, 0)), 'axis': list(ends.mean(0)), 'length': np.linalg.norm(ends[0] - ends[1]),
                'ml': len(points) * np.prod(np.array([*measures.PixelSpacing, measures.SpacingBetweenSlices], float)) / 1000,
                'mask': list(nibabel.affines.apply_affine(mask.affine, np.argwhere(np.asarray(mask.dataobj)).mean(0)) * [-1, -1, 1]),
                'cube': np.load(out + '/lesion-1.npy').shape}))
            """;

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {TestData.DUKE, TestData.UCSF})
    void outsideToolsAcceptTheResultsAndFindThemOnTheLesion(String name) throws Exception {
        Analysis analysis = TestData.analysed(name);
        Lesion lesion = analysis.lesions().get(0);
        write(analysis);

        JsonNode decoded = TestData.JSON.readTree(Tools.python(DECODE, folder, TestData.study(name)));

        assertThat(TestData.vector(decoded.get("seg")).distanceTo(lesion.centroid()))
                .isLessThan(0.01);
        assertThat(TestData.vector(decoded.get("mask")).distanceTo(lesion.centroid()))
                .isLessThan(0.01);
        assertThat(TestData.publishedBox(name).contains(TestData.vector(decoded.get("seg"))))
                .isTrue();
        assertThat(TestData.publishedBox(name).contains(TestData.vector(decoded.get("axis"))))
                .isTrue();
        assertThat(decoded.get("ml").asDouble()).isCloseTo(lesion.volumeMl(), withinPercentage(0.01));
        assertThat(decoded.get("length").asDouble())
                .isCloseTo(lesion.axes().longAxis().lengthMm(), within(0.01));
        assertThat(decoded.get("cube")).hasToString("[3,32,32,32]");
        assertAccepted();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"ISO_IR 100|Müller^Zoë|Dynamik früh", "\\ISO 2022 IR 87|Yamada^Hanako=山田^花子|造影"})
    void everyResultKeepsThePatientsNameAndCarriesTheNotice(String characterSet, String name, String description)
            throws Exception {
        write(new SmallStudy(SmallStudy.TINY)
                .editAll(image -> image.text(Tag.SPECIFIC_CHARACTER_SET, characterSet)
                        .text(Tag.PATIENT_NAME, name)
                        .text(Tag.SERIES_DESCRIPTION, description))
                .analyse(folder));

        String script =
                "import sys, pydicom\nfor name in sys.argv[1:]:\n d = pydicom.dcmread(name)\n print(d.PatientName, '|', *[e.value for e in d.iterall() if e.VR in ('UT', 'LT')])";
        List<String> lines = Tools.python(
                        script, Tools.filesIn(folder.resolve("dicom")).toArray())
                .lines()
                .toList();

        assertThat(lines)
                .hasSize(8)
                .allSatisfy(line -> assertThat(line)
                        .startsWith(name + " |")
                        .contains(Analysis.NOTICE, "lesion-3 saw 224 patients of I-SPY")
                        .doesNotContain("benign", "malignant"));
        assertThat(lines).anyMatch(line -> line.contains(description));
    }

    @Test
    void aRefusalIsAValidReportThatNamesItsCause() throws Exception {
        var study = new SmallStudy();
        study.phases.get(0).remove(7);
        write(study.analyse(folder));

        assertThat(Tools.filesIn(folder.resolve("dicom"))).hasSize(1);
        assertThat(Tools.run("dsrdump", "+Pl", folder.resolve("dicom/report.dcm"))
                        .succeeded()
                        .out())
                .contains("Not analysed", "[missing-slice]");
        assertThat(TestData.json(folder.resolve("result.json"))
                        .at("/checks/0/severity")
                        .asText())
                .isEqualTo("error");
        Tools.assertValid(folder.resolve("dicom/report.dcm"));
    }

    @Test
    void noLesionGivesAReportAndAnOverviewAndClearsEarlierFiles() throws Exception {
        write(new SmallStudy(SmallStudy.TINY).analyse(folder));
        write(new SmallStudy(new Phantom(3, SmallStudy.TINY.protocol(), 0)).analyse(folder));

        assertThat(Tools.filesIn(folder.resolve("dicom")))
                .extracting(file -> file.getFileName().toString())
                .containsExactly("picture-01.dcm", "report.dcm");
        assertThat(folder.resolve("lesion-1.npy")).doesNotExist();
        assertThat(ImageIO.read(folder.resolve("summary.png").toFile()).getWidth())
                .isEqualTo(1200);
        Tools.assertValid(folder.resolve("dicom/report.dcm"));
    }

    @Test
    void theMarkIsOnThePatientsLeftSideOfThePictureHoweverTheScanIsStored() throws IOException {
        var study = new SmallStudy();
        for (int phase = 0; phase < 4; phase++) {
            study.replaceVoxels(
                    phase,
                    SmallStudy.voxels(phase)
                            .turnedToward(axis -> Plane.AXIAL.axis(axis).times(axis < 2 ? -1 : 1)));
        }

        BufferedImage overview = Picture.of(study.analyse(folder)).get(0).image();

        // The projection fills the left 850 columns; yellow there is the mark.
        int[] marked = IntStream.range(0, 850 * 650)
                .filter(i -> (overview.getRGB(i % 850, 72 + i / 850) & 0xFFFFFF) == 0xFFD23F)
                .map(i -> i % 850)
                .toArray();
        assertThat(SmallStudy.MASS.x()).isPositive();
        assertThat(marked).isNotEmpty();
        assertThat(Arrays.stream(marked).min().orElseThrow()).isGreaterThan(600);
    }

    private void write(Analysis analysis) throws IOException {
        var results = new Results(TestData.conclusionOf(analysis));
        results.writeFiles(folder);
        results.writeDicom(folder.resolve("dicom"), NOW, Set.of());
    }

    private void assertAccepted() throws Exception {
        for (Path file : Tools.filesIn(folder.resolve("dicom"))) {
            Tools.assertValid(file);
        }
        for (String report : List.of("report", "measurements")) {
            Tools.Outcome dump = Tools.run("dsrdump", folder.resolve("dicom/" + report + ".dcm"))
                    .succeeded();
            assertThat(dump.out()).contains("Long Axis", "Functional tumour volume");
            assertThat(dump.err()).isEmpty();
        }
    }
}
