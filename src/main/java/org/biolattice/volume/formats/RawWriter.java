package org.biolattice.volume.formats;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.nifti.NiftiType;
import org.jspecify.annotations.Nullable;

/** Writes volumes that share a grid as NRRD or MetaImage, uncompressed and in LPS. */
public record RawWriter(List<? extends VolumeSource> volumes, NiftiType type, double secondsPerVolume) {
    private static final Map<NiftiType, List<String>> TYPE_NAMES = Map.of(
            NiftiType.UINT8, List.of("uchar", "MET_UCHAR"),
            NiftiType.INT16, List.of("short", "MET_SHORT"),
            NiftiType.UINT16, List.of("ushort", "MET_USHORT"),
            NiftiType.FLOAT32, List.of("float", "MET_FLOAT"));

    /** The voxels follow the header, unless the name of a file for them is given. */
    public String nrrdHeader(@Nullable String dataFile) {
        Grid grid = volumes.get(0).grid();
        boolean many = volumes.size() > 1;
        List<String> lines = new ArrayList<>(List.of(
                "NRRD0004",
                "type: " + requireNonNull(TYPE_NAMES.get(type)).get(0),
                "dimension: " + (many ? 4 : 3),
                "space: left-posterior-superior",
                "sizes: " + sizes(),
                "space directions: "
                        + IntStream.range(0, 3)
                                .mapToObj(axis -> "(" + joined(grid.step(axis), ",") + ")")
                                .collect(Collectors.joining(" "))
                        + (many ? " none" : ""),
                "kinds: domain domain domain" + (many ? " list" : ""),
                "endian: little",
                "encoding: raw",
                "space origin: (" + joined(grid.origin(), ",") + ")"));
        if (many && secondsPerVolume > 0) {
            lines.add("axis 3 index unit:=s");
            lines.add("axis 3 index values:="
                    + IntStream.range(0, volumes.size())
                            .mapToObj(i -> Decimals.fixed(i * secondsPerVolume, 3))
                            .collect(Collectors.joining(" ")));
        }
        lines.add(dataFile == null ? "" : "data file: " + dataFile);
        return String.join("\n", lines) + "\n";
    }

    /** The voxels follow the header, unless the name of a file for them is given. */
    public String metaImageHeader(@Nullable String dataFile) {
        Grid grid = volumes.get(0).grid();
        boolean many = volumes.size() > 1;
        return String.join(
                "\n",
                "ObjectType = Image",
                "NDims = " + (many ? 4 : 3),
                "BinaryData = True",
                "BinaryDataByteOrderMSB = False",
                "CompressedData = False",
                "TransformMatrix = "
                        + IntStream.range(0, 3)
                                .mapToObj(axis -> joined(grid.step(axis).unit(), " ") + (many ? " 0" : ""))
                                .collect(Collectors.joining(" "))
                        + (many ? " 0 0 0 1" : ""),
                "Offset = " + joined(grid.origin(), " ") + (many ? " 0" : ""),
                "ElementSpacing = " + joined(Vector3.of(grid::spacingMm), " ")
                        + (many ? " " + (secondsPerVolume > 0 ? secondsPerVolume : 1) : ""),
                "DimSize = " + sizes(),
                "ElementType = " + requireNonNull(TYPE_NAMES.get(type)).get(1),
                "ElementDataFile = " + Objects.requireNonNullElse(dataFile, "LOCAL") + "\n");
    }

    public void writeVoxels(OutputStream out) throws IOException {
        for (VolumeSource volume : volumes) {
            volume.forEachSlab(slab -> {
                ByteBuffer bytes =
                        ByteBuffer.allocate(slab.voxels().length * type.bytes()).order(ByteOrder.LITTLE_ENDIAN);
                for (float value : slab.voxels()) {
                    type.write(bytes, value);
                }
                out.write(bytes.array());
            });
        }
    }

    private String sizes() {
        Grid grid = volumes.get(0).grid();
        return grid.nx() + " " + grid.ny() + " " + grid.nz() + (volumes.size() > 1 ? " " + volumes.size() : "");
    }

    private static String joined(Vector3 vector, String separator) {
        return Arrays.stream(vector.toArray()).mapToObj(String::valueOf).collect(Collectors.joining(separator));
    }
}
