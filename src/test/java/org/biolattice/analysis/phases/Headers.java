package org.biolattice.analysis.phases;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.TransferSyntax;
import org.biolattice.dicom.Uids;
import org.biolattice.dicom.Vr;
import org.biolattice.volume.Vector3;

/** A study made of headers alone. Each series starts as an axial 3D gradient echo of eight slices. */
final class Headers {
    static final int SLICES = 8;

    final List<DicomFile> files = new ArrayList<>();

    Headers add(int number, String description) {
        return add(number, description, image -> image);
    }

    /** Adding a number again adds another volume to that series. */
    Headers add(int number, String description, UnaryOperator<DataSet.Builder> change) {
        for (int z = 0; z < SLICES; z++) {
            DataSet start = DataSet.builder()
                    .text(Tag.SPECIFIC_CHARACTER_SET, "ISO_IR 192")
                    .text(Tag.SOP_CLASS_UID, SopClass.MR_IMAGE)
                    .text(Tag.SOP_INSTANCE_UID, "1." + files.size())
                    .text(Tag.SERIES_INSTANCE_UID, Uids.derive("series " + number))
                    .numbers(Tag.SERIES_NUMBER, number)
                    .numbers(Tag.INSTANCE_NUMBER, files.size() + 1)
                    .text(Tag.SERIES_DESCRIPTION, description)
                    .text(Tag.IMAGE_TYPE, "ORIGINAL", "PRIMARY", "M")
                    .numbers(Tag.REPETITION_TIME, 4.5)
                    .numbers(Tag.ECHO_TIME, 1.7)
                    .numbers(Tag.FLIP_ANGLE, 10)
                    .numbers(Tag.ROWS, 448)
                    .numbers(Tag.COLUMNS, 448)
                    .numbers(Tag.BITS_ALLOCATED, 16)
                    .numbers(Tag.PIXEL_SPACING, 0.75, 0.75)
                    .numbers(Tag.IMAGE_ORIENTATION_PATIENT, 1, 0, 0, 0, 1, 0)
                    .numbers(Tag.IMAGE_POSITION_PATIENT, -170, -170, 0)
                    .add(new Element.Bulk(Tag.PIXEL_DATA, Vr.OW, new Element.Extent(0, 0)))
                    .build();
            DataSet image = change.apply(start.toBuilder()).build();
            double[] cosines = image.numbers(Tag.IMAGE_ORIENTATION_PATIENT);
            Vector3 position = Vector3.of(image.numbers(Tag.IMAGE_POSITION_PATIENT), 0)
                    .plus(Vector3.of(cosines, 0).cross(Vector3.of(cosines, 3)).times(2 * z));
            files.add(new DicomFile(
                    Path.of("unread"),
                    TransferSyntax.EXPLICIT_LITTLE_ENDIAN,
                    image.toBuilder()
                            .numbers(Tag.IMAGE_POSITION_PATIENT, position.toArray())
                            .build(),
                    0));
        }
        return this;
    }

    static UnaryOperator<DataSet.Builder> at(String time) {
        return image -> image.text(Tag.ACQUISITION_TIME, time);
    }

    StudyLayout layout(SiteRules rules) throws IOException {
        List<DicomFile> shuffled = new ArrayList<>(files);
        Collections.shuffle(shuffled, new Random(1));
        return StudyLayout.of(shuffled, rules);
    }

    List<List<Integer>> runs(SiteRules rules) throws IOException {
        return layout(rules).likelyRuns().stream()
                .map(run -> run.phases().stream().map(Acquisition::seriesNumber).toList())
                .toList();
    }

    List<Acquisition> onlyRun() throws IOException {
        List<DynamicRun> runs = layout(SiteRules.NONE).likelyRuns();
        assertThat(runs).hasSize(1);
        return runs.get(0).phases();
    }

    void assertRun(Integer... seriesNumbers) throws IOException {
        assertThat(onlyRun()).extracting(Acquisition::seriesNumber).containsExactly(seriesNumbers);
    }
}
