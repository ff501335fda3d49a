package org.biolattice.deidentification;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Uids;
import org.biolattice.files.PendingOutput;

/** Writes de-identified copies into a folder, as PATIENT/STUDY/SERIES/INSTANCE.dcm. Thread-safe. */
public record Deidentifier(Key key, Path out) {

    private static final String LABEL_MAP = SopClass.SEGMENTATION.replaceFirst("4$", "7");
    private static final Pattern SCREEN = Pattern.compile("(?i).*(SCREEN|CAPTURE|CSA |REPORT|TEXT).*");
    private static final int CONVERSION_TYPE = Profile.tag("ConversionType");

    /** Why an object cannot be trusted to lose its patient's identity; empty if it can. */
    public static Optional<String> objectionTo(DataSet header) {
        String sopClass = header.text(Tag.SOP_CLASS_UID);
        if (OwnResults.isOurs(header)) {
            return Optional.of("it is a result of ours; analyse the copies to make it anew");
        }
        if (header.text(Tag.BURNED_IN_ANNOTATION).equalsIgnoreCase("YES")) {
            return Optional.of("it says that it has burnt-in text");
        }
        if (!SopClass.isMrImage(sopClass) && !sopClass.equals(SopClass.SEGMENTATION) && !sopClass.equals(LABEL_MAP)) {
            return Optional.of("it is no MR image or segmentation, so it may have burnt-in or free text");
        }
        if (SCREEN.matcher(header.text(Tag.IMAGE_TYPE)).matches()
                || header.contains(CONVERSION_TYPE)
                || header.integer(Tag.SAMPLES_PER_PIXEL, 1) > 1) {
            return Optional.of("it seems to be a saved screen, so it may have burnt-in text");
        }
        return Optional.empty();
    }

    /** The copy appears only when it is whole. The caller has seen to any {@link #objectionTo} it. */
    public Path copy(Path file) throws IOException {
        DicomFile source = DicomFile.open(file);
        DataSet clean = Cleaning.of(source.header(), key, OwnResults.isOurs(source.header()));
        Path folder = out.resolve(clean.text(Tag.PATIENT_ID));
        for (int level : List.of(Tag.STUDY_INSTANCE_UID, Tag.SERIES_INSTANCE_UID)) {
            folder = folder.resolve(uidIn(clean, level));
        }
        Path target = folder.resolve(uidIn(clean, Tag.SOP_INSTANCE_UID) + ".dcm");
        try (var pending = new PendingOutput(target)) {
            try (OutputStream stream = new BufferedOutputStream(Files.newOutputStream(pending.path()), 1 << 16)) {
                source.writeWith(clean, stream);
            }
            pending.commit();
        }
        return target;
    }

    private static String uidIn(DataSet clean, int tag) throws DicomException {
        if (!Uids.isWellFormed(clean.text(tag))) {
            throw new DicomException("it has no single " + Tag.describe(tag));
        }
        return clean.text(tag);
    }
}
