package org.biolattice.conversion;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.pixels.FrameReader;
import org.biolattice.dicom.pixels.PixelFormat;
import org.biolattice.files.JsonFiles;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.VolumeImage;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.formats.ImageFiles;
import org.biolattice.volume.nifti.NiftiHeader;
import org.biolattice.volume.nifti.NiftiImage;

/** What {@code inspect} says about one file. */
public final class FileFacts {
    private FileFacts() {}

    /** Statistics are of stored values, before any rescale. */
    public static ObjectNode of(DicomFile file) throws IOException {
        DataSet header = file.header();
        ObjectNode facts = start(file.path(), "DICOM", header)
                .put("transferSyntaxUid", file.syntax().uid())
                .put("sopClassUid", file.sopClassUid());
        if (!PixelFormat.hasPixels(header)) {
            return facts;
        }
        try (var reader = new FrameReader(file)) {
            PixelFormat format = reader.format();
            facts.put("rows", format.rows()).put("columns", format.columns()).put("frames", format.frames());
            if (!reader.canDecode()) {
                return facts.put("note", "these pixels are stored and passed on, but not decoded");
            }
            var statistics = new DoubleSummaryStatistics();
            for (int frame = 0; frame < format.frames(); frame++) {
                Arrays.stream(reader.read(frame)).filter(Double::isFinite).forEach(statistics);
            }
            return withStatistics(facts, statistics);
        }
    }

    /** Statistics are of scaled values. */
    public static ObjectNode of(Path path, NiftiImage image) throws IOException {
        NiftiHeader header = image.header();
        DataSet dicom = Objects.requireNonNullElse(header.dicom(), DataSet.EMPTY);
        ObjectNode facts = withGeometry(start(path, "NIfTI-" + header.version(), dicom), image)
                .put("dataType", header.type().name().toLowerCase(Locale.ROOT))
                .put("slope", header.slope())
                .put("intercept", header.intercept());
        header.extensionCodes().forEach(facts.putArray("extensionCodes")::add);
        var statistics = new DoubleSummaryStatistics();
        for (int volume = 0; volume < header.volumes(); volume++) {
            for (int z = 0; z < image.grid().nz(); z++) {
                Arrays.stream(image.slice(volume, z)).filter(Double::isFinite).forEach(statistics);
            }
        }
        return withStatistics(facts, statistics);
    }

    /** Of NRRD or MetaImage. */
    public static ObjectNode ofRaw(Path path, VolumeImage image) throws IOException {
        var statistics = new DoubleSummaryStatistics();
        for (VolumeSource volume : image.volumes()) {
            volume.forEachSlab(slab -> IntStream.range(0, slab.voxels().length)
                    .mapToDouble(slab::at)
                    .forEach(statistics));
        }
        return withStatistics(
                withGeometry(start(path, ImageFiles.isNrrd(path) ? "NRRD" : "MetaImage", DataSet.EMPTY), image),
                statistics);
    }

    private static ObjectNode withGeometry(ObjectNode facts, VolumeImage image) {
        Grid grid = image.grid();
        int volumes = image.volumes().size();
        facts.put("rows", grid.ny()).put("columns", grid.nx()).put("frames", (long) grid.nz() * volumes);
        ArrayNode shape = facts.putArray("shape").add(grid.nx()).add(grid.ny()).add(grid.nz());
        if (volumes > 1) {
            shape.add(volumes);
        }
        ArrayNode affine = facts.putArray("affineRas");
        for (int row = 0; row < 3; row++) {
            ArrayNode values = affine.addArray();
            for (Vector3 column : List.of(grid.stepX(), grid.stepY(), grid.stepZ(), grid.origin())) {
                values.add(Decimals.round(row < 2 ? -column.get(row) : column.get(row), 6));
            }
        }
        affine.addArray().add(0).add(0).add(0).add(1);
        return facts.set("checks", JsonFiles.array(image.checks()));
    }

    /** Every line has the same keys, null where they do not apply. */
    private static ObjectNode start(Path path, String format, DataSet header) {
        String name = header.text(Tag.PATIENT_NAME).replaceAll("=+$", "");
        return JsonFiles.object()
                .put("file", path.toString())
                .put("format", format)
                .put("patientName", header.contains(Tag.PATIENT_NAME) ? name : null)
                .putNull("rows")
                .putNull("columns")
                .putNull("frames")
                .putNull("pixels");
    }

    private static ObjectNode withStatistics(ObjectNode facts, DoubleSummaryStatistics statistics) {
        ObjectNode pixels = facts.putObject("pixels");
        BiConsumer<String, Double> put = (key, value) -> pixels.set(
                key,
                !Double.isFinite(value)
                        ? pixels.nullNode()
                        : value == Math.rint(value) && Math.abs(value) < 1e18
                                ? pixels.numberNode(value.longValue())
                                : pixels.numberNode(value));
        put.accept("sum", statistics.getSum());
        put.accept("min", statistics.getMin());
        put.accept("max", statistics.getMax());
        return facts;
    }
}
