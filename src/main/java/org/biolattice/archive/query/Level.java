package org.biolattice.archive.query;

/** The levels of the information model, from the top. */
public enum Level {
    PATIENT("s", "StudyEntry s", "s.patientId, s.issuerOfPatientId"),
    STUDY("s", "StudyEntry s", "s.studyDate desc, s.studyTime desc, s.id"),
    SERIES("r", "SeriesEntry r join StudyEntry s on r.studyId = s.id", "s.id, r.seriesNumber, r.id"),
    IMAGE(
            "i",
            "InstanceEntry i join SeriesEntry r on i.seriesId = r.id join StudyEntry s on r.studyId = s.id",
            "s.id, r.seriesNumber, r.id, i.instanceNumber, i.id");

    final String alias;
    final String tables;
    final String order;

    Level(String alias, String tables, String order) {
        this.alias = alias;
        this.tables = tables;
        this.order = order;
    }
}
