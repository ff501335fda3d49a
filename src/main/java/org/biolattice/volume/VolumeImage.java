package org.biolattice.volume;

import java.io.Closeable;
import java.util.List;
import org.biolattice.checks.Check;
import org.biolattice.dicom.DataSet;
import org.jspecify.annotations.Nullable;

/** An open file of one or more volumes on one grid, such as NIfTI or NRRD. Thread-safe. */
public interface VolumeImage extends Closeable {
    Grid grid();

    /** Voxels that are not finite, as tools write outside a mask, read as 0. */
    List<VolumeSource> volumes();

    /** 0 if unstated. */
    double secondsPerVolume();

    /** Whether the header says which way the patient lies. */
    boolean isOriented();

    /** What was wrong with the header. */
    List<Check> checks();

    /** The patient and study, if the file carries them. */
    @Nullable
    DataSet dicom();
}
