package org.biolattice.checks;

import static org.biolattice.checks.Doubt.BREASTS;
import static org.biolattice.checks.Doubt.CHANGE;
import static org.biolattice.checks.Doubt.COURSE;
import static org.biolattice.checks.Doubt.DIFFUSION;
import static org.biolattice.checks.Doubt.FINDINGS;
import static org.biolattice.checks.Doubt.GLAND;
import static org.biolattice.checks.Doubt.KINETICS;
import static org.biolattice.checks.Doubt.PLACE;
import static org.biolattice.checks.Doubt.SCORE;
import static org.biolattice.checks.Doubt.SIZE;
import static org.biolattice.checks.Doubt.T2;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.List;
import java.util.Locale;

/** Every check, with what it makes doubtful. Scripts and stored results name them, so none is ever renamed or removed. */
public enum CheckKind {
    // Files and headers
    UNREADABLE_FILES(FINDINGS, KINETICS),
    UNDECODABLE_PIXELS(KINETICS),
    TOO_LARGE,
    COLOUR,
    MOSAIC,
    NO_GEOMETRY,
    MIXED_ORIENTATION,
    MIXED_SIZES,
    MIXED_IMAGE_TYPES,
    SHEARED_STACK,
    MISSING_SLICE(KINETICS),
    UNEVEN_SPACING(KINETICS),
    DUPLICATES,
    LOSSY_COMPRESSION(KINETICS, SCORE),
    RESCALED,
    SEGMENTS_OVERLAP(SIZE),
    IMAGE_HEADER,
    IMAGE_TRUNCATED,
    NO_ORIENTATION(PLACE),
    NIFTI_MAGIC,
    NIFTI_DIMENSIONS,
    NIFTI_DATA_TYPE,
    NIFTI_BITPIX,
    NIFTI_HEADER_SIZE,
    NIFTI_VOXEL_OFFSET,
    NIFTI_SCALING,
    NIFTI_EXTENSION,
    NIFTI_PAIR,
    NIFTI_TRUNCATED,
    NIFTI_PIXDIM(PLACE, SIZE),
    NIFTI_QFORM(PLACE),
    NIFTI_SFORM(PLACE),
    NIFTI_FORMS_DIFFER(PLACE),
    NIFTI_NO_ORIENTATION(PLACE),

    // Phases
    MIXED_PATIENTS,
    JOINED_STUDIES(KINETICS),
    SEVERAL_STUDIES,
    BODY_PART_UNSTATED(FINDINGS),
    NAMED_SERIES,
    DERIVED_IMAGES(KINETICS),
    FILE_ORDER,
    AMBIGUOUS_PHASE,
    AMBIGUOUS_ORDER(KINETICS),
    ORDER_IN_DOUBT(KINETICS),
    MISSING_PHASE(KINETICS, SCORE),
    SHORT_PHASE(KINETICS),
    GRIDS_DIFFER(KINETICS),
    FRAMES_OF_REFERENCE_DIFFER(KINETICS, SCORE),
    TIMING_DIFFERS(KINETICS, SCORE),

    // Alignment
    IMPOSSIBLE_GEOMETRY,
    UNIT_MATRIX(PLACE, SIZE, BREASTS),
    NOT_RAW_SIGNAL(KINETICS),
    REPEATED_PHASE(KINETICS),
    PHASE_WITHOUT_CONTRAST(KINETICS),
    NO_ENHANCEMENT,
    SEVERAL_BASELINES,
    NO_PHASE_TIMES(KINETICS),
    CHANGED_GAIN(KINETICS, SCORE),
    LARGE_MOTION(SIZE, KINETICS, SCORE),

    // Anatomy
    FAT_NOT_SUPPRESSED(KINETICS, GLAND),
    NO_BREAST_OUTLINE(FINDINGS, PLACE, BREASTS),
    CHEST_WALL_UNCLEAR(FINDINGS, PLACE, BREASTS),
    MARKED_BACKGROUND(FINDINGS, SIZE),

