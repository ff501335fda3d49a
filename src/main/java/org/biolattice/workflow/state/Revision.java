package org.biolattice.workflow.state;

import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.biolattice.report.Results;

/** One set of results for a study. A changed study gets a new revision; earlier ones are kept. */
@Entity
@Table(name = "revision")
public class Revision {
    @Id
    private String id;

    private String studyId;
    private int number;
    private String fingerprint;
    private String summary;
    private Instant createdAt;

    /** The archive's key of each DICOM result, by its name. */
    @ElementCollection(fetch = FetchType.EAGER)
    @CollectionTable(name = "revision_object", joinColumns = @jakarta.persistence.JoinColumn(name = "revision_id"))
    @jakarta.persistence.MapKeyColumn(name = "name")
    @Column(name = "instance_id")
    private Map<String, String> objects;

    protected Revision() {}

    public Revision(String studyId, int number, RevisionNote note) {
        this.id = idOf(studyId, number);
        this.studyId = studyId;
        this.number = number;
        this.fingerprint = note.fingerprint();
        this.summary = Database.clipped(note.outcome().label() + ": " + note.reason());
        this.objects = new HashMap<>(note.objects());
        this.createdAt = Instant.ofEpochMilli(note.createdAtMillis());
    }

    public static String idOf(String studyId, int number) {
        return studyId + "/" + number;
    }

    /** The latest first. */
    public static List<Revision> of(EntityManager entities, String studyId) {
        return entities.createQuery("from Revision where studyId = :study order by number desc", Revision.class)
                .setParameter("study", studyId)
                .getResultList();
    }

    /** False if the folder holds another revision of this number, as when the study was deleted and came again. */
    public boolean isDescribedBy(RevisionNote note) {
        return fingerprint.equals(note.fingerprint()) && createdAt.toEpochMilli() == note.createdAtMillis();
    }

    /** With its deliveries, whose jobs then find nothing to do. */
    public void removeFrom(EntityManager entities) {
        entities.createQuery("delete from Delivery where revisionId = :revision")
                .setParameter("revision", id)
                .executeUpdate();
        entities.remove(this);
        entities.flush();
    }

    public int number() {
        return number;
    }

    public String summary() {
        return summary;
    }

    public Instant createdAt() {
        return createdAt;
    }

    /** The text report first, so that it is also delivered first; then by name. */
    public Map<String, String> objects() {
        Map<String, String> sorted =
                new TreeMap<>(Comparator.<String, Boolean>comparing(name -> !name.equals(Results.REPORT))
                        .thenComparing(Comparator.naturalOrder()));
        sorted.putAll(objects);
        return sorted;
    }

    /** Of its DICOM results, whose UIDs are their own names in the archive. */
    public List<String> seriesUids() {
        return objects().values().stream()
                .map(key -> key.split("/", -1)[1])
                .distinct()
                .toList();
    }

    public String studyId() {
        return studyId;
    }

    public String id() {
        return id;
    }

    public String fingerprint() {
        return fingerprint;
    }
}
