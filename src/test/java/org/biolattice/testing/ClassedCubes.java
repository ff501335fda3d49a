package org.biolattice.testing;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Recipe;
import org.biolattice.phantom.MassClass;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.PhantomStudy;
import org.biolattice.phantom.Protocol;
import org.biolattice.volume.VoxelBox;

/** Cubes of smooth and irregular phantoms, woven straight from their boxes, with a table of their labels. */
public final class ClassedCubes {
    public final Path folder;
    public final Path labels;
    public final List<String> ids = new ArrayList<>();

    public ClassedCubes(Path parent, int count, int size) throws IOException {
        folder = Files.createDirectories(parent.resolve("cubes"));
        List<String> rows = new ArrayList<>(List.of("Patient ID,Label,Quarter"));
        for (int seed = 1; seed <= count; seed++) {
            var phantom = new Phantom(seed, Protocol.STANDARD, 1, MassClass.of(seed));
            String id = new PhantomStudy(phantom).patientId();
            try (OutputStream out = Files.newOutputStream(folder.resolve(id + "_lattice.npy"))) {
                weave(phantom, crop(phantom, Recipe.DEFAULT), size).write(out);
            }
            ids.add(id);
            rows.add(id + "," + MassClass.of(seed).label() + "," + seed % 4);
        }
        labels = Files.write(parent.resolve("labels.csv"), rows);
    }

    /** Around the first mass. */
    public static VoxelBox crop(Phantom phantom, Recipe recipe) {
        return recipe.crop(phantom.grid().voxelsIn(phantom.box(phantom.masses().get(0))), phantom.grid());
    }

    public static MicroCube weave(Phantom phantom, VoxelBox crop, int size) throws IOException {
        return MicroCube.weave(phantom.phase(0).read(crop), phantom.phase(1).read(crop), size);
    }
}
