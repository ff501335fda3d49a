package org.biolattice.deidentification;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.apache.commons.csv.CSVFormat;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.files.TextFiles;
import org.biolattice.report.tables.CsvWriter;

/**
 * The secret from which pseudonyms, UIDs and date shifts are derived, and the table that undoes them. Only the secret is read, so the
 * table may be sorted or saved by a spreadsheet. Thread-safe.
 */
public final class Key {

    private static final String HEADER =
            "patient,patientId,issuerOfPatientId,shiftDays,studyInstanceUid,originalStudyInstanceUid,accessionNumber,secret";
    private static final Pattern SECRET = Pattern.compile("secret-([0-9a-f]{64})");
    private static final Pattern NEW_UID = Pattern.compile("2\\.25\\.\\d+");
    private static final String HMAC = "HmacSHA256";
    private static final int MIN_SHIFT_DAYS = 365;
    private static final int SHIFT_RANGE_DAYS = 3650;

    /** File locks are held by a process, and keep out none of its own threads. */
    private static final Object WRITING = new Object();

    /** The same at all her visits. */
    record Patient(String pseudonym, int shiftDays) {}

    private final Path file;
    private final SecretKeySpec secret;
    private final Set<String> entered;

    private Key(Path file, String text) throws IOException {
        List<String> secrets = SECRET.matcher(text)
                .results()
                .map(found -> found.group(1))
                .distinct()
                .toList();
        if (secrets.size() != 1) {
            throw new IOException(file + " is not one key of deidentify; name that key, or a new file");
        }
        this.file = file;
        secret = new SecretKeySpec(HexFormat.of().parseHex(secrets.get(0)), HMAC);
        entered =
                NEW_UID.matcher(text).results().map(MatchResult::group).collect(Collectors.toCollection(HashSet::new));
    }

    /** Makes the key if there is none, readable by its owner alone. */
    public static Key open(Path file) throws IOException {
        Files.createDirectories(requireNonNull(file.toAbsolutePath().getParent()));
        byte[] fresh = new byte[32];
        new SecureRandom().nextBytes(fresh);
        if (!Files.exists(file) || Files.size(file) == 0) {
            append(
                    file,
                    "\uFEFF" + HEADER + "\r\n,,,,,,,secret-" + HexFormat.of().formatHex(fresh) + "\r\n",
                    true);
        }
        return new Key(file, TextFiles.read(file));
    }

    String uid(String original) {
        return "2.25." + new BigInteger(1, Arrays.copyOf(digest("uid", original), 16));
    }

    /** The study is in the table before any copy of it exists. Patients are never joined on a blank ID. */
    synchronized Patient enter(DataSet header) throws IOException {
        String id = header.text(Tag.PATIENT_ID);
        String issuer = header.text(Tag.ISSUER_OF_PATIENT_ID);
        String study = header.text(Tag.STUDY_INSTANCE_UID);
        ByteBuffer own = ByteBuffer.wrap(id.isBlank() ? digest("study", study) : digest("patient", id + "\0" + issuer));
        var patient = new Patient(
                "BL" + HexFormat.of().withUpperCase().toHexDigits(own.getLong(), 12),
                -MIN_SHIFT_DAYS - Math.floorMod(own.getInt(), SHIFT_RANGE_DAYS));
        if (!entered.contains(uid(study))) {
            String row = CSVFormat.RFC4180.format(
                    patient.pseudonym,
                    CsvWriter.asText(id),
                    CsvWriter.asText(issuer),
                    patient.shiftDays,
                    uid(study),
                    CsvWriter.asText(study),
                    CsvWriter.asText(header.text(Tag.ACCESSION_NUMBER)),
                    "");
            append(file, row + "\r\n", false);
            entered.add(uid(study));
        }
        return patient;
    }

    private byte[] digest(String kind, String value) {
        try {
            Mac mac = Mac.getInstance(HMAC);
            mac.init(secret);
            return mac.doFinal((kind + "\0" + value).getBytes(UTF_8));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every Java has " + HMAC, e);
        }
    }

    private static void append(Path file, String text, boolean onlyIfEmpty) throws IOException {
        synchronized (WRITING) {
            try (FileChannel channel = FileChannel.open(
                    file, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
                channel.lock();
                long size = channel.size();
                if (size == 0 && Files.getFileAttributeView(file, PosixFileAttributeView.class) != null) {
                    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
                }
                ByteBuffer last = ByteBuffer.allocate(1);
                boolean unended = size > 0 && channel.read(last, size - 1) == 1 && last.get(0) != '\n';
                if (size == 0 || !onlyIfEmpty) {
                    Channels.newOutputStream(channel.position(size))
                            .write(((unended ? "\r\n" : "") + text).getBytes(UTF_8));
                    channel.force(true);
                }
            }
        }
    }
}
