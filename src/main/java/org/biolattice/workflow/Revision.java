package org.biolattice.workflow;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One set of results for a study. A changed study gets a new revision; earlier ones are kept. */
@Entity
@Table(name = "revision")
public class Revision {
    @Id
    private String id;

    String studyId;
    private int number;
    private String fingerprint;

    /** The text report's key in the archive, if one was made. */
    private @Nullable String reportId;

    Instant createdAt;

    protected Revision() {}

    Revision(String studyId, int number, String fingerprint, @Nullable String reportId, Instant createdAt) {
        this.id = idOf(studyId, number);
        this.studyId = studyId;
        this.number = number;
        this.fingerprint = fingerprint;
        this.reportId = reportId;
        this.createdAt = createdAt;
    }

    static String idOf(String studyId, int number) {
        return studyId + "/" + number;
    }

    String id() {
        return id;
    }

    int number() {
        return number;
    }

    String fingerprint() {
        return fingerprint;
    }

    @Nullable
    String reportId() {
        return reportId;
    }
}
