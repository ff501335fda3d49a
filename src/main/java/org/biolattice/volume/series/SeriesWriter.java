package org.biolattice.volume.series;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.Assignment;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.StudyAttributes;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Uids;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.VolumeSource;

/** Writes volumes as one new series of MR images, in the template's study if there is one. */
public final class SeriesWriter {
    private static final int SERIES_NUMBER_OFFSET = 1000;
    private static final int[] PROTOCOL = {
        Tag.REPETITION_TIME,
        Tag.ECHO_TIME,
        Tag.ECHO_TRAIN_LENGTH,
        Tag.FLIP_ANGLE,
        Tag.MAGNETIC_FIELD_STRENGTH,
        Tag.MR_ACQUISITION_TYPE,
        Tag.PATIENT_POSITION,
        Tag.LOSSY_IMAGE_COMPRESSION
    };
    private static final int[] TIMES = {
        Tag.ACQUISITION_DATE, Tag.ACQUISITION_TIME, Tag.CONTENT_DATE, Tag.CONTENT_TIME, Tag.CONTRAST_BOLUS_AGENT
    };

    private final Template template;

    private final DataSet shared;
    private final List<Assignment> assignments;

    /** The assignments win over anything else. */
    public SeriesWriter(Template template, List<Assignment> assignments) {
        this.assignments = List.copyOf(assignments);
        this.template = template;

        this.shared = shared(template.header());
    }

    /** Returns how many files were written. Volumes are held one at a time. */
    public Checked<Integer> write(
            List<? extends VolumeSource> volumes, double secondsPerVolume, Path folder, FileScan.Progress progress)
            throws IOException {
        Grid source = volumes.get(0).grid();
        if (IntStream.range(0, 3)
                .anyMatch(axis -> Math.abs(source.step(axis)
                                .unit()
                                .dot(source.step((axis + 1) % 3).unit()))
                        > (axis == 0 ? 1e-3 : 0.01))) {
            throw new Refusal(
                    CheckKind.SHEARED_STACK,
                    "the image's axes are not at right angles, which DICOM slices must be; resample it first");
        }
        IntFunction<Vector3> layout = template.volumes().isEmpty()
                ? layoutKeepingSlices(source)
                : template.volumes().get(0).grid()::step;
        Grid grid = source.turnedToward(layout);
        if (Math.max(grid.nx(), grid.ny()) > 0xFFFF) {
            throw new Refusal(CheckKind.TOO_LARGE, "a DICOM image has at most 65535 rows and columns");
        }
        int written = 0;
        double roundingError = 0;
        for (int t = 0; t < volumes.size(); t++) {
            var encoder = new SliceEncoder(volumes.get(t).read(source.all()).turnedToward(layout));
            roundingError = Math.max(roundingError, encoder.roundingError());
            for (int z = 0; z < grid.nz(); z++) {
                DataSet.Builder image =
                        encoder.addSlice(shared.toBuilder(), z).text(Tag.SOP_INSTANCE_UID, Uids.random());
                addOrder(image, t, z, volumes.size(), grid.nz(), secondsPerVolume);
                DicomFile.write(
                        Assignment.applyAll(assignments, image.build()),
                        folder.resolve(String.format(Locale.ROOT, "%05d.dcm", ++written)));
                progress.update(written, volumes.size() * grid.nz());
            }
        }
        if (roundingError > 0) {
            return Checked.of(
                    written,
                    Check.info(CheckKind.RESCALED, "the values are not 16-bit whole numbers")
                            .fixedBy("they were stored through a rescale, to within " + Decimals.brief(roundingError)));
        }
        return Checked.of(written);
    }

    /** The first two axes stay in the slice, and are only turned to the way that viewers show that plane. */
    private static IntFunction<Vector3> layoutKeepingSlices(Grid grid) {
        Plane plane = Plane.of(grid);
        int across = Math.abs(grid.stepX().unit().dot(plane.axis(0)))
                        >= Math.abs(grid.stepY().unit().dot(plane.axis(0)))
                ? 0
                : 1;
        int[] order = {across, 1 - across, 2};
        return axis -> grid.step(order[axis]).times(grid.step(order[axis]).dot(plane.axis(axis)) < 0 ? -1 : 1);
    }

