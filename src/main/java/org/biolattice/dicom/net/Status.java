package org.biolattice.dicom.net;

import org.biolattice.text.Causes;

/** A DIMSE status (PS3.7 annex C), with the error comment that came with it. */
public record Status(int code, String comment) {
    public static final Status SUCCESS = new Status(0, "");

    public static final int DUPLICATE = 0x0111;
    public static final int SOP_CLASS_NOT_SUPPORTED = 0x0122;
    public static final int NOT_AUTHORISED = 0x0124;
    public static final int UNRECOGNISED_OPERATION = 0x0211;
    public static final int OUT_OF_RESOURCES = 0xA700;
    public static final int DOES_NOT_MATCH_SOP_CLASS = 0xA900;
    public static final int CANNOT_UNDERSTAND = 0xC000;

    public static final int CANCELLED = 0xFE00;
    public static final int PENDING = 0xFF00;
    public static final int PENDING_KEYS_IGNORED = 0xFF01;

    /** More responses to the same request will follow. */
    public boolean isPending() {
        return code == PENDING || code == PENDING_KEYS_IGNORED;
    }

    /** Success, a warning, or an instance that the peer has already: either way the work is done. */
    public boolean isDone() {
        boolean warning = code == 0x0001 || code == 0x0107 || code == 0x0116 || code >> 12 == 0xB;
        return code == 0 || code == DUPLICATE || warning;
    }

    /** The peer may well take it later. */
    public boolean isOutOfResources() {
        return code >> 8 == OUT_OF_RESOURCES >> 8;
    }

    @Override
    public String toString() {
        String meaning =
                switch (code) {
                    case 0 -> "success";
                    case DUPLICATE -> "already stored";
                    case CANCELLED -> "cancelled";
                    case NOT_AUTHORISED -> "not authorised";
                    case SOP_CLASS_NOT_SUPPORTED -> "SOP class not supported";
                    default -> isDone() ? "warning" : isOutOfResources() ? "out of resources" : "failure";
                };
        return "status %04X (%s)%s".formatted(code, meaning, comment.isEmpty() ? "" : ": " + Causes.oneLine(comment));
    }
}
