package org.biolattice.dicom;

import java.util.OptionalInt;

/** The tags that this program names, as {@code group << 16 | element}. */
public final class Tag {
    public static final int AFFECTED_SOP_CLASS_UID = 0x0000_0002;
    public static final int REQUESTED_SOP_CLASS_UID = 0x0000_0003;
    public static final int COMMAND_FIELD = 0x0000_0100;
    public static final int MESSAGE_ID = 0x0000_0110;
    public static final int MESSAGE_ID_BEING_RESPONDED_TO = 0x0000_0120;
    public static final int MOVE_DESTINATION = 0x0000_0600;
    public static final int PRIORITY = 0x0000_0700;
    public static final int COMMAND_DATA_SET_TYPE = 0x0000_0800;
    public static final int STATUS = 0x0000_0900;
    public static final int ERROR_COMMENT = 0x0000_0902;
    public static final int AFFECTED_SOP_INSTANCE_UID = 0x0000_1000;
    public static final int REQUESTED_SOP_INSTANCE_UID = 0x0000_1001;
    public static final int EVENT_TYPE_ID = 0x0000_1002;
    public static final int ACTION_TYPE_ID = 0x0000_1008;
    public static final int NUMBER_OF_REMAINING_SUBOPERATIONS = 0x0000_1020;
    public static final int NUMBER_OF_COMPLETED_SUBOPERATIONS = 0x0000_1021;
    public static final int NUMBER_OF_FAILED_SUBOPERATIONS = 0x0000_1022;
    public static final int NUMBER_OF_WARNING_SUBOPERATIONS = 0x0000_1023;
    public static final int MOVE_ORIGINATOR_APPLICATION_ENTITY_TITLE = 0x0000_1030;
    public static final int MOVE_ORIGINATOR_MESSAGE_ID = 0x0000_1031;
    public static final int FILE_META_INFORMATION_VERSION = 0x0002_0001;
    public static final int MEDIA_STORAGE_SOP_CLASS_UID = 0x0002_0002;
    public static final int MEDIA_STORAGE_SOP_INSTANCE_UID = 0x0002_0003;
    public static final int TRANSFER_SYNTAX_UID = 0x0002_0010;
    public static final int IMPLEMENTATION_CLASS_UID = 0x0002_0012;
    public static final int IMPLEMENTATION_VERSION_NAME = 0x0002_0013;
    public static final int DIRECTORY_RECORD_SEQUENCE = 0x0004_1220;
    public static final int SPECIFIC_CHARACTER_SET = 0x0008_0005;
    public static final int IMAGE_TYPE = 0x0008_0008;
    public static final int SOP_CLASS_UID = 0x0008_0016;
    public static final int SOP_INSTANCE_UID = 0x0008_0018;
    public static final int STUDY_DATE = 0x0008_0020;
    public static final int SERIES_DATE = 0x0008_0021;
    public static final int ACQUISITION_DATE = 0x0008_0022;
    public static final int CONTENT_DATE = 0x0008_0023;
    public static final int ACQUISITION_DATE_TIME = 0x0008_002A;
    public static final int STUDY_TIME = 0x0008_0030;
    public static final int SERIES_TIME = 0x0008_0031;
    public static final int ACQUISITION_TIME = 0x0008_0032;
    public static final int CONTENT_TIME = 0x0008_0033;
    public static final int ACCESSION_NUMBER = 0x0008_0050;
    public static final int ISSUER_OF_ACCESSION_NUMBER_SEQUENCE = 0x0008_0051;
    public static final int QUERY_RETRIEVE_LEVEL = 0x0008_0052;
    public static final int RETRIEVE_AE_TITLE = 0x0008_0054;
    public static final int INSTANCE_AVAILABILITY = 0x0008_0056;
    public static final int FAILED_SOP_INSTANCE_UID_LIST = 0x0008_0058;
    public static final int MODALITY = 0x0008_0060;
    public static final int MODALITIES_IN_STUDY = 0x0008_0061;
    public static final int CONVERSION_TYPE = 0x0008_0064;
    public static final int MANUFACTURER = 0x0008_0070;
    public static final int REFERRING_PHYSICIAN_NAME = 0x0008_0090;
    public static final int CODE_VALUE = 0x0008_0100;
    public static final int CODING_SCHEME_DESIGNATOR = 0x0008_0102;
    public static final int CODE_MEANING = 0x0008_0104;
    public static final int MAPPING_RESOURCE = 0x0008_0105;
    public static final int TIMEZONE_OFFSET_FROM_UTC = 0x0008_0201;
    public static final int STUDY_DESCRIPTION = 0x0008_1030;
    public static final int PROCEDURE_CODE_SEQUENCE = 0x0008_1032;
    public static final int SERIES_DESCRIPTION = 0x0008_103E;
    public static final int MANUFACTURER_MODEL_NAME = 0x0008_1090;
    public static final int REFERENCED_STUDY_SEQUENCE = 0x0008_1110;
    public static final int REFERENCED_PERFORMED_PROCEDURE_STEP_SEQUENCE = 0x0008_1111;
    public static final int REFERENCED_SERIES_SEQUENCE = 0x0008_1115;
    public static final int REFERENCED_IMAGE_SEQUENCE = 0x0008_1140;
    public static final int REFERENCED_INSTANCE_SEQUENCE = 0x0008_114A;
    public static final int REFERENCED_SOP_CLASS_UID = 0x0008_1150;
    public static final int REFERENCED_SOP_INSTANCE_UID = 0x0008_1155;
    public static final int REFERENCED_FRAME_NUMBER = 0x0008_1160;
    public static final int RETRIEVE_URL = 0x0008_1190;
    public static final int TRANSACTION_UID = 0x0008_1195;
    public static final int FAILURE_REASON = 0x0008_1197;
    public static final int FAILED_SOP_SEQUENCE = 0x0008_1198;
    public static final int REFERENCED_SOP_SEQUENCE = 0x0008_1199;
    public static final int RELATED_SERIES_SEQUENCE = 0x0008_1250;
    public static final int DERIVATION_DESCRIPTION = 0x0008_2111;
    public static final int SOURCE_IMAGE_SEQUENCE = 0x0008_2112;
    public static final int ANATOMIC_REGION_SEQUENCE = 0x0008_2218;
    public static final int ANATOMIC_REGION_MODIFIER_SEQUENCE = 0x0008_2220;
    public static final int AVAILABLE_TRANSFER_SYNTAX_UID = 0x0008_3002;
    public static final int FRAME_TYPE = 0x0008_9007;
    public static final int DERIVATION_IMAGE_SEQUENCE = 0x0008_9124;
    public static final int COMPLEX_IMAGE_COMPONENT = 0x0008_9208;
    public static final int DERIVATION_CODE_SEQUENCE = 0x0008_9215;
    public static final int PATIENT_NAME = 0x0010_0010;
    public static final int PATIENT_ID = 0x0010_0020;
    public static final int ISSUER_OF_PATIENT_ID = 0x0010_0021;
    public static final int PATIENT_BIRTH_DATE = 0x0010_0030;
    public static final int PATIENT_SEX = 0x0010_0040;
    public static final int PATIENT_AGE = 0x0010_1010;
    public static final int CONTRAST_BOLUS_AGENT = 0x0018_0010;
    public static final int BODY_PART_EXAMINED = 0x0018_0015;
    public static final int SCANNING_SEQUENCE = 0x0018_0020;
    public static final int SEQUENCE_VARIANT = 0x0018_0021;
    public static final int SCAN_OPTIONS = 0x0018_0022;
    public static final int MR_ACQUISITION_TYPE = 0x0018_0023;
    public static final int SLICE_THICKNESS = 0x0018_0050;
    public static final int REPETITION_TIME = 0x0018_0080;
    public static final int ECHO_TIME = 0x0018_0081;
    public static final int MAGNETIC_FIELD_STRENGTH = 0x0018_0087;
    public static final int SPACING_BETWEEN_SLICES = 0x0018_0088;
    public static final int ECHO_TRAIN_LENGTH = 0x0018_0091;
    public static final int DEVICE_SERIAL_NUMBER = 0x0018_1000;
    public static final int SOFTWARE_VERSIONS = 0x0018_1020;
    public static final int PROTOCOL_NAME = 0x0018_1030;
    public static final int CONTRAST_BOLUS_START_TIME = 0x0018_1042;
    public static final int TRIGGER_TIME = 0x0018_1060;
    public static final int RECEIVE_COIL_NAME = 0x0018_1250;
    public static final int FLIP_ANGLE = 0x0018_1314;
    public static final int PATIENT_POSITION = 0x0018_5100;
    public static final int SPECTRALLY_SELECTED_SUPPRESSION = 0x0018_9025;
    public static final int ACQUISITION_DURATION = 0x0018_9073;
    public static final int FRAME_ACQUISITION_DATE_TIME = 0x0018_9074;
    public static final int EFFECTIVE_ECHO_TIME = 0x0018_9082;
    public static final int SEQUENCE_NAME = 0x0018_0024;
    public static final int ECHO_PLANAR_PULSE_SEQUENCE = 0x0018_9018;
    public static final int DIFFUSION_B_VALUE = 0x0018_9087;
    public static final int STUDY_INSTANCE_UID = 0x0020_000D;
    public static final int SERIES_INSTANCE_UID = 0x0020_000E;
    public static final int STUDY_ID = 0x0020_0010;
    public static final int SERIES_NUMBER = 0x0020_0011;
    public static final int ACQUISITION_NUMBER = 0x0020_0012;
    public static final int INSTANCE_NUMBER = 0x0020_0013;
    public static final int PATIENT_ORIENTATION = 0x0020_0020;
    public static final int IMAGE_POSITION_PATIENT = 0x0020_0032;
    public static final int IMAGE_ORIENTATION_PATIENT = 0x0020_0037;
    public static final int FRAME_OF_REFERENCE_UID = 0x0020_0052;
    public static final int LATERALITY = 0x0020_0060;
    public static final int IMAGE_LATERALITY = 0x0020_0062;
    public static final int TEMPORAL_POSITION_IDENTIFIER = 0x0020_0100;
    public static final int NUMBER_OF_TEMPORAL_POSITIONS = 0x0020_0105;
    public static final int TEMPORAL_RESOLUTION = 0x0020_0110;
    public static final int POSITION_REFERENCE_INDICATOR = 0x0020_1040;
    public static final int NUMBER_OF_STUDY_RELATED_SERIES = 0x0020_1206;
    public static final int NUMBER_OF_STUDY_RELATED_INSTANCES = 0x0020_1208;
    public static final int NUMBER_OF_SERIES_RELATED_INSTANCES = 0x0020_1209;
    public static final int IMAGE_COMMENTS = 0x0020_4000;
    public static final int FRAME_LATERALITY = 0x0020_9072;
    public static final int FRAME_CONTENT_SEQUENCE = 0x0020_9111;
    public static final int PLANE_POSITION_SEQUENCE = 0x0020_9113;
    public static final int PLANE_ORIENTATION_SEQUENCE = 0x0020_9116;
    public static final int TEMPORAL_POSITION_INDEX = 0x0020_9128;
    public static final int NOMINAL_CARDIAC_TRIGGER_DELAY_TIME = 0x0020_9153;
    public static final int DIMENSION_INDEX_VALUES = 0x0020_9157;
    public static final int DIMENSION_ORGANIZATION_UID = 0x0020_9164;
    public static final int DIMENSION_INDEX_POINTER = 0x0020_9165;
    public static final int FUNCTIONAL_GROUP_POINTER = 0x0020_9167;
    public static final int DIMENSION_ORGANIZATION_SEQUENCE = 0x0020_9221;
    public static final int DIMENSION_INDEX_SEQUENCE = 0x0020_9222;
    public static final int SAMPLES_PER_PIXEL = 0x0028_0002;
    public static final int PHOTOMETRIC_INTERPRETATION = 0x0028_0004;
    public static final int PLANAR_CONFIGURATION = 0x0028_0006;
    public static final int NUMBER_OF_FRAMES = 0x0028_0008;
    public static final int ROWS = 0x0028_0010;
    public static final int COLUMNS = 0x0028_0011;
    public static final int PIXEL_SPACING = 0x0028_0030;
    public static final int BITS_ALLOCATED = 0x0028_0100;
    public static final int BITS_STORED = 0x0028_0101;
    public static final int HIGH_BIT = 0x0028_0102;
    public static final int PIXEL_REPRESENTATION = 0x0028_0103;
    public static final int BURNED_IN_ANNOTATION = 0x0028_0301;
    public static final int WINDOW_CENTER = 0x0028_1050;
    public static final int WINDOW_WIDTH = 0x0028_1051;
    public static final int RESCALE_INTERCEPT = 0x0028_1052;
    public static final int RESCALE_SLOPE = 0x0028_1053;
    public static final int RESCALE_TYPE = 0x0028_1054;
    public static final int SPATIAL_LOCATIONS_PRESERVED = 0x0028_135A;
    public static final int LOSSY_IMAGE_COMPRESSION = 0x0028_2110;
    public static final int PIXEL_MEASURES_SEQUENCE = 0x0028_9110;
    public static final int REQUESTED_PROCEDURE_DESCRIPTION = 0x0032_1060;
    public static final int REQUESTED_PROCEDURE_CODE_SEQUENCE = 0x0032_1064;
    public static final int ORDER_PLACER_IDENTIFIER_SEQUENCE = 0x0040_0026;
    public static final int ORDER_FILLER_IDENTIFIER_SEQUENCE = 0x0040_0027;
    public static final int PERFORMED_PROCEDURE_STEP_DESCRIPTION = 0x0040_0254;
    public static final int REQUEST_ATTRIBUTES_SEQUENCE = 0x0040_0275;
    public static final int MEASUREMENT_UNITS_CODE_SEQUENCE = 0x0040_08EA;
    public static final int REQUESTED_PROCEDURE_ID = 0x0040_1001;
    public static final int PLACER_ORDER_NUMBER_IMAGING_SERVICE_REQUEST = 0x0040_2016;
    public static final int FILLER_ORDER_NUMBER_IMAGING_SERVICE_REQUEST = 0x0040_2017;
    public static final int RELATIONSHIP_TYPE = 0x0040_A010;
    public static final int VALUE_TYPE = 0x0040_A040;
    public static final int CONCEPT_NAME_CODE_SEQUENCE = 0x0040_A043;
    public static final int CONTINUITY_OF_CONTENT = 0x0040_A050;
    public static final int UID = 0x0040_A124;
    public static final int TEXT_VALUE = 0x0040_A160;
    public static final int CONCEPT_CODE_SEQUENCE = 0x0040_A168;
    public static final int PURPOSE_OF_REFERENCE_CODE_SEQUENCE = 0x0040_A170;
    public static final int MEASURED_VALUE_SEQUENCE = 0x0040_A300;
    public static final int NUMERIC_VALUE = 0x0040_A30A;
    public static final int PREDECESSOR_DOCUMENTS_SEQUENCE = 0x0040_A360;
    public static final int REFERENCED_REQUEST_SEQUENCE = 0x0040_A370;
    public static final int PERFORMED_PROCEDURE_CODE_SEQUENCE = 0x0040_A372;
    public static final int CURRENT_REQUESTED_PROCEDURE_EVIDENCE_SEQUENCE = 0x0040_A375;
    public static final int COMPLETION_FLAG = 0x0040_A491;
    public static final int VERIFICATION_FLAG = 0x0040_A493;
    public static final int CONTENT_TEMPLATE_SEQUENCE = 0x0040_A504;
    public static final int CONTENT_SEQUENCE = 0x0040_A730;
    public static final int TEMPLATE_IDENTIFIER = 0x0040_DB00;
    public static final int DOCUMENT_TITLE = 0x0042_0010;
    public static final int ENCAPSULATED_DOCUMENT = 0x0042_0011;
    public static final int MIME_TYPE_OF_ENCAPSULATED_DOCUMENT = 0x0042_0012;
    public static final int ENCAPSULATED_DOCUMENT_LENGTH = 0x0042_0015;
    public static final int SEGMENTATION_TYPE = 0x0062_0001;
    public static final int SEGMENT_SEQUENCE = 0x0062_0002;
    public static final int SEGMENTED_PROPERTY_CATEGORY_CODE_SEQUENCE = 0x0062_0003;
    public static final int SEGMENT_NUMBER = 0x0062_0004;
    public static final int SEGMENT_LABEL = 0x0062_0005;
    public static final int SEGMENT_ALGORITHM_TYPE = 0x0062_0008;
    public static final int SEGMENT_ALGORITHM_NAME = 0x0062_0009;
    public static final int SEGMENT_IDENTIFICATION_SEQUENCE = 0x0062_000A;
    public static final int REFERENCED_SEGMENT_NUMBER = 0x0062_000B;
    public static final int RECOMMENDED_DISPLAY_CIE_LAB_VALUE = 0x0062_000D;
    public static final int SEGMENTED_PROPERTY_TYPE_CODE_SEQUENCE = 0x0062_000F;
    public static final int TRACKING_ID = 0x0062_0020;
    public static final int TRACKING_UID = 0x0062_0021;
    public static final int GRAPHIC_DATA = 0x0070_0022;
    public static final int GRAPHIC_TYPE = 0x0070_0023;
    public static final int CONTENT_LABEL = 0x0070_0080;
    public static final int CONTENT_DESCRIPTION = 0x0070_0081;
    public static final int CONTENT_CREATOR_NAME = 0x0070_0084;
    public static final int STRUCTURE_SET_ROI_SEQUENCE = 0x3006_0020;
    public static final int ROI_NUMBER = 0x3006_0022;
    public static final int ROI_NAME = 0x3006_0026;
    public static final int ROI_CONTOUR_SEQUENCE = 0x3006_0039;
    public static final int CONTOUR_SEQUENCE = 0x3006_0040;
    public static final int CONTOUR_GEOMETRIC_TYPE = 0x3006_0042;
    public static final int CONTOUR_DATA = 0x3006_0050;
    public static final int RT_ROI_OBSERVATIONS_SEQUENCE = 0x3006_0080;
    public static final int REFERENCED_ROI_NUMBER = 0x3006_0084;
    public static final int RT_ROI_INTERPRETED_TYPE = 0x3006_00A4;
    public static final int SHARED_FUNCTIONAL_GROUPS_SEQUENCE = 0x5200_9229;
    public static final int PER_FRAME_FUNCTIONAL_GROUPS_SEQUENCE = 0x5200_9230;
    public static final int EXTENDED_OFFSET_TABLE = 0x7FE0_0001;
    public static final int EXTENDED_OFFSET_TABLE_LENGTHS = 0x7FE0_0002;
    public static final int FLOAT_PIXEL_DATA = 0x7FE0_0008;
    public static final int DOUBLE_FLOAT_PIXEL_DATA = 0x7FE0_0009;
    public static final int PIXEL_DATA = 0x7FE0_0010;

    private Tag() {}

    public static int group(int tag) {
        return tag >>> 16;
    }

    public static boolean isPrivate(int tag) {
        return (group(tag) & 1) == 1;
    }

    /** Whether the standard defines it, as far as our dictionary knows. */
    public static boolean isKnown(int tag) {
        return !DataDictionary.keyword(tag).isEmpty();
    }

    /** Takes eight hexadecimal digits, or a keyword. */
    public static OptionalInt parse(String name) {
        return name.matches("\\p{XDigit}{8}")
                ? OptionalInt.of(Integer.parseUnsignedInt(name, 16))
                : DataDictionary.tag(name);
    }

    /** For example {@code (0010,0020) PatientID}. */
    public static String describe(int tag) {
        return "(%04X,%04X) %s"
                .formatted(group(tag), tag & 0xFFFF, DataDictionary.keyword(tag))
                .strip();
    }
}