    private void addOrder(DataSet.Builder image, int t, int z, int volumes, int slices, double secondsPerVolume) {
        boolean descending = false;
        if (template.volumes().size() == volumes) {
            image.copy(template.volumes().get(t).frames().get(z).attributes(), TIMES);
        }
        if (!template.volumes().isEmpty()) {
            List<Frame> frames = template.volumes().get(0).frames();
            // Tables of boxes count slices by instance number, so the template's direction is kept.
            descending =
                    FrameKey.INSTANCE_NUMBER.of(frames.get(0)) > FrameKey.INSTANCE_NUMBER.of(frames.get(slices - 1));
        }
        image.numbers(Tag.INSTANCE_NUMBER, t * slices + (descending ? slices - z : z + 1));
        if (volumes > 1) {
            image.numbers(Tag.TEMPORAL_POSITION_IDENTIFIER, t + 1).numbers(Tag.NUMBER_OF_TEMPORAL_POSITIONS, volumes);
            if (secondsPerVolume > 0) {
                image.numbers(Tag.TEMPORAL_RESOLUTION, 1000 * secondsPerVolume);
            }
        }
    }

    /** The attributes of an image that a series written with it as template would use. */
    public static DataSet inheritedFrom(DataSet image) {
        return StudyAttributes.copyOf(image)
                .copy(image, PROTOCOL)
                .copy(
                        image,
                        Tag.FRAME_OF_REFERENCE_UID,
                        Tag.SERIES_NUMBER,
                        Tag.SERIES_DESCRIPTION,
                        Tag.BODY_PART_EXAMINED,
                        Tag.LATERALITY,
                        Tag.IMAGE_LATERALITY,
                        Tag.SCANNING_SEQUENCE,
                        Tag.SCAN_OPTIONS)
                .build();
    }

    private static DataSet shared(DataSet template) {
        String description = template.text(Tag.SERIES_DESCRIPTION);
        DataSet.Builder image = StudyAttributes.copyOf(template)
                .empty(
                        Tag.REPETITION_TIME,
                        Tag.ECHO_TIME,
                        Tag.ECHO_TRAIN_LENGTH,
                        Tag.MR_ACQUISITION_TYPE,
                        Tag.PATIENT_POSITION,
                        Tag.POSITION_REFERENCE_INDICATOR)
                .copy(template, PROTOCOL)
                .text(Tag.SOP_CLASS_UID, SopClass.MR_IMAGE)
                .text(Tag.MODALITY, "MR")
                .text(Tag.MANUFACTURER, "Bio-Lattice converter")
                .text(Tag.IMAGE_TYPE, "DERIVED", "SECONDARY", "OTHER", "CONVERTED")
                .text(Tag.DERIVATION_DESCRIPTION, "Converted from NIfTI")
                // Research mode: the sequence is not ours to state. Of the options, only fat suppression matters later.
                .text(
                        Tag.SCANNING_SEQUENCE,
                        template.texts(Tag.SCANNING_SEQUENCE).contains("GR") ? "GR" : "RM")
                .text(Tag.SEQUENCE_VARIANT, "NONE")
                .text(Tag.SCAN_OPTIONS, template.texts(Tag.SCAN_OPTIONS).contains("FS") ? "FS" : "")
                .text(Tag.SERIES_INSTANCE_UID, Uids.random())
                .numbers(Tag.SERIES_NUMBER, template.integer(Tag.SERIES_NUMBER, 1) % 1_000_000 + SERIES_NUMBER_OFFSET)
                .text(Tag.SERIES_DESCRIPTION, description.isEmpty() ? "Converted from NIfTI" : description);
        for (int uid : new int[] {Tag.STUDY_INSTANCE_UID, Tag.FRAME_OF_REFERENCE_UID}) {
            image.text(uid, template.text(uid).isEmpty() ? Uids.random() : template.text(uid));
        }
        return withLaterality(image.copy(template, Tag.BODY_PART_EXAMINED), template)
                .build();
    }

    /** The series' Laterality is required for some body parts and forbidden for others; the image's is always allowed. */
    private static DataSet.Builder withLaterality(DataSet.Builder image, DataSet template) {
        String side = template.text(Tag.IMAGE_LATERALITY).isEmpty()
                ? template.text(Tag.LATERALITY)
                : template.text(Tag.IMAGE_LATERALITY);
        return image.text(Tag.IMAGE_LATERALITY, Set.of("L", "R", "B", "U").contains(side) ? side : "");
    }
}
