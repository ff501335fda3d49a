package org.biolattice.gateway.dicomweb;

import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.TransferSyntax;
import org.biolattice.dicom.pixels.FrameReader;
import org.biolattice.dicom.pixels.PixelFormat;
import org.biolattice.dicom.pixels.Uncompressed;

/** WADO-RS for the frames of one instance. */
final class Frames {
    private static final String OCTETS = "application/octet-stream";
    private static final String PLAIN = TransferSyntax.EXPLICIT_LITTLE_ENDIAN.uid();

    private Frames() {}

    /** Decoded, which every client can take, unless they are asked for as stored or are lossy colour. */
    static Response answer(DicomFile file, String list, Exchange exchange) throws IOException {
        List<Integer> indices = indices(list, file);
        String storedType = file.syntax().mediaType();
        List<String> asOctets = exchange.syntaxesOf(OCTETS);
        boolean decodable = Uncompressed.isPossible(file);
        boolean asStored =
                file.syntax().isJpegFamily() && (!decodable || Wado.isLossyColour(file)) && !asOctets.contains(PLAIN);
        boolean ownType = !storedType.isEmpty()
                && exchange.syntaxesOf(storedType).stream()
                        .anyMatch(List.of(
                                "*", Exchange.DEFAULT_SYNTAX, file.syntax().uid())::contains);
        if (ownType && (asOctets.isEmpty() || (asStored && !asOctets.contains("*")))) {
            return stream(file, indices, storedType, true, exchange);
        }
        if (asOctets.contains(file.syntax().uid()) && !file.syntax().isNative()) {
            return stream(file, indices, OCTETS, true, exchange);
        }
        if (Collections.disjoint(asOctets, List.of("*", Exchange.DEFAULT_SYNTAX, PLAIN))) {
            throw new Problem(
                    406,
                    "these frames are given as multipart/related; type=\"" + OCTETS + "\""
                            + (storedType.isEmpty() ? "" : ", or as \"" + storedType + "\""));
        }
        return stream(file, indices, OCTETS, asStored && asOctets.contains("*"), exchange);
    }

    /** The first frame is read beforehand, so that pixels which cannot be given are refused before bytes flow. */
    private static Response stream(
            DicomFile file, List<Integer> indices, String type, boolean asStored, Exchange exchange)
            throws IOException {
        byte[] first;
        try (var reader = new FrameReader(file)) {
            first = read(reader, indices.get(0), asStored);
        }
        String partType =
                type + "; transfer-syntax=" + (asStored ? file.syntax().uid() : PLAIN);
        return exchange.multipart(type, (multipart, out) -> {
            multipart.writePart(out, partType, part -> part.write(first));
            try (var reader = new FrameReader(file)) {
                for (int index : indices.subList(1, indices.size())) {
                    multipart.writePart(out, partType, part -> part.write(read(reader, index, asStored)));
                }
            }
        });
    }

    private static byte[] read(FrameReader reader, int index, boolean asStored) throws IOException {
        return asStored ? reader.readEncoded(index) : Uncompressed.frame(reader, index);
    }

    static List<Integer> indices(String list, DicomFile file) {
        if (!list.matches("[1-9]\\d{0,8}(,[1-9]\\d{0,8})*+")) {
            throw new Problem(400, "frames are numbers from 1, separated by commas");
        }
        int count =
                PixelFormat.hasPixels(file.header()) ? Math.max(1, file.header().integer(Tag.NUMBER_OF_FRAMES, 1)) : 0;
        List<Integer> indices = Arrays.stream(list.split(",", -1))
                .map(number -> Integer.parseInt(number) - 1)
                .toList();
        if (Collections.max(indices) >= count) {
            throw new Problem(404, "the instance has " + count + " frames");
        }
        return indices;
    }
}
