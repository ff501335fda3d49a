package org.biolattice.volume.nifti;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.text.Causes;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Inflation;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeImage;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

/** An open NIfTI image: a single file or a {@code .hdr}/{@code .img} pair, gzipped or not. Thread-safe. */
public final class NiftiImage implements VolumeImage {

    private static final Pattern PAIR_NAME = Pattern.compile("(?i)(.*\\.)(hdr|img)(\\.gz)?");

    private final NiftiHeader header;
    private final FileChannel data;

    private NiftiImage(NiftiHeader header, FileChannel data) {
        this.header = header;
        this.data = data;
    }

    /** Goes by content, except that the two files of a pair are matched by name. */
    public static boolean looksLikeNifti(Path path) throws IOException {
        if (!Files.isRegularFile(path) || DicomFile.looksLikeDicom(path)) {
            return false;
        }
        try (InputStream in = inflated(sibling(path, "hdr").orElse(path))) {
            byte[] start = in.readNBytes(NiftiFields.VERSION_2_BYTES);
            return NiftiFields.recognise(start).isPresent() || NiftiFields.isAnalyze(start);
        } catch (ZipException | EOFException e) {
            return false;
        }
    }

    public static NiftiImage open(Path path) throws IOException {
        try (InputStream in = inflated(sibling(path, "hdr").orElse(path))) {
            NiftiHeader header = NiftiHeader.read(in);
            Path voxels = header.singleFile()
                    ? path
                    : sibling(path, "img")
                            .orElseThrow(() -> new Refusal(CheckKind.NIFTI_PAIR, "the header's .img file is missing"));
            long needed = header.voxelOffset() + header.dataBytes();
            if (needed > Files.size(voxels) * (isGzip(voxels) ? Inflation.GREATEST_FACTOR : 1)) {
                throw new EOFException();
            }
            return new NiftiImage(header, isGzip(voxels) ? unpacked(voxels, needed) : FileChannel.open(voxels));
        } catch (EOFException e) {
            throw new Refusal(
                    CheckKind.NIFTI_TRUNCATED, "voxel data truncated: the file is shorter than its header says");
        } catch (ZipException e) {
            throw new Refusal(CheckKind.NIFTI_TRUNCATED, "the gzip data is damaged: " + Causes.describe(e));
        }
    }

    public NiftiHeader header() {
        return header;
    }

    /** One slice, scaled, at full precision. */
    public double[] slice(int volume, int z) throws IOException {
        int count = header.grid().stride(2);
        ByteBuffer bytes = ByteBuffer.allocate(count * header.type().bytes).order(header.order());
        long start = header.voxelOffset() + ((long) volume * header.grid().nz() + z) * bytes.capacity();
        while (bytes.hasRemaining()) {
            if (data.read(bytes, start + bytes.position()) < 0) {
                throw new Refusal(
                        CheckKind.NIFTI_TRUNCATED, "voxel data truncated: the file changed after it was opened");
            }
        }
        bytes.flip();
        double[] values = new double[count];
        Arrays.setAll(values, i -> header.type().read(bytes) * header.slope() + header.intercept());
        return values;
    }

    @Override
    public Grid grid() {
        return header.grid();
    }

    @Override
    public double secondsPerVolume() {
        return header.secondsPerVolume();
    }

    @Override
    public boolean isOriented() {
        return header.isOriented();
    }

    @Override
    public List<Check> checks() {
        return header.checks();
    }

    @Override
    public @Nullable DataSet dicom() {
        return header.dicom();
    }

    @Override
    public List<VolumeSource> volumes() {
        return IntStream.range(0, header.volumes())
                .<VolumeSource>mapToObj(TimePoint::new)
                .toList();
    }

    @Override
    public void close() throws IOException {
        data.close();
    }

    private final class TimePoint implements VolumeSource {
        private final int index;

        TimePoint(int index) {
            this.index = index;
        }

        @Override
        public Grid grid() {
            return header.grid();
        }

        @Override
        public Volume read(VoxelBox block) throws IOException {
            var volume = new Volume(grid().crop(block));
            int target = 0;
            for (int z = block.z0(); z < block.z1(); z++) {
                double[] slice = slice(index, z);
                for (int y = block.y0(); y < block.y1(); y++) {
                    for (int x = block.x0(); x < block.x1(); x++) {
                        float value = (float) slice[y * grid().nx() + x];
                        volume.voxels()[target++] = Float.isFinite(value) ? value : 0;
                    }
                }
            }
            return volume;
        }
    }

    private static FileChannel unpacked(Path gzip, long length) throws IOException {
        try (InputStream in = inflated(gzip)) {
            return Inflation.toScratch(in, length);
        }
    }

    private static Optional<Path> sibling(Path path, String extension) {
        Matcher name = PAIR_NAME.matcher(String.valueOf(path.getFileName()));
        return !name.matches()
                ? Optional.empty()
                : Stream.of(extension, extension + ".gz", extension.toUpperCase(Locale.ROOT))
                        .map(ending -> path.resolveSibling(name.group(1) + ending))
                        .filter(Files::isRegularFile)
                        .findFirst();
    }

    private static InputStream inflated(Path path) throws IOException {
        boolean gzip = isGzip(path);
        InputStream in = Files.newInputStream(path);
        try {
            return gzip ? new GZIPInputStream(in, 1 << 16) : in;
        } catch (IOException e) {
            in.close();
            throw e;
        }
    }

    private static boolean isGzip(Path path) throws IOException {
        try (InputStream in = Files.newInputStream(path)) {
            return in.read() == 0x1F && in.read() == 0x8B;
        }
    }
}
