package org.biolattice.volume.series;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.pixels.PixelFormat;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;

/**
 * What a converted series inherits.
 *
 * @param header gives the patient, study, frame of reference and protocol
 * @param volumes the template's own, if they lie on the converted image's grid; they give its layout and times
 */
public record Template(DataSet header, List<Stack> volumes) {
    public static final Template NONE = new Template(DataSet.EMPTY, List.of());

    /** Of several series, the one on the image's grid whose pixels are most like it; failing that, any image. */
    public static Template choose(List<DicomFile> files, VolumeSource image) throws IOException {
        if (FileScan.groupBy(files, Tag.STUDY_INSTANCE_UID).size() > 1
                || FileScan.groupBy(files, Tag.PATIENT_ID).size() > 1) {
            throw new Refusal(CheckKind.MIXED_PATIENTS, "the template holds several studies or patients; give one");
        }
        DicomFile anyImage = files.stream()
                .max(Comparator.comparing(file -> SopClass.isMrImage(file.sopClassUid())))
                .orElseThrow();
        var best = new Template(
                PixelFormat.hasPixels(anyImage.header())
                        ? Frame.of(anyImage).get(0).attributes()
                        : anyImage.header(),
                List.of());
        double least = Double.POSITIVE_INFINITY;
        for (List<DicomFile> candidate : FileScan.groupBy(files, Tag.SERIES_INSTANCE_UID)) {
            try {
                Series series = Series.of(List.of(candidate), null);
                Grid grid = series.volumes().get(0).grid();
                if (image.grid().turnedToward(grid::step).matches(grid)) {
                    Grid middle = grid.crop(grid.all().slices(grid.nz() / 2, grid.nz() / 2 + 1));
                    Volume difference =
                            Resampling.onto(middle, series.volumes().get(0)).minus(Resampling.onto(middle, image));
                    double distance = IntStream.range(0, middle.voxelCount())
                            .mapToDouble(i -> Math.abs(difference.at(i)))
                            .sum();
                    best = distance < least ? new Template(series.header(), series.volumes()) : best;
                    least = Math.min(least, distance);
                }
            } catch (Refusal | DicomException notAVolume) {
                // Such a series cannot lend its layout, and the patient and study are the same in all.
            }
        }
        return best;
    }
}
