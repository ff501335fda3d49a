package org.biolattice.workflow;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyEntry;
import org.biolattice.archive.StudyIndex;

/** Read-only views of the studies, for pages and the API. */
@Singleton
public class Studies {
    private static final String WITH_PROGRESS =
            "select s, p from StudyEntry s join StudyProgress p on p.studyId = s.id ";

    /** A study, where it stands, and the deliveries of its current revision. */
    public record Overview(StudyEntry study, StudyProgress progress, long instances, List<Delivery> deliveries) {}

    private final Database database;
    private final FileStore store;

    Studies(Database database, FileStore store) {
        this.database = database;
        this.store = store;
    }

    /** The most recently received first. */
    public List<Overview> list(int offset, int limit) {
        return database.read(entities -> entities
                .createQuery(WITH_PROGRESS + "order by p.receivedAt desc, s.id", Object[].class)
                .setFirstResult(offset)
                .setMaxResults(limit)
                .getResultList()
                .stream()
                .map(row -> overview(entities, row))
                .toList());
    }

    public Optional<Overview> find(String studyInstanceUid) {
        return database.read(entities -> entities
                .createQuery(WITH_PROGRESS + "where s.id = :id", Object[].class)
                .setParameter("id", FileStore.nameOf(studyInstanceUid))
                .getResultList()
                .stream()
                .findFirst()
                .map(row -> overview(entities, row)));
    }

    /** The folder of the current revision's files, if there is one. */
    public Optional<Path> resultFolder(Overview overview) {
        int revision = overview.progress().revision();
        return revision == 0
                ? Optional.empty()
                : Optional.of(store.resultFolder(overview.study().id(), revision));
    }

    private static Overview overview(EntityManager entities, Object[] row) {
        var study = (StudyEntry) row[0];
        var progress = (StudyProgress) row[1];
        List<Delivery> deliveries = entities.createQuery(
                        "from Delivery where revisionId = :revision order by id", Delivery.class)
                .setParameter("revision", Revision.idOf(study.id(), progress.revision()))
                .getResultList();
        return new Overview(study, progress, new StudyIndex(entities).instanceCount(study.id()), deliveries);
    }
}
