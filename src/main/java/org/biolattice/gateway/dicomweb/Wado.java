package org.biolattice.gateway.dicomweb;

import jakarta.ws.rs.core.Response;
import java.awt.Dimension;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.biolattice.archive.FileStore;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.DicomJson;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.TransferSyntax;
import org.biolattice.dicom.net.Association;
import org.biolattice.dicom.pixels.PixelFormat;
import org.biolattice.dicom.pixels.Uncompressed;
import org.biolattice.report.pictures.Rendering;
import org.biolattice.text.Causes;
import org.biolattice.volume.series.Frame;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** WADO-RS (PS3.18 section 10.4), for the instances that a path names. Whatever can be refused is, before bytes flow. */
final class Wado {
    private static final Logger LOG = Logger.getLogger(Wado.class);
    private static final String OCTETS = "application/octet-stream";
    private static final String PLAIN = TransferSyntax.EXPLICIT_LITTLE_ENDIAN.uid();
    private static final int THUMBNAIL_PIXELS = 128;
    private static final int LARGEST_VIEWPORT = 4096;

    private final List<Path> paths;
    private final Exchange exchange;

    Wado(List<Path> paths, Exchange exchange) {
        if (paths.isEmpty()) {
            throw new Problem(404, "the archive has no such study, series or instance");
        }
        this.paths = paths;
        this.exchange = exchange;
    }

    Response instances() throws IOException {
        List<String> syntaxes = exchange.syntaxesOf(Exchange.DICOM);
        if (syntaxes.isEmpty()) {
            throw new Problem(406, "this is given as multipart/related; type=\"" + Exchange.DICOM + "\"");
        }
        boolean byDefault = syntaxes.contains(Exchange.DEFAULT_SYNTAX);
        // PS3.18 section 8.7.3: a client that names no syntax is also sent what is held only in a lossy one.
        Predicate<DicomFile> asStored = file -> syntaxes.contains("*")
                || syntaxes.contains(file.syntax().uid())
                || (byDefault
                        && (file.syntax().uid().equals(PLAIN)
                                || isLossyColour(file)
                                || (file.syntax().mayBeLossy() && !Uncompressed.isPossible(file))));
        for (Path path : syntaxes.contains("*") ? List.<Path>of() : paths) {
            DicomFile file = DicomFile.open(path);
            if (!asStored.test(file) && !((byDefault || syntaxes.contains(PLAIN)) && Uncompressed.isPossible(file))) {
                throw new Problem(
                        406,
                        "an instance is held in transfer syntax "
                                + file.syntax().uid() + ", and cannot be given as asked; accept transfer-syntax=*");
            }
        }
        return exchange.multipart(Exchange.DICOM, (multipart, out) -> {
            for (Path path : paths) {
                DicomFile file = DicomFile.open(path);
                Optional<Uncompressed> plain = asStored.test(file) ? Optional.empty() : rewritten(file);
                multipart.writePart(
                        out,
                        Exchange.DICOM + "; transfer-syntax="
                                + (plain.isPresent() ? PLAIN : file.syntax().uid()),
                        plain.isPresent() ? plain.get()::writeFile : file::writeWithMeta);
            }
        });
    }

    static boolean isLossyColour(DicomFile file) {
        return file.syntax().mayBeLossy() && file.header().integer(Tag.SAMPLES_PER_PIXEL, 1) > 1;
    }

    /** Empty if its pixels do not decode. It then goes as stored, under its own syntax, so that the client lacks nothing. */
    private static Optional<Uncompressed> rewritten(DicomFile file) throws IOException {
        try {
            return Optional.of(Uncompressed.of(file.path()));
        } catch (DicomException e) {
            LOG.warnf("Instance %s is sent as stored: %s", FileStore.nameOf(file.sopInstanceUid()), Causes.describe(e));
            return Optional.empty();
        }
    }

    Response metadata() {
        exchange.requireJson();
        return exchange.json(200, json -> {
                    json.writeStartArray();
                    for (Path path : paths) {
                        DicomFile file = DicomFile.open(path);
                        // Decoded frames are interleaved, whatever RLE's header says.
                        DataSet header = file.syntax().isRle() && file.header().contains(Tag.PLANAR_CONFIGURATION)
                                ? file.header().toBuilder()
                                        .numbers(Tag.PLANAR_CONFIGURATION, 0)
                                        .build()
                                : file.header();
                        DicomJson.write(header, exchange.urlOf(header) + "/bulkdata", json);
                    }
                    json.writeEndArray();
                })
                .build();
    }

