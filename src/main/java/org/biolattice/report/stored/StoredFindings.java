package org.biolattice.report.stored;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.analysis.lesions.LesionKind;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.result.StoredLesion;
import org.biolattice.result.StoredResult;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PackedMask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;
import org.biolattice.volume.nifti.NiftiImage;

/** A revision's findings, from its {@code result.json} and its masks. */
public final class StoredFindings {

    private StoredFindings() {}

    public static String maskName(int number, boolean rejected) {
        return (rejected ? "rejected-" : "lesion-") + number + "-mask.nii.gz";
    }

    /** By number, with those that were rejected. */
    public static List<KeptFinding> read(StoredResult result, Path folder) throws IOException {
        return ParallelTasks.map(
                result.findings(), lesion -> read(lesion, !result.lesions().contains(lesion), folder));
    }

    private static KeptFinding read(StoredLesion lesion, boolean rejected, Path folder) throws IOException {
        int number = lesion.number();
        var box = new PatientBox(
                Vector3.of(lesion.boxLps().min()), Vector3.of(lesion.boxLps().max()));
        Mask mask;
        try (NiftiImage image = NiftiImage.open(folder.resolve(maskName(number, rejected)))) {
            Volume labels = image.volumes().get(0).read(image.grid().voxelsIn(box.widened(1)));
            mask = Mask.of(labels.grid(), i -> labels.at(i) > 0).trimmed(0);
        }
        List<Integer> block = lesion.block();
        String placedBy = lesion.source().toUpperCase(Locale.ROOT);
        var source = lesion.painted() ? Outline.Source.PAINTING : Outline.Source.valueOf(placedBy);
        LesionKind kind = Arrays.stream(LesionKind.values())
                .filter(each -> each.label().equals(lesion.value(LesionMeasures.KIND)))
                .findFirst()
                .orElseGet(() -> LesionKind.of(mask));
        VoxelBox voxels = block == null ? null : VoxelBox.of(block::get, axis -> block.get(axis + 3));
        Double volumeMl = lesion.amount(LesionMeasures.VOLUME);
        return new KeptFinding(number, source, kind, PackedMask.of(mask), box, voxels, volumeMl, rejected);
    }
}
