package org.biolattice.dicom;

import java.util.List;
import java.util.regex.Pattern;

/** How a data set is encoded. Any syntax not named here is explicit little endian with encapsulated pixels. */
public record TransferSyntax(String uid) {
    public static final TransferSyntax IMPLICIT_LITTLE_ENDIAN = new TransferSyntax("1.2.840.10008.1.2");
    public static final TransferSyntax EXPLICIT_LITTLE_ENDIAN = new TransferSyntax("1.2.840.10008.1.2.1");
    public static final TransferSyntax DEFLATED = new TransferSyntax("1.2.840.10008.1.2.1.99");
    public static final TransferSyntax EXPLICIT_BIG_ENDIAN = new TransferSyntax("1.2.840.10008.1.2.2");

    /** What {@link DataSetWriter} can write, the preferred one first. */
    public static final List<TransferSyntax> WRITABLE = List.of(EXPLICIT_LITTLE_ENDIAN, IMPLICIT_LITTLE_ENDIAN);

    private static final Pattern COMPRESSED =
            Pattern.compile("1\\.2\\.840\\.10008\\.1\\.2\\.(5|1\\.98|8\\.1|4\\.[0-9.]+)");
    private static final Pattern JPIP = Pattern.compile("1\\.2\\.840\\.10008\\.1\\.2\\.4\\.(94|95|204|205)");
    private static final Pattern LOSSLESS =
            Pattern.compile("1\\.2\\.840\\.10008\\.1\\.2\\.(5|1\\.98|8\\.1|4\\.(57|70|80|90|92|110|201|202))");

    public boolean isExplicitVr() {
        return !equals(IMPLICIT_LITTLE_ENDIAN);
    }

    public boolean isBigEndian() {
        return equals(EXPLICIT_BIG_ENDIAN);
    }

    /** Whether pixels are stored as they are, so that the data set can be rewritten in another such syntax. */
    public boolean isNative() {
        return !isExplicitVr() || isBigEndian() || equals(EXPLICIT_LITTLE_ENDIAN) || equals(DEFLATED);
    }

    /** Whether a data set in this syntax can be parsed, whether or not its pixels can be decoded. */
    public boolean isParsable() {
        return isNative()
                || (COMPRESSED.matcher(uid).matches() && !JPIP.matcher(uid).matches());
    }

    public boolean isWritable() {
        return WRITABLE.contains(this);
    }

    public boolean isRle() {
        return uid.equals("1.2.840.10008.1.2.5");
    }

    /** JPEG, JPEG-LS, JPEG 2000 and HTJ2K, but not video or JPEG XL. */
    public boolean isJpegFamily() {
        return uid.matches("1\\.2\\.840\\.10008\\.1\\.2\\.4\\.([5-9]\\d|20[1-3])");
    }

    /** Of one compressed frame (PS3.18 table 8.7.3-5); empty if there is none that we give. */
    public String mediaType() {
        if (!isJpegFamily()) {
            return isRle() ? "image/dicom-rle" : "";
        }
        return switch (uid.substring(uid.lastIndexOf('.') + 1)) {
            case "80", "81" -> "image/jls";
            case "90", "91" -> "image/jp2";
            case "92", "93" -> "image/jpx";
            case "201", "202", "203" -> "image/jphc";
            default -> "image/jpeg";
        };
    }

    public boolean mayBeLossy() {
        return !isNative() && !LOSSLESS.matcher(uid).matches();
    }
}
