package org.biolattice.archive.query;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.biolattice.dicom.Tag;

/** The attributes that the index holds, and so can match on. */
public enum Key {
    PATIENT_ID(Tag.PATIENT_ID, Level.PATIENT, "s.patientId", Matching.TEXT),
    ISSUER(Tag.ISSUER_OF_PATIENT_ID, Level.PATIENT, "s.issuerOfPatientId", Matching.TEXT),
    PATIENT_NAME(Tag.PATIENT_NAME, Level.PATIENT, "s.patientName", Matching.NAME),
    BIRTH_DATE(Tag.PATIENT_BIRTH_DATE, Level.PATIENT, "s.patientBirthDate", Matching.DATE),
    SEX(Tag.PATIENT_SEX, Level.PATIENT, "s.patientSex", Matching.TEXT),
    STUDY_UID(Tag.STUDY_INSTANCE_UID, Level.STUDY, "s.studyInstanceUid", Matching.LIST),
    STUDY_DATE(Tag.STUDY_DATE, Level.STUDY, "s.studyDate", Matching.DATE),
    STUDY_TIME(Tag.STUDY_TIME, Level.STUDY, "s.studyTime", Matching.TIME),
    STUDY_ID(Tag.STUDY_ID, Level.STUDY, "s.studyNumber", Matching.TEXT),
    ACCESSION_NUMBER(Tag.ACCESSION_NUMBER, Level.STUDY, "s.accessionNumber", Matching.TEXT),
    REFERRING_PHYSICIAN(Tag.REFERRING_PHYSICIAN_NAME, Level.STUDY, "s.referringPhysician", Matching.NAME),
    STUDY_DESCRIPTION(Tag.STUDY_DESCRIPTION, Level.STUDY, "s.description", Matching.TEXT),
    SERIES_UID(Tag.SERIES_INSTANCE_UID, Level.SERIES, "r.seriesInstanceUid", Matching.LIST),
    MODALITY(Tag.MODALITY, Level.SERIES, "r.modality", Matching.CODES),
    SERIES_NUMBER(Tag.SERIES_NUMBER, Level.SERIES, "r.seriesNumber", Matching.NUMBER),
    SERIES_DESCRIPTION(Tag.SERIES_DESCRIPTION, Level.SERIES, "r.description", Matching.TEXT),
    SERIES_DATE(Tag.SERIES_DATE, Level.SERIES, "r.seriesDate", Matching.DATE),
    SERIES_TIME(Tag.SERIES_TIME, Level.SERIES, "r.seriesTime", Matching.TIME),
    SERIES_INSTANCES(Tag.NUMBER_OF_SERIES_RELATED_INSTANCES, Level.SERIES, "r.instanceCount", Matching.NUMBER),
    INSTANCE_UID(Tag.SOP_INSTANCE_UID, Level.IMAGE, "i.sopInstanceUid", Matching.LIST),
    CLASS_UID(Tag.SOP_CLASS_UID, Level.IMAGE, "i.sopClassUid", Matching.LIST),
    SYNTAX_UID(Tag.AVAILABLE_TRANSFER_SYNTAX_UID, Level.IMAGE, "i.transferSyntaxUid", Matching.LIST),
    INSTANCE_NUMBER(Tag.INSTANCE_NUMBER, Level.IMAGE, "i.instanceNumber", Matching.NUMBER);

    enum Matching {
        TEXT,
        NAME,
        /** Any of several UIDs. */
        LIST,
        /** Any of several codes, each of which may have wildcards. */
        CODES,
        DATE,
        TIME,
        NUMBER
    }

    final int tag;
    final Level level;
    final String column;
    final Matching matching;

    Key(int tag, Level level, String column, Matching matching) {
        this.tag = tag;
        this.level = level;
        this.column = column;
        this.matching = matching;
    }

    static Optional<Key> of(int tag) {
        return Arrays.stream(values()).filter(key -> key.tag == tag).findFirst();
    }

    /** The keys of this level and of those above it. */
    static List<Key> downTo(Level level) {
        return Arrays.stream(values())
                .filter(key -> key.level.compareTo(level) <= 0)
                .toList();
    }
}
