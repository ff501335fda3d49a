package org.biolattice.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Checksums of files. */
public final class Digests {
    private Digests() {}

    /** Of the files' contents one after another, in hexadecimal. */
    public static String sha256(List<Path> files) throws IOException {
        MessageDigest sha = newSha256();
        for (Path file : files) {
            Files.copy(file, new DigestOutputStream(OutputStream.nullOutputStream(), sha));
        }
        return HexFormat.of().formatHex(sha.digest());
    }

    public static MessageDigest newSha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }

    public static String sha256(String text) {
        return HexFormat.of().formatHex(newSha256().digest(text.getBytes(UTF_8)));
    }

    /** The same text as long as none of the files is changed, added or taken away. It reads none of them. */
    public static String stateOf(Stream<Path> files) {
        return files.map(file -> Folders.nameOf(file) + " " + sizeAndTimeOf(file))
                .collect(Collectors.joining("\n"));
    }

    private static String sizeAndTimeOf(Path file) {
        try {
            return Files.size(file) + " " + Files.getLastModifiedTime(file).toMillis();
        } catch (IOException gone) {
            return "gone";
        }
    }
}
