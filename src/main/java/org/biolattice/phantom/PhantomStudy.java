package org.biolattice.phantom;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Uids;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.series.SliceEncoder;

/** A phantom as the DICOM study that a scanner would send: a series for each phase, a diffusion series and a T2-weighted one. */
public final class PhantomStudy {
    private static final LocalTime START = LocalTime.of(9, 0);
    private static final String DATE = "20000101";
    private static final String MANUFACTURER = "Bio-Lattice phantom";

    private static final List<Integer> B_VALUES = List.of(50, 400, 800);

    private final Phantom phantom;

    public PhantomStudy(Phantom phantom) {
        this.phantom = phantom;
    }

    public static boolean isSynthetic(DataSet image) {
        return image.text(Tag.MANUFACTURER).equals(MANUFACTURER);
    }

    public String patientId() {
        return String.format(Locale.ROOT, "Phantom_%03d", phantom.seed());
    }

    public String studyInstanceUid() {
        return uid("study");
    }

    /** One folder for each series. */
    public void write(Path folder) throws IOException {
        for (int phase = 0; phase < phantom.protocol().phases(); phase++) {
            write(images(phase), folder.resolve(phase == 0 ? "pre" : "post-" + phase));
        }
        write(diffusionImages(), folder.resolve("diffusion"));
        write(t2Images(), folder.resolve("t2"));
    }

    /** In slice order, which is also the order of their instance numbers. */
    public List<DataSet> images(int phase) throws IOException {
        return slices(phantom.phase(phase), series(phase).build(), String.valueOf(phase), 0);
    }

    /** One series, with the b-value where the standard has it. */
    public List<DataSet> diffusionImages() throws IOException {
        List<DataSet> images = new ArrayList<>();
        for (int bValue : B_VALUES) {
            DataSet header = companion("diffusion", 1, 6000, 65)
                    .text(Tag.SCANNING_SEQUENCE, "SE", "EP")
                    .text(Tag.IMAGE_TYPE, "ORIGINAL", "PRIMARY", "DIFFUSION")
                    .numbers(Tag.DIFFUSION_B_VALUE, bValue)
                    .build();
            images.addAll(slices(phantom.diffusion(bValue), header, "b" + bValue, images.size()));
        }
        return images;
    }

    public List<DataSet> t2Images() throws IOException {
        return slices(
                phantom.t2(),
                companion("T2", 2, 4000, 80).text(Tag.SCANNING_SEQUENCE, "SE").build(),
                "T2",
                0);
    }

    private static void write(List<DataSet> images, Path folder) throws IOException {
        Files.createDirectories(folder);
        for (DataSet image : images) {
            DicomFile.write(
                    image,
                    folder.resolve(String.format(Locale.ROOT, "%04d.dcm", image.integer(Tag.INSTANCE_NUMBER, 0))));
        }
    }

    private List<DataSet> slices(VolumeSource volume, DataSet header, String name, int before) throws IOException {
        var encoder = new SliceEncoder(volume.read(volume.grid().all()));
        return IntStream.range(0, volume.grid().nz())
                .mapToObj(z -> encoder.addSlice(header.toBuilder(), z)
                        .text(Tag.SOP_INSTANCE_UID, uid(name + " " + z))
                        .numbers(Tag.INSTANCE_NUMBER, before + z + 1)
                        .build())
                .toList();
    }

    /** Numbered after the phases. */
    private DataSet.Builder companion(String name, int place, double repetitionMs, double echoMs) {
        return series(0)
                .text(Tag.SERIES_INSTANCE_UID, uid("series " + name))
                .numbers(Tag.SERIES_NUMBER, phantom.protocol().phases() + place)
                .text(Tag.SERIES_DESCRIPTION, name)
                .text(Tag.SEQUENCE_VARIANT, "NONE")
                .text(Tag.SCAN_OPTIONS, "FS")
                .text(Tag.MR_ACQUISITION_TYPE, "2D")
                .numbers(Tag.REPETITION_TIME, repetitionMs)
                .numbers(Tag.ECHO_TIME, echoMs)
                .numbers(Tag.FLIP_ANGLE, 90);
    }

    private DataSet.Builder series(int phase) {
        Protocol protocol = phantom.protocol();
        DataSet.Builder image = DataSet.builder()
                .text(Tag.SPECIFIC_CHARACTER_SET, "ISO_IR 192")
                .text(Tag.PATIENT_NAME, "Synthetic^" + patientId())
                .text(Tag.PATIENT_ID, patientId())
                .text(Tag.PATIENT_SEX, "F")
                .empty(
                        Tag.PATIENT_BIRTH_DATE,
                        Tag.ACCESSION_NUMBER,
                        Tag.REFERRING_PHYSICIAN_NAME,
                        Tag.POSITION_REFERENCE_INDICATOR)
                .text(Tag.STUDY_INSTANCE_UID, studyInstanceUid())
                .text(Tag.STUDY_ID, "1")
                .text(Tag.STUDY_DATE, DATE)
                .text(Tag.STUDY_TIME, time(0))
                .text(Tag.STUDY_DESCRIPTION, "Synthetic breast DCE")
                .text(Tag.FRAME_OF_REFERENCE_UID, uid("frame of reference"))
                .text(Tag.SOP_CLASS_UID, SopClass.MR_IMAGE)
                .text(Tag.MODALITY, "MR")
                .text(Tag.MANUFACTURER, MANUFACTURER)
                .text(Tag.BODY_PART_EXAMINED, "BREAST")
                .text(
                        Tag.IMAGE_LATERALITY,
                        protocol.bothBreasts()
                                ? "B"
                                : phantom.sides().get(0).name().substring(0, 1))
                .text(Tag.PATIENT_POSITION, "FFP")
                .text(Tag.SERIES_INSTANCE_UID, uid("series " + phase))
                .numbers(Tag.SERIES_NUMBER, phase + 1)
                .text(Tag.SERIES_DESCRIPTION, phase == 0 ? "T1 dynamic pre" : "T1 dynamic post " + phase)
                .text(Tag.IMAGE_TYPE, "ORIGINAL", "PRIMARY", "OTHER")
                .text(Tag.ACQUISITION_DATE, DATE)
                .text(Tag.ACQUISITION_TIME, time(phase))
                .text(Tag.SCANNING_SEQUENCE, "GR")
                .text(Tag.SEQUENCE_VARIANT, "SP")
                .text(Tag.SCAN_OPTIONS, protocol.fatSuppressed() ? "FS" : "")
                .text(Tag.MR_ACQUISITION_TYPE, "3D")
                .numbers(Tag.REPETITION_TIME, 4.5)
                .numbers(Tag.ECHO_TIME, 1.7)
                .numbers(Tag.ECHO_TRAIN_LENGTH, 1)
                .numbers(Tag.FLIP_ANGLE, 12);
        return phase == 0 ? image : image.text(Tag.CONTRAST_BOLUS_AGENT, "simulated");
    }

    private static String time(int phase) {
        return START.plusSeconds((long) phase * Protocol.PHASE_SECONDS)
                .format(DateTimeFormatter.ofPattern("HHmmss", Locale.ROOT));
    }

    private String uid(String purpose) {
        return Uids.derive(
                "phantom",
                phantom.seed() + " " + phantom.protocol() + " "
                        + phantom.masses().size() + Objects.toString(phantom.massClass(), ""),
                purpose);
    }
}
