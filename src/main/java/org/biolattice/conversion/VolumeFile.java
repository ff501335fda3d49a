package org.biolattice.conversion;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.biolattice.files.Folders;
import org.biolattice.files.PendingOutput;
import org.biolattice.files.WholeFile;
import org.biolattice.report.pictures.Preview;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Npy;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.formats.RawWriter;
import org.biolattice.volume.nifti.NiftiWriter;

/** The files that {@code convert} writes, known by their endings. */
public enum VolumeFile {
    NIFTI(".nii"),
    NIFTI_GZIP(".nii.gz"),
    NRRD(".nrrd"),
    NRRD_HEADER(".nhdr"),
    META_IMAGE(".mha"),
    META_IMAGE_HEADER(".mhd"),
    NUMPY(".npy"),
    PNG(".png");

    private final String ending;

    VolumeFile(String ending) {
        this.ending = ending;
    }

    public static Optional<VolumeFile> of(Path target) {
        return Arrays.stream(values())
                .filter(format -> target.toString().toLowerCase(Locale.ROOT).endsWith(format.ending))
                .findFirst();
    }

    /** The target appears only when it is whole, and after any file of voxels that it names. */
    public void write(List<? extends VolumeSource> volumes, NiftiWriter nifti, boolean inverted, Path target)
            throws IOException {
        var raw = new RawWriter(volumes, nifti.type(), nifti.secondsPerVolume());
        String voxels = this == NRRD_HEADER || this == META_IMAGE_HEADER ? Folders.nameOf(target) + ".raw" : null;
        if (voxels != null) {
            writeWhole(target.resolveSibling(voxels), raw::writeVoxels);
        }
        writeWhole(target, out -> {
            switch (this) {
                case NRRD, NRRD_HEADER -> out.write(raw.nrrdHeader(voxels).getBytes(UTF_8));
                case META_IMAGE, META_IMAGE_HEADER ->
                    out.write(raw.metaImageHeader(voxels).getBytes(UTF_8));
                case NIFTI, NIFTI_GZIP -> nifti.write(volumes, out, this == NIFTI_GZIP);
                case PNG -> {
                    Grid grid = volumes.get(0).grid();
                    Preview.writePng(
                            volumes.get(0).read(grid.all().slices(grid.nz() / 2, grid.nz() / 2 + 1)), inverted, out);
                }
                case NUMPY -> writeNumpy(volumes, out);
            }
            if (this == NRRD || this == META_IMAGE) {
                raw.writeVoxels(out);
            }
        });
    }

    private static void writeNumpy(List<? extends VolumeSource> volumes, OutputStream out) throws IOException {
        Grid grid = volumes.get(0).grid();
        Npy.writeHeader(
                out,
                IntStream.of(volumes.size(), grid.nz(), grid.ny(), grid.nx())
                        .skip(volumes.size() > 1 ? 0 : 1)
                        .toArray());
        for (VolumeSource volume : volumes) {
            volume.forEachSlab(slab -> Npy.writeValues(out, slab.voxels()));
        }
    }

    private static void writeWhole(Path target, WholeFile.Content content) throws IOException {
        try (var staged = new PendingOutput(target)) {
            try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(staged.path()))) {
                content.writeTo(out);
            }
            staged.commit();
        }
    }
}
