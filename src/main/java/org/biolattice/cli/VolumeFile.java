package org.biolattice.cli;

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
import org.biolattice.report.pictures.Preview;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Npy;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.nifti.NiftiWriter;

/** The files that {@code convert} writes, known by their endings. */
enum VolumeFile {
    NIFTI(".nii"),
    NIFTI_GZIP(".nii.gz"),
    NUMPY(".npy"),
    PNG(".png");

    private final String ending;

    VolumeFile(String ending) {
        this.ending = ending;
    }

    static Optional<VolumeFile> of(Path target) {
        return Arrays.stream(values())
                .filter(format -> target.toString().toLowerCase(Locale.ROOT).endsWith(format.ending))
                .findFirst();
    }

    void write(List<? extends VolumeSource> volumes, NiftiWriter nifti, boolean inverted, Path file)
            throws IOException {
        Grid grid = volumes.get(0).grid();
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
            switch (this) {
                case NIFTI, NIFTI_GZIP -> nifti.write(volumes, out, this == NIFTI_GZIP);
                case PNG ->
                    Preview.writePng(
                            volumes.get(0).read(grid.all().slices(grid.nz() / 2, grid.nz() / 2 + 1)), inverted, out);
                case NUMPY -> {
                    Npy.writeHeader(
                            out,
                            IntStream.of(volumes.size(), grid.nz(), grid.ny(), grid.nx())
                                    .skip(volumes.size() > 1 ? 0 : 1)
                                    .toArray());
                    for (VolumeSource volume : volumes) {
                        volume.forEachSlab(slab -> Npy.writeValues(out, slab.voxels()));
                    }
                }
            }
        }
    }
}
