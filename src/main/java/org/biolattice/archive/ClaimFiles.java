package org.biolattice.archive;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.biolattice.files.Folders;

/** The claims on disk, which all processes see. */
public record ClaimFiles(Path folder) {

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

    /** Renames a request for a rebuild before it is met, so that one which comes meanwhile is a file of its own and is not released with it. */
    public Claim takeUp(Claim claim) throws IOException {
        if (claim.purpose() != Claim.Purpose.REBUILD) {
            return claim;
        }
        Path taken = folder.resolve(claim.studyKey() + "_taken" + Claim.Purpose.REBUILD.ending);
        try {
            Files.move(claim.file(), taken, StandardCopyOption.ATOMIC_MOVE);
        } catch (NoSuchFileException byAnotherProcess) {
            /* The rebuild is then done twice, which is harmless. */
        }
        return new Claim(claim.studyKey(), taken);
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