    Response frames(String list) throws IOException {
        return Frames.answer(DicomFile.open(paths.get(0)), list, exchange);
    }

    /** The path is of tags and item numbers, as the metadata gave it. */
    Response bulkData(String path) throws IOException {
        requirePlainOctets();
        String[] steps = path.split("/", -1);
        Uncompressed plain = Uncompressed.of(paths.get(0));
        DataSet dataSet = plain.dataSet();
        for (int i = 0; i + 1 < steps.length; i += 2) {
            List<DataSet> items = dataSet.items(Tag.parse(steps[i]).orElse(0));
            int index = Problem.wholeNumber("an item's number", steps[i + 1], 0, 0, Integer.MAX_VALUE);
            dataSet = index < items.size() ? items.get(index) : DataSet.EMPTY;
        }
        Element element = dataSet.element(Tag.parse(steps[steps.length - 1]).orElse(0));
        Association.Body content = element instanceof Element.Bulk bulk
                ? part -> plain.write(bulk, part)
                : element instanceof Element.Value value ? part -> part.write(value.bytes()) : null;
        if (content == null) {
            throw new Problem(404, "the instance has no such bulk data");
        }
        return exchange.multipart(OCTETS, (multipart, out) -> multipart.writePart(out, OCTETS, content));
    }

    /** One picture: the frame named, or else the middle frame of the middle image. */
    Response rendered(@Nullable String frameList, boolean thumbnail) throws IOException {
        String format = exchange.accepted().stream()
                .filter(range -> range.matches("(\\*/\\*|image/(\\*|jpeg|png)).*"))
                .findFirst()
                .map(range -> range.startsWith("image/png") ? "png" : "jpeg")
                .orElseThrow(() -> new Problem(406, "pictures are given as image/jpeg or image/png"));
        DicomFile file = middleImage();
        List<Frame> frames = Frame.of(file);
        List<Integer> indices = frameList == null ? List.of(frames.size() / 2) : Frames.indices(frameList, file);
        if (indices.size() > 1) {
            throw new Problem(400, "one frame is rendered at a time");
        }
        var rendering = new Rendering(window(), viewport(thumbnail));
        int quality = Problem.wholeNumber("quality", exchange.parameter("quality"), 90, 1, 100);
        return Response.ok(
                        Rendering.encode(rendering.render(frames.get(indices.get(0))), format, quality),
                        "image/" + format)
                .build();
    }

    private DicomFile middleImage() throws IOException {
        for (int i = 0; i < paths.size(); i++) {
            DicomFile file = DicomFile.open(paths.get((paths.size() / 2 + i) % paths.size()));
            if (PixelFormat.hasPixels(file.header())) {
                return file;
            }
        }
        throw new Problem(406, "there is no image to render");
    }

    private double @Nullable [] window() {
        String window = exchange.parameter("window");
        if (window != null && !window.matches("-?\\d{1,9}(\\.\\d+)?,\\d{1,9}(\\.\\d+)?(,linear(-exact)?)?")) {
            throw new Problem(400, "window must be centre,width,linear");
        }
        return window == null
                ? null
                : Arrays.stream(window.split(",", -1))
                        .limit(2)
                        .mapToDouble(Double::parseDouble)
                        .toArray();
    }

    private @Nullable Dimension viewport(boolean thumbnail) {
        String viewport = exchange.parameter("viewport");
        if (viewport == null) {
            return thumbnail ? new Dimension(THUMBNAIL_PIXELS, THUMBNAIL_PIXELS) : null;
        }
        String[] sides = viewport.split(",", -1);
        if (sides.length != 2) {
            throw new Problem(400, "viewport must be width,height");
        }
        return new Dimension(
                Problem.wholeNumber("the viewport's width", sides[0], LARGEST_VIEWPORT, 1, LARGEST_VIEWPORT),
                Problem.wholeNumber("the viewport's height", sides[1], LARGEST_VIEWPORT, 1, LARGEST_VIEWPORT));
    }

    private void requirePlainOctets() {
        if (Collections.disjoint(exchange.syntaxesOf(OCTETS), List.of("*", Exchange.DEFAULT_SYNTAX, PLAIN))) {
            throw new Problem(406, "bulk data is given uncompressed, as multipart/related; type=\"" + OCTETS + "\"");
        }
    }
}