    // The scan's quality
    WEAK_INJECTION(FINDINGS, KINETICS, GLAND, SCORE),
    LATE_ARRIVAL(FINDINGS, SIZE, KINETICS, GLAND, SCORE),
    PHASE_PARTLY_BLANK(FINDINGS, SIZE, KINETICS, GLAND, SCORE),
    PHASE_MIRRORED(FINDINGS, PLACE, SIZE, KINETICS, GLAND, SCORE),
    SHARPNESS_DIFFERS(KINETICS),
    SIGNAL_OFFSET(KINETICS),
    CLIPPED_SIGNAL(KINETICS),
    SLICES_SCALED_APART(FINDINGS, SIZE, KINETICS, GLAND, SCORE),
    FAT_SUPPRESSION_FAILED(GLAND),
    FAT_SUPPRESSION_CHANGED(FINDINGS, SIZE, KINETICS, GLAND, SCORE),
    BREAST_PARTLY_IN_VIEW(BREASTS),
    LITTLE_OF_BREAST_IN_VIEW(BREASTS, GLAND),
    FINDING_PARTLY_IN_VIEW(SIZE, KINETICS),
    MOTION_LEFT(SIZE, KINETICS, SCORE),

    // Lesions that are searched for
    BEHIND_THE_BREAST(FINDINGS),
    FAINT_FINDING(FINDINGS, SIZE),
    BACKGROUND_UNKNOWN(FINDINGS),
    MORE_FINDINGS(FINDINGS),
    IMPOSSIBLE_LESION,
    EMPTY_IMAGE,
    SEGMENTER_LACKS_PHASE,
    SEGMENTER_FOUND_NO_BREAST,
    SEGMENTER_OUTSIDE_BREAST(FINDINGS),

    // Lesions that a person gives
    NO_GIVEN_REGION(FINDINGS),
    BOX_OUTSIDE_SCAN(FINDINGS),
    BOX_OF_UNKNOWN_STUDY(FINDINGS),
    MASK_OF_UNKNOWN_STUDY(FINDINGS),
    SEVERAL_BOXES(FINDINGS),
    SEVERAL_LABELS(FINDINGS),
    NOT_A_MASK,
    ANATOMY_IN_MASK,
    MASK_PARTLY_OUTSIDE(PLACE, SIZE),
    UNUSABLE_DRAWING(FINDINGS),
    IGNORED_MEASUREMENT,
    REGION_OUTSIDE_BREAST(FINDINGS),
    REGION_DOES_NOT_ENHANCE(FINDINGS, KINETICS),

    MASK_MISPLACED(PLACE, KINETICS, SCORE),
    REGION_INCOMPLETE(SIZE, KINETICS),
    MASK_NOT_AN_OUTLINE(SIZE),

    // Measures
    ONE_POST_CONTRAST_PHASE(COURSE),
    NO_EARLY_PHASE(KINETICS),
    NO_LATE_PHASE(COURSE),
    FAR_FROM_TRAINING_DATA(SCORE),

    // Diffusion and T2
    UNUSABLE_DIFFUSION(DIFFUSION),
    UNCLEAR_B_VALUES(DIFFUSION),
    TOO_FEW_DIFFUSION_VOXELS(DIFFUSION),
    NO_DIFFUSION_SIGNAL(DIFFUSION),
    UNUSABLE_T2(T2),
    NO_T2_RATIO(T2),

    // Follow-up
    ALIGNMENT_IN_DOUBT(CHANGE),
    CARRIED_BOX_OUTSIDE_SCAN(CHANGE),
    FINDING_BEYOND_CARRIED_BOX(CHANGE),
    FINDING_NOT_FUNCTIONAL(CHANGE),

    // A reader's edits
    CLICK_DOES_NOT_ENHANCE,
    CLICK_UNBOUNDED,
    TOO_MANY_FINDINGS,
    NO_SUCH_FINDING,
    NOTHING_TO_MEND,
    NO_SUCH_SEGMENTATION,
    IMAGES_CHANGED,
    NOT_NOW;

    @SuppressWarnings("ImmutableEnumChecker") // List.of cannot be changed.
    private final List<Doubt> doubts;

    CheckKind(Doubt... doubts) {
        this.doubts = List.of(doubts);
    }

    List<Doubt> doubts() {
        return doubts;
    }

    /** Those of its doubts that leave nothing to trust, so that no value is given. */
    List<Doubt> withheld() {
        return switch (this) {
            case NO_EARLY_PHASE -> List.of(KINETICS);
            case LITTLE_OF_BREAST_IN_VIEW -> List.of(GLAND);
            default -> List.of();
        };
    }

    @JsonValue
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
