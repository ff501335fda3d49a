package org.biolattice.volume.formats;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.text.Causes;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Inflation;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeImage;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

/** The voxels of an open NRRD or MetaImage file. */
final class RawImage implements VolumeImage {
    private final RawLayout layout;
    private final FileChannel data;
    private final long offset;

    private RawImage(RawLayout layout, FileChannel data, long offset) {
        this.layout = layout;
        this.data = data;
        this.offset = offset;
    }

    static RawImage open(RawLayout layout) throws IOException {
        boolean packed = layout.packing() != RawLayout.Packing.NONE;
        long stored = Files.size(layout.data()) - Math.max(0, layout.offset());
        try {
            if (layout.bytes() > stored * (packed ? Inflation.GREATEST_FACTOR : 1)) {
                throw new EOFException();
            }
            if (!packed) {
                return new RawImage(
                        layout,
                        FileChannel.open(layout.data()),
                        layout.offset() < 0 ? stored - layout.bytes() : layout.offset());
            }
            try (InputStream file = new BufferedInputStream(Files.newInputStream(layout.data()))) {
                file.skipNBytes(Math.max(0, layout.offset()));
                try (InputStream in = layout.packing() == RawLayout.Packing.GZIP
                        ? new GZIPInputStream(file, 1 << 16)
                        : new InflaterInputStream(file)) {
                    return new RawImage(layout, Inflation.toScratch(in, layout.bytes()), 0);
                }
            }
        } catch (EOFException e) {
            throw truncated("the file is shorter than its header says");
        } catch (ZipException e) {
            throw truncated("the compressed data is damaged: " + Causes.describe(e));
        }
    }

    @Override
    public Grid grid() {
        return layout.grid();
    }

    @Override
    public List<VolumeSource> volumes() {
        return IntStream.range(0, layout.volumes())
                .<VolumeSource>mapToObj(TimePoint::new)
                .toList();
    }

    @Override
    public double secondsPerVolume() {
        return layout.secondsPerVolume();
    }

    @Override
    public boolean isOriented() {
        return layout.isOriented();
    }

    @Override
    public List<Check> checks() {
        return isOriented()
                ? List.of()
                : List.of(Check.warning(CheckKind.NO_ORIENTATION, "the header does not say which way the patient lies")
                        .fixedBy("its axes were taken to run left, back and up"));
    }

    @Override
    public @Nullable DataSet dicom() {
        return null;
    }

    @Override
    public void close() throws IOException {
        data.close();
    }

    private static Refusal truncated(String cause) {
        return new Refusal(CheckKind.IMAGE_TRUNCATED, "voxel data truncated: " + cause);
    }

    private final class TimePoint implements VolumeSource {
        /** However the volumes are interleaved, no more than this is held at once. */
        private static final int BUFFER_BYTES = 1 << 20;

        private final int index;

        TimePoint(int index) {
            this.index = index;
        }

        @Override
        public Grid grid() {
            return layout.grid();
        }

        @Override
        public Volume read(VoxelBox block) throws IOException {
            Grid grid = grid();
            var volume = new Volume(grid.crop(block));
            int size = layout.type().bytes();
            int stride = layout.interleaved() ? size * layout.volumes() : size;
            long start = offset + (long) index * size * (layout.interleaved() ? 1 : grid.voxelCount());
            ByteBuffer bytes =
                    ByteBuffer.allocate(Math.max(stride, BUFFER_BYTES)).order(layout.order());
            long held = -1;
            int target = 0;
            for (int z = block.z0(); z < block.z1(); z++) {
                long end = start + (long) grid.index(block.x1() - 1, block.y1() - 1, z) * stride + size;
                for (int y = block.y0(); y < block.y1(); y++) {
                    long at = start + (long) grid.index(block.x0(), y, z) * stride;
                    for (int x = block.x0(); x < block.x1(); x++, at += stride) {
                        if (held < 0 || at + size > held + bytes.limit()) {
                            held = at;
                            fill(bytes.clear().limit((int) Math.min(bytes.capacity(), end - at)), at);
                        }
                        float value = (float) layout.type().read(bytes.position((int) (at - held)));
                        volume.voxels()[target++] = Float.isFinite(value) ? value : 0;
                    }
                }
            }
            return volume;
        }

        private void fill(ByteBuffer bytes, long from) throws IOException {
            while (bytes.hasRemaining()) {
                if (data.read(bytes, from + bytes.position()) < 0) {
                    throw truncated("the file changed after it was opened");
                }
            }
        }
    }
}
