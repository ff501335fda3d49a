package org.biolattice.archive;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.biolattice.files.Folders;

/** The claims on disk, which all processes see. */
public final class ClaimFiles {
    private final Path folder;

    ClaimFiles(Path folder) {
        this.folder = folder;
    }

    /** Names a claim without making it, so that its holder can be on record first. */
    public Claim newClaim(String studyKey, Claim.Purpose purpose) {
        return new Claim(studyKey, folder.resolve(studyKey + "_" + UUID.randomUUID() + purpose.ending));
    }

    public void stake(Claim claim) throws IOException {
        Files.write(claim.file(), new byte[0]);
        Durable.sync(folder);
    }

    /** Has the node index these studies again from their files. */
    public void askForRebuild(List<String> studyKeys) throws IOException {
        for (String key : studyKeys) {
            Files.write(folder.resolve(key + Claim.Purpose.REBUILD.ending), new byte[0]);
        }
        Durable.sync(folder);
    }

    public List<Claim> all() throws IOException {
        return Folders.list(folder).stream()
                .filter(file -> Folders.nameOf(file).matches(FileStore.KEY + "_.*"))
                .map(file -> new Claim(Folders.nameOf(file).split("_", 2)[0], file))
                .toList();
    }

    public Set<String> studyKeys() throws IOException {
        return all().stream().map(Claim::studyKey).collect(Collectors.toSet());
    }

    public boolean isOn(String studyKey) throws IOException {
        return studyKeys().contains(studyKey);
    }
}
