package org.biolattice.report.stored;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.alignment.Correction;
import org.biolattice.analysis.alignment.Warp;
import org.biolattice.analysis.lesions.SearchedRun;

/** The bending of each phase, kept beside a revision so that a viewer shows the phases as they were measured. */
public final class StoredBending {

    private static final String FILE_NAME = ".bending";

    private StoredBending() {}

    public static void write(Analysis analysis, Path folder) throws IOException {
        try (var out =
                new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(folder.resolve(FILE_NAME))))) {
            for (SearchedRun searched : analysis.runs()) {
                for (Correction correction : searched.run().corrections()) {
                    Warp warp = correction.warp();
                    out.writeBoolean(warp != null);
                    if (warp != null) {
                        warp.write(out);
                    }
                }
            }
        }
    }

    /** By the phase's place in {@code result.json}. Without the file, the shifts alone have to do. */
    static Map<Integer, Warp> read(Path folder, int phases) {
        Map<Integer, Warp> warps = new HashMap<>();
        try (var in = new DataInputStream(new BufferedInputStream(Files.newInputStream(folder.resolve(FILE_NAME))))) {
            for (int phase = 0; phase < phases; phase++) {
                if (in.readBoolean()) {
                    warps.put(phase, Warp.read(in));
                }
            }
            return warps;
        } catch (IOException | RuntimeException missingOrDamaged) {
            return Map.of();
        }
    }
}
