package org.biolattice.workflow.delivering;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.biolattice.archive.FileStore;
import org.biolattice.deidentification.Deidentifier;
import org.biolattice.deidentification.Key;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.net.Remote;
import org.biolattice.dicom.net.Status;
import org.biolattice.files.Folders;
import org.biolattice.workflow.setup.Destination;
import org.biolattice.workflow.state.Delivery;
import org.biolattice.workflow.state.RevisionNote;

/** Sends a destination de-identified copies of a revision's results, after those of the images that they refer to. */
record SharedCopies(FileStore store, Remote client, Destination destination, Path keyFile) {

    void send(Map<Path, Delivery> byFile) throws IOException {
        Path folder = store.scratchFile();
        try {
            var deidentifier = new Deidentifier(Key.open(keyFile), folder);
            Delivery any = byFile.values().iterator().next();
            if (!hasImages(any)) {
                sendImages(any.studyId(), deidentifier);
            }
            Map<Path, Delivery> copies = new LinkedHashMap<>();
            for (var result : byFile.entrySet()) {
                copies.put(deidentifier.copy(result.getKey()), result.getValue());
            }
            try (FileScan results = FileScan.of(List.copyOf(copies.keySet()))) {
                client.store(
                        results.files(),
                        (file, status) ->
                                requireNonNull(copies.get(file.path())).answered(status));
            }
        } finally {
            Folders.delete(folder);
        }
    }

    /** It has if the revision before arrived whole, and no image has come since. */
    private boolean hasImages(Delivery delivery) throws IOException {
        int number = Integer.parseInt(
                delivery.revisionId().substring(delivery.studyId().length() + 1));
        Path before = store.resultFolder(delivery.studyId(), number - 1);
        return Files.exists(RevisionNote.receipt(before, destination.name()))
                && RevisionNote.read(before)
                        .map(RevisionNote::instances)
                        .equals(RevisionNote.read(store.resultFolder(delivery.studyId(), number))
                                .map(RevisionNote::instances));
    }

    private void sendImages(String studyKey, Deidentifier deidentifier) throws IOException {
        List<Path> copies = new ArrayList<>();
        try (FileScan study = store.scan(studyKey)) {
            for (DicomFile file : study.files()) {
                if (Deidentifier.objectionTo(file.header()).isEmpty()) {
                    copies.add(deidentifier.copy(file.path()));
                }
            }
        }
        List<Status> refusals = new ArrayList<>();
        try (FileScan images = FileScan.of(copies)) {
            client.store(images.files(), (file, status) -> {
                if (!status.isDone() && SopClass.isMrImage(file.sopClassUid())) {
                    refusals.add(status);
                }
            });
        }
        if (!refusals.isEmpty()) {
            throw new IOException("it did not take " + refusals.size() + " of the images: " + refusals.get(0));
        }
    }
}
