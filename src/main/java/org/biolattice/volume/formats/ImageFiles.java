package org.biolattice.volume.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.biolattice.volume.VolumeImage;
import org.biolattice.volume.nifti.NiftiImage;

/** Knows NIfTI, NRRD and MetaImage files by their content. */
public final class ImageFiles {
    /** For finding such files among thousands without opening them. Group 1 is the name without its ending. */
    public static final Pattern NAME =
            Pattern.compile("(?i)([^.].*?)\\.(?:nii|nii\\.gz|(?:se[gq]\\.)?n(?:rrd|hdr)|mh[ad])");

    private static final Pattern META_IMAGE = Pattern.compile("(?s)\\s*(ObjectType|NDims|Comment)\\s*=.*");

    private ImageFiles() {}

    public static boolean recognises(Path path) throws IOException {
        return Files.isRegularFile(path)
                && (isNrrd(path) || META_IMAGE.matcher(start(path)).matches() || NiftiImage.looksLikeNifti(path));
    }

    public static VolumeImage open(Path path) throws IOException {
        if (isNrrd(path)) {
            return RawImage.open(NrrdHeader.read(path));
        }
        return META_IMAGE.matcher(start(path)).matches()
                ? RawImage.open(MetaImageHeader.read(path))
                : NiftiImage.open(path);
    }

    public static boolean isNrrd(Path path) throws IOException {
        return start(path).startsWith("NRRD000");
    }

    private static String start(Path path) throws IOException {
        try (InputStream in = Files.newInputStream(path)) {
            return new String(in.readNBytes(32), ISO_8859_1);
        }
    }
}
