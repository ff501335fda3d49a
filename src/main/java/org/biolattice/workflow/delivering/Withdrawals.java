package org.biolattice.workflow.delivering;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.biolattice.archive.FileStore;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Uids;
import org.biolattice.report.objects.RejectionNote;
import org.biolattice.report.objects.ResultHeader;
import org.biolattice.report.objects.ResultKind;
import org.biolattice.workflow.setup.Destination;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Delivery;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.RevisionNote;

/**
 * The rejection notes of the destinations that ask for them. A note lies among its revision's files and never in the
 * archive, from which an archive that did not ask could fetch it.
 */
@Singleton
public record Withdrawals(FileStore store, Database database, NodeSettings settings) {
    static final String NAME = "rejection-note";

    /** For each such destination, names what it was given of the last revision that it was sent. */
    public void write(List<Revision> latestFirst, ResultHeader header, Path folder) throws IOException {
        for (Destination destination :
                settings.destinations().stream().filter(Destination::withdraws).toList()) {
            List<DataSet> superseded = new ArrayList<>();
            for (int i = 0; i < latestFirst.size() && superseded.isEmpty(); i++) {
                for (Path file : givenTo(destination, latestFirst.get(i))) {
                    superseded.add(DicomFile.open(file).header());
                }
            }
            superseded.removeIf(object -> !destination.kinds().contains(ResultKind.of(object)));
            if (!superseded.isEmpty()) {
                DicomFile.write(RejectionNote.create(superseded, header), fileIn(folder, destination.name()));
            }
        }
    }

    static Path fileIn(Path folder, String destination) {
        return folder.resolve(".rejection-" + Uids.derive(destination));
    }

    /** After a rebuild of the index, only its receipt tells that an earlier revision was delivered. */
    private List<Path> givenTo(Destination destination, Revision revision) {
        List<Delivery> rows = database.read(entities -> entities.createQuery(
                        "from Delivery where revisionId = :revision and destination = :destination and name <> :note",
                        Delivery.class)
                .setParameter("revision", revision.id())
                .setParameter("destination", destination.name())
                .setParameter("note", NAME)
                .getResultList());
        boolean whole = rows.isEmpty()
                && Files.exists(RevisionNote.receipt(
                        store.resultFolder(revision.studyId(), revision.number()), destination.name()));
        return (whole
                        ? revision.objects().values().stream()
                        : rows.stream()
                                .filter(row -> row.state() != Delivery.State.REFUSED)
                                .map(Delivery::instanceId))
                .map(store::path)
                .filter(file -> file.toFile().length() > 0)
                .toList();
    }
}
