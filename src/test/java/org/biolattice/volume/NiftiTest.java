package org.biolattice.volume;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.biolattice.volume.nifti.NiftiImage;
import org.biolattice.volume.nifti.NiftiType;
import org.biolattice.volume.nifti.NiftiWriter;
import org.biolattice.volume.series.Series;
import org.biolattice.volume.series.SeriesWriter;
import org.biolattice.volume.series.Stack;
import org.biolattice.volume.series.Template;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class NiftiTest {
    private static final Volume SAMPLE = VolumeTest.ramp(VolumeTest.randomGrid(new Random(5)));

    @TempDir
    Path folder;

    @Property(seed = "1", tries = 60)
    void aVolumeSurvivesNiftiByEitherOfItsForms(@ForAll long seed, @ForAll boolean gzip, @ForAll boolean qformOnly)
            throws IOException {
        Volume original = VolumeTest.ramp(VolumeTest.randomGrid(new Random(seed)));
        Path file = Files.createTempFile("volume", null);
        byte[] bytes = bytes(original, gzip && !qformOnly, null);
        Files.write(file, qformOnly ? edited(bytes, header -> header.putShort(254, (short) 0)) : bytes);

        try (NiftiImage image = NiftiImage.open(file)) {
            Volume reread =
                    image.volumes().get(0).read(image.header().grid().all()).turnedToward(original.grid()::step);

            assertThat(reread.grid().matches(original.grid())).isTrue();
            assertThat(reread.voxels()).isEqualTo(original.voxels());
            assertThat(image.header().checks()).isEmpty();
        } finally {
            Files.delete(file);
        }
    }

    @Property(seed = "1", tries = 30)
    void aVolumeSurvivesDicomToWithinItsRescale(@ForAll long seed) throws IOException {
        Volume original = VolumeTest.ramp(VolumeTest.randomGrid(new Random(seed)));
        Path series = Files.createTempDirectory("series");
        new SeriesWriter(Template.NONE, List.of())
                .write(List.of(original, original.times(-2)), 60, series, FileScan.Progress.NONE);

        List<Stack> volumes = Series.of(List.of(TestData.files(series)), null).volumes();
        Volume second = volumes.get(1).read(volumes.get(1).grid().all()).turnedToward(original.grid()::step);

        assertThat(second.grid().matches(original.grid())).isTrue();
        assertThat(second.voxels()).containsExactly(original.times(-2).voxels(), within(0.003f));
        for (Path file : Tools.filesIn(series)) {
            Files.delete(file);
        }
        Files.delete(series);
    }

    static Stream<Arguments> repairable() {
        return Stream.of(
                fault("nifti-header-size", header -> header.putInt(0, 0)),
                fault("nifti-bitpix", header -> header.putShort(72, (short) 8)),
                fault("nifti-pixdim", header -> header.putFloat(80, -header.getFloat(80))),
                fault("nifti-voxel-offset", header -> header.putFloat(108, 0)),
                fault("nifti-sform", header -> header.put(280, new byte[48])),
                fault("nifti-qform", header -> header.putShort(252, (short) 99)),
                fault("nifti-forms-differ", header -> header.putFloat(268, header.getFloat(268) + 50)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("repairable")
    void aHeaderFaultIsReportedWithItsFix(String name, Consumer<ByteBuffer> damage) throws IOException {
        try (NiftiImage image = open(edited(bytes(SAMPLE, false, null), damage))) {
            assertThat(image.header().checks())
                    .singleElement()
                    .matches(check -> check.name().equals(name) && check.fix() != null);
            assertThat(Resampling.onto(SAMPLE.grid(), image.volumes().get(0)).voxels())
                    .containsExactly(SAMPLE.voxels(), within(0.01f));
        }
    }

    static Stream<Arguments> fatal() {
        return Stream.of(
                fault("Analyze 7.5", header -> header.putInt(344, 0)),
                fault("complex", header -> header.putShort(70, (short) 32)),
                fault("dimensions", header -> header.putShort(42, (short) -1)),
                fault("limits", header -> header.putShort(42, Short.MAX_VALUE).putShort(44, Short.MAX_VALUE)),
                fault("truncated", header -> header.putShort(46, (short) 500)),
                fault("voxel offset", header -> header.putFloat(108, Float.NaN)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("fatal")
    void whatCannotBeRepairedIsRefusedWithItsCause(String cause, Consumer<ByteBuffer> damage) {
        assertThatThrownBy(() -> open(edited(bytes(SAMPLE, false, null), damage)))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining(cause);
    }

    @Test
    void metresBecomeMillimetres() throws IOException {
        try (NiftiImage image = open(edited(bytes(SAMPLE, false, null), header -> header.put(123, (byte) 1)))) {
            assertThat(image.header().grid().spacingMm(0))
                    .isCloseTo(1000 * SAMPLE.grid().spacingMm(0), withinPercentage(0.001));
        }
    }

    @Test
    void theDicomExtensionIsReadBackHereAndByNibabel() throws Exception {
        try (NiftiImage image = open(bytes(
                SAMPLE, false, DataSet.builder().text(Tag.PATIENT_ID, "P7").build()))) {
            assertThat(image.header().dicom().text(Tag.PATIENT_ID)).isEqualTo("P7");
        }
        assertThat(Tools.python(
                        "import sys, nibabel; print(nibabel.load(sys.argv[1]).header.extensions[0].get_content().PatientID)",
                        folder.resolve("image.nii")))
                .isEqualTo("P7");
    }

    private static Arguments fault(String name, Consumer<ByteBuffer> damage) {
        return Arguments.of(name, damage);
    }

    private static byte[] bytes(Volume volume, boolean gzip, DataSet dicom) throws IOException {
        var out = new ByteArrayOutputStream();
        new NiftiWriter(NiftiType.FLOAT32, true, 0, dicom).write(List.of(volume), out, gzip);
        return out.toByteArray();
    }

    private static byte[] edited(byte[] bytes, Consumer<ByteBuffer> change) {
        change.accept(ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN));
        return bytes;
    }

    private NiftiImage open(byte[] bytes) throws IOException {
        return NiftiImage.open(Files.write(folder.resolve("image.nii"), bytes));
    }
}
