package org.biolattice.dicom;

/** SOP Class UIDs that this program treats specially. */
public final class SopClass {
    public static final String VERIFICATION = "1.2.840.10008.1.1";

    public static final String MR_IMAGE = "1.2.840.10008.5.1.4.1.1.4";
    public static final String ENHANCED_MR_IMAGE = "1.2.840.10008.5.1.4.1.1.4.1";
    public static final String LEGACY_CONVERTED_MR_IMAGE = "1.2.840.10008.5.1.4.1.1.4.4";
    public static final String SECONDARY_CAPTURE = "1.2.840.10008.5.1.4.1.1.7";
    public static final String ENCAPSULATED_PDF = "1.2.840.10008.5.1.4.1.1.104.1";
    public static final String SEGMENTATION = "1.2.840.10008.5.1.4.1.1.66.4";
    public static final String ENHANCED_SR = "1.2.840.10008.5.1.4.1.1.88.22";
    public static final String COMPREHENSIVE_SR = "1.2.840.10008.5.1.4.1.1.88.33";

    private SopClass() {}

    public static boolean isMrImage(String uid) {
        return uid.equals(MR_IMAGE) || uid.equals(ENHANCED_MR_IMAGE) || uid.equals(LEGACY_CONVERTED_MR_IMAGE);
    }

    /** Standard storage classes, and any private class: an archive keeps what it does not understand. */
    public static boolean isStorage(String uid) {
        return uid.startsWith("1.2.840.10008.5.1.4.1.1.")
                || (Uids.isWellFormed(uid) && !uid.startsWith("1.2.840.10008."));
    }
}
