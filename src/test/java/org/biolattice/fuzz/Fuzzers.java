package org.biolattice.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DataSetWriter;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.TransferSyntax;
import org.biolattice.dicom.net.Association;
import org.biolattice.dicom.net.AssociationException;
import org.biolattice.dicom.net.Connections;
import org.biolattice.dicom.net.RawPeer;
import org.biolattice.dicom.net.Status;
import org.biolattice.dicom.net.StorageProvider;
import org.biolattice.dicom.pixels.FrameReader;
import org.biolattice.dicom.pixels.PixelFormat;
import org.biolattice.dicom.pixels.RleFrames;
import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeImage;
import org.biolattice.volume.formats.ImageFiles;
import org.biolattice.volume.formats.RawWriter;
import org.biolattice.volume.nifti.NiftiType;
import org.biolattice.volume.nifti.NiftiWriter;
import org.biolattice.volume.series.SliceEncoder;

/** Jazzer targets for the parsers that we wrote; {@code .ci/fuzz} runs them. Anything but our own errors escapes. */
public final class Fuzzers {
    private static final Path SCRATCH = scratch();

    private Fuzzers() {}

    /** A whole file: meta information, data set, text, frames, and pixels that are native or RLE. */
    public static final class DataSets {
        public static void fuzzerTestOneInput(byte[] input) throws IOException {
            Files.write(SCRATCH, input);
            try {
                DicomFile file = DicomFile.open(SCRATCH);
                readEveryValue(file.header());
                if (!file.syntax().isJpegFamily()) {
                    try (var reader = new FrameReader(file)) {
                        reader.read(reader.format().frames() - 1);
                    }
                }
                DataSetWriter.write(
                        file.load(), TransferSyntax.EXPLICIT_LITTLE_ENDIAN, OutputStream.nullOutputStream());
            } catch (DicomException expected) {
                requireNonNull(expected.getMessage());
            }
        }

        private static void readEveryValue(DataSet dataSet) {
            for (Element element : dataSet.elements()) {
                dataSet.characterSet().encode(dataSet.text(element.tag()));
                dataSet.numbers(element.tag());
                dataSet.items(element.tag()).forEach(DataSets::readEveryValue);
            }
        }
    }

    /** Everything that a peer sends on one connection. */
    public static final class Pdus {
        public static void fuzzerTestOneInput(byte[] input) throws IOException {
            var socket = new Socket() {
                @Override
                public InputStream getInputStream() {
                    return new ByteArrayInputStream(input);
                }

                @Override
                public OutputStream getOutputStream() {
                    return OutputStream.nullOutputStream();
                }
            };
            var provider = new StorageProvider(association -> request -> {
                request.writeFile(OutputStream.nullOutputStream());
                return Status.SUCCESS;
            });
            try (socket;
                    Association association = Connections.accept(socket, provider)) {
                provider.serve(association);
            } catch (AssociationException | DicomException expected) {
                requireNonNull(expected.getMessage());
            }
        }
    }

    /** NRRD and MetaImage, from seeds of their own. */
    public static final class TextHeaders {
        public static void fuzzerTestOneInput(byte[] input) throws IOException {
            Nifti.fuzzerTestOneInput(input);
        }
    }

    public static final class Nifti {
        public static void fuzzerTestOneInput(byte[] input) throws IOException {
            Files.write(SCRATCH, input);
            try (VolumeImage image = ImageFiles.open(SCRATCH)) {
                Grid grid = image.grid();
                grid.turnedToward(Plane.AXIAL::axis);
                image.volumes().get(image.volumes().size() - 1).read(grid.all().slices(grid.nz() - 1, grid.nz()));
            } catch (Refusal expected) {
                requireNonNull(expected.getMessage());
            }
        }
    }

    /** The first four bytes choose the image's format; the rest is the frame. */
    public static final class Rle {
        public static void fuzzerTestOneInput(byte[] input) {
            if (input.length < 4) {
                return;
            }
            int bits = 8 << ((input[2] & 0xFF) % 3);
            try {
                RleFrames.decode(
                        Arrays.copyOfRange(input, 4, input.length),
                        new PixelFormat(
                                1 + (input[0] & 0xFF),
                                1 + (input[1] & 0xFF),
                                1,
                                1 + (input[3] & 3),
                                bits,
                                bits,
                                bits - 1,
                                false,
                                false));
            } catch (DicomException expected) {
                requireNonNull(expected.getMessage());
            }
        }
    }

    /** Writes a valid input for each target into the given folder, for the fuzzer to start from. */
    public static void main(String[] args) throws IOException {
        Path root = Path.of(args[0]);
        var volume = new Volume(Plane.AXIAL.gridOver(new PatientBox(Vector3.ZERO, new Vector3(4, 3, 2)), 1, 1));
        DataSet image = new SliceEncoder(volume)
                .addSlice(
                        DataSet.builder()
                                .text(Tag.SPECIFIC_CHARACTER_SET, "", "ISO 2022 IR 87")
                                .text(Tag.PATIENT_NAME, "山田^太郎"),
                        0)
                .item(Tag.CONTENT_SEQUENCE, DataSet.builder().text(Tag.TEXT_VALUE, "nested"))
                .build();
        DicomFile.write(image, seedFile(root, "DataSets"));
        new NiftiWriter(NiftiType.INT16, true, 1, image)
                .write(List.of(volume, volume), Files.newOutputStream(seedFile(root, "Nifti")), false);
        var raw = new RawWriter(List.of(volume, volume), NiftiType.INT16, 1);
        for (String header : List.of(raw.nrrdHeader(null), raw.metaImageHeader(null))) {
            try (OutputStream out =
                    Files.newOutputStream(seedFile(root, "TextHeaders").resolveSibling(header.substring(0, 4)))) {
                out.write(header.getBytes(UTF_8));
                raw.writeVoxels(out);
            }
        }
        Files.write(
                seedFile(root, "Pdus"),
                RawPeer.join(
                        RawPeer.associateRequest(SopClass.MR_IMAGE, 0),
                        RawPeer.store(image, 40),
                        RawPeer.pdu(5, new byte[4])));
        Files.write(
                seedFile(root, "Rle"),
                RawPeer.join(new byte[] {1, 2, 1, 0}, RleFrames.encode(new int[] {1, 1, 1, 700, 2, 3}, 2)));
    }

    private static Path seedFile(Path root, String target) throws IOException {
        return Files.createDirectories(root.resolve(target)).resolve("seed");
    }

    private static Path scratch() {
        try {
            Path file = Files.createTempFile("biolattice-fuzz", null);
            file.toFile().deleteOnExit();
            return file;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
