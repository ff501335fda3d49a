package org.biolattice.dicom.web;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Objects;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.james.mime4j.MimeException;
import org.apache.james.mime4j.stream.EntityState;
import org.apache.james.mime4j.stream.MimeConfig;
import org.apache.james.mime4j.stream.MimeTokenStream;
import org.apache.james.mime4j.stream.RecursionMode;
import org.biolattice.dicom.net.Association;
import org.biolattice.text.Causes;

/** Streams {@code multipart/related} bodies. */
public final class Multipart {
    private static final Pattern BOUNDARY =
            Pattern.compile("(?i);\\s*boundary\\s*=\\s*(?:\"([^\"]{1,200})\"|([^\\s;\"]{1,200}))");

    /** The body broke off or is not multipart. Not a fault of the object in it, nor of the disk. */
    public static final class MalformedException extends IOException {

        MalformedException(String cause) {
            super("malformed multipart body: " + cause);
        }
    }

    /** Takes one part. Reading it throws {@link MalformedException} if it is cut short. */
    public interface PartReader {
        void read(String mediaType, InputStream content) throws IOException;
    }

    private final String boundary = UUID.randomUUID().toString();

    public String contentType(String partType) {
        return "multipart/related; type=\"" + partType + "\"; boundary=" + boundary;
    }

    public void writePart(OutputStream out, String contentType, Association.Body content) throws IOException {
        out.write(("--" + boundary + "\r\nContent-Type: " + contentType + "\r\n\r\n").getBytes(US_ASCII));
        content.writeTo(out);
        out.write("\r\n".getBytes(US_ASCII));
    }

    public void writeEnd(OutputStream out) throws IOException {
        out.write(("--" + boundary + "--\r\n").getBytes(US_ASCII));
    }

    public static void read(String contentType, InputStream body, PartReader reader) throws IOException {
        Matcher boundary = BOUNDARY.matcher(contentType);
        if (!boundary.find()) {
            throw new MalformedException("its Content-Type names no boundary");
        }
        var tokens = new MimeTokenStream(
                MimeConfig.custom().setStrictParsing(true).setMaxContentLen(-1).build());
        tokens.setRecursionMode(RecursionMode.M_NO_RECURSE);
        // Clients often leave the type parameter unquoted, which a strict parser would trip over.
        tokens.parseHeadless(
                body,
                "multipart/related; boundary=\"" + Objects.requireNonNullElse(boundary.group(1), boundary.group(2))
                        + "\"");
        for (EntityState state = tokens.getState(); state != EntityState.T_END_OF_STREAM; state = next(tokens)) {
            if (state == EntityState.T_BODY) {
                reader.read(tokens.getBodyDescriptor().getMimeType(), new FilterInputStream(tokens.getInputStream()) {
                    @Override
                    public int read(byte[] target, int offset, int length) throws IOException {
                        try {
                            return in.read(target, offset, length);
                        } catch (IOException e) {
                            throw new MalformedException("it ends before its closing boundary");
                        }
                    }
                });
            }
        }
    }

    private static EntityState next(MimeTokenStream tokens) throws MalformedException {
        try {
            return tokens.next();
        } catch (IOException | MimeException e) {
            throw new MalformedException(
                    Causes.describe(e instanceof IOException && e.getCause() != null ? e.getCause() : e));
        }
    }
}
