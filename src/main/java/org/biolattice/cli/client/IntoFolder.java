package org.biolattice.cli.client;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.concurrent.atomic.AtomicInteger;
import org.biolattice.archive.FileStore;
import org.biolattice.cli.terminal.ProgressLine;
import org.biolattice.cohort.pulling.Fetcher;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.net.Association;
import org.biolattice.dicom.net.Remote;
import org.biolattice.files.Folders;
import org.biolattice.files.PendingOutput;

/** Retrieves studies by C-GET or WADO-RS, and saves them as STUDY/SERIES/INSTANCE.dcm. */
record IntoFolder(Remote archive, Path folder) implements Fetcher {

    @Override
    public int fetch(String studyUid) throws IOException {
        var count = new AtomicInteger();
        try (var bar = new ProgressLine("Fetching")) {
            archive.retrieveStudy(studyUid, file -> {
                save(file);
                bar.update(count.incrementAndGet(), -1);
            });
        }
        return count.get();
    }

    @Override
    public String target() {
        return "a folder";
    }

    @Override
    public boolean holds(String studyUid, int instances) throws IOException {
        int files = 0;
        for (Path series : Folders.list(folder.resolve(FileStore.nameOf(studyUid)))) {
            files += Files.isDirectory(series) ? Folders.list(series).size() : 0;
        }
        return files >= instances;
    }

    private void save(Association.Body file) throws IOException {
        try (var staged = new PendingOutput(folder.resolve("instance"))) {
            try (OutputStream stream = Files.newOutputStream(staged.path())) {
                file.writeTo(stream);
            }
            Path target =
                    folder.resolve(FileStore.keyOf(DicomFile.open(staged.path()).header()) + ".dcm");
            Files.createDirectories(requireNonNull(target.getParent()));
            Files.move(staged.path(), target, StandardCopyOption.REPLACE_EXISTING);
        }
    }
}
