package org.biolattice.volume.nifti;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.text.Causes;
import org.biolattice.volume.Grid;
import org.jspecify.annotations.Nullable;

/**
 * A NIfTI header, checked and where safe repaired.
 *
 * @param volumes all dimensions beyond the third, multiplied
 * @param secondsPerVolume 0 if unstated
 * @param dicom the data set in the DICOM extension, if there is one
 */
public record NiftiHeader(
        int version,
        boolean singleFile,
        ByteOrder order,
        NiftiType type,
        Grid grid,
        int volumes,
        double secondsPerVolume,
        long voxelOffset,
        double slope,
        double intercept,
        List<Integer> extensionCodes,
        @Nullable DataSet dicom,
        List<Check> checks) {
    static final int DICOM_EXTENSION = 2;

    private static final int LONGEST_EXTENSIONS = 32 << 20;

    /** Reads from the start of the (inflated) header file. */
    public static NiftiHeader read(InputStream stream) throws IOException {
        var in = new BufferedInputStream(stream);
        in.mark(NiftiFields.VERSION_2_BYTES);
        byte[] start = in.readNBytes(NiftiFields.VERSION_2_BYTES);
        NiftiFields fields = NiftiFields.recognise(start)
                .orElseThrow(() -> new Refusal(
                        CheckKind.NIFTI_MAGIC,
                        NiftiFields.isAnalyze(start)
                                ? "an Analyze 7.5 header, which does not say which side is left; save it as NIfTI"
                                : "not a NIfTI file"));
        in.reset();
        in.skipNBytes(fields.headerBytes());

        List<Check> checks = new ArrayList<>();
        NiftiType type = NiftiType.of(fields.dataType());
        int[] sizes = sizes(fields, type);
        if (fields.statedHeaderBytes() != fields.headerBytes()) {
            checks.add(Check.warning(
                            CheckKind.NIFTI_HEADER_SIZE, "the header gives its size as " + fields.statedHeaderBytes())
                    .fixedBy("it was taken as " + fields.headerBytes()));
        }
        if (fields.bitsPerVoxel() != 8 * type.bytes) {
            checks.add(Check.warning(
                            CheckKind.NIFTI_BITPIX,
                            "bitpix is " + fields.bitsPerVoxel() + ", which does not fit the data type")
                    .fixedBy("the data type was followed"));
        }
        long offset = voxelOffset(fields, checks);
        boolean scaled = fields.slope() != 0 && Double.isFinite(fields.slope());
        if (scaled && !Double.isFinite(fields.intercept())) {
            throw new Refusal(CheckKind.NIFTI_SCALING, "the header has a slope, but its intercept is not a number");
        }
        Map<Integer, byte[]> firstOfEach = new HashMap<>();
        List<Integer> codes = extensions(
                in,
                fields,
                fields.isSingleFile() ? (int) offset - fields.headerBytes() : LONGEST_EXTENSIONS,
                firstOfEach,
                checks);
        return new NiftiHeader(
                fields.version(),
                fields.isSingleFile(),
                fields.bytes().order(),
                type,
                new NiftiSpace(fields, axis -> sizes[axis], checks::add).grid(),
                sizes[3],
                seconds(fields),
                offset,
                scaled ? fields.slope() : 1,
                scaled ? fields.intercept() : 0,
                codes,
                dicom(firstOfEach.get(DICOM_EXTENSION), checks),
                List.copyOf(checks));
    }

    /** Whether the header says which way the patient lies. */
    public boolean isOriented() {
        return checks.stream().noneMatch(check -> check.kind() == CheckKind.NIFTI_NO_ORIENTATION);
    }

    long dataBytes() {
        return (long) grid.voxelCount() * volumes * type.bytes;
    }

    private static int[] sizes(NiftiFields fields, NiftiType type) throws Refusal {
        double[] sizes = {1, 1, 1, 1};
        boolean possible = fields.dim(0) >= 1 && fields.dim(0) <= 7;
        for (int axis = 1; possible && axis <= fields.dim(0); axis++) {
            possible = fields.dim(axis) >= 1;
            sizes[Math.min(3, axis - 1)] *= (double) fields.dim(axis);
        }
        if (!possible) {
            throw new Refusal(CheckKind.NIFTI_DIMENSIONS, "the header's dimensions are impossible");
        }
        type.requireWithinLimits(sizes[0], sizes[1], sizes[2], sizes[3]);
        return Arrays.stream(sizes).mapToInt(size -> (int) size).toArray();
    }

    private static long voxelOffset(NiftiFields fields, List<Check> checks) throws Refusal {
        double stated = fields.voxelOffset();
        int least = fields.isSingleFile() ? fields.headerBytes() : 0;
        if (stated == 0 && fields.isSingleFile()) {
            checks.add(Check.warning(CheckKind.NIFTI_VOXEL_OFFSET, "the voxel offset is 0")
                    .fixedBy("the voxels were taken to follow the header"));
            return least + 4L;
        }
        if (!(stated >= least && stated <= LONGEST_EXTENSIONS) || stated != Math.rint(stated)) {
            throw new Refusal(
                    CheckKind.NIFTI_VOXEL_OFFSET,
                    "the voxel offset of " + stated + " is impossible, or past the limit of "
                            + (LONGEST_EXTENSIONS >> 20) + " MiB");
        }
        return (long) stated;
    }

    private static double seconds(NiftiFields fields) {
        double unit =
                switch (fields.units() & 0x38) {
                    case 8 -> 1;
                    case 16 -> 1e-3;
                    case 24 -> 1e-6;
                    default -> 0;
                };
        return fields.pixdim(4) > 0 && fields.pixdim(4) < 1e9 ? unit * fields.pixdim(4) : 0;
    }

    private static List<Integer> extensions(
            InputStream in, NiftiFields fields, int room, Map<Integer, byte[]> firstOfEach, List<Check> checks)
            throws IOException {
        List<Integer> codes = new ArrayList<>();
        if (room < 4 || in.read() <= 0) {
            return codes;
        }
        ByteBuffer bytes =
                ByteBuffer.wrap(in.readNBytes(room - 1)).order(fields.bytes().order());
        bytes.position(Math.min(3, bytes.limit()));
        while (bytes.remaining() >= 8) {
            int size = bytes.getInt();
            int code = bytes.getInt();
            if (size < 8 || size - 8 > bytes.remaining()) {
                if (size != 0) {
                    checks.add(Check.warning(CheckKind.NIFTI_EXTENSION, "an extension has an impossible size")
                            .fixedBy("it and any after it were ignored"));
                }
                break;
            }
            byte[] content = new byte[size - 8];
            bytes.get(content);
            codes.add(code);
            firstOfEach.putIfAbsent(code, content);
        }
        return List.copyOf(codes);
    }

    private static @Nullable DataSet dicom(byte @Nullable [] content, List<Check> checks) {
        try {
            return content == null ? null : DicomFile.parse(content);
        } catch (IOException e) {
            checks.add(Check.warning(
                            CheckKind.NIFTI_EXTENSION, "the DICOM extension cannot be read: " + Causes.describe(e))
                    .fixedBy("it was ignored"));
            return null;
        }
    }
}
