package org.biolattice.model.training;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import org.biolattice.cube.CubeFile;
import org.biolattice.cube.MicroCube;

/** A patient's one cube, on disk, and class. */
public record Patient(String id, Path file, int label) implements Example {
    @Override
    public MicroCube cube() {
        try {
            return CubeFile.read(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
