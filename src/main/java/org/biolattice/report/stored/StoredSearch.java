package org.biolattice.report.stored;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.lesions.SearchedRun;
import org.biolattice.files.JsonFiles;
import org.biolattice.report.pictures.Picture;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PackedMask;
import org.jspecify.annotations.Nullable;

/**
 * The outlines that a page may ask for and {@code result.json} does not hold, kept beside a revision.
 *
 * @param candidates in the order of the result's
 */
public record StoredSearch(List<Tissues> runs, List<PackedMask> candidates) {
    private static final String FILE_NAME = ".search.json";

    /** The projection is the plane of the overview's picture. */
    public record Tissues(
            PackedMask breast, PackedMask gland, @Nullable Grid projection) {}

    public static void write(Analysis analysis, Path folder) throws IOException {
        List<Tissues> runs = new ArrayList<>();
        for (SearchedRun searched : analysis.runs()) {
            Mask breast = searched.anatomy().bothBreasts();
            runs.add(new Tissues(
                    PackedMask.of(breast),
                    PackedMask.of(breast.and(searched.anatomy().gland())),
                    Picture.projectionOf(analysis, searched)));
        }
        var candidates = analysis.candidates().stream().map(each -> PackedMask.of(each.mask()));
        JsonFiles.write(folder.resolve(FILE_NAME), new StoredSearch(runs, candidates.toList()));
    }

    /** A revision from an earlier release has none of them. */
    public static StoredSearch read(Path folder) {
        try {
            return JsonFiles.read(folder.resolve(FILE_NAME), StoredSearch.class, "a search");
        } catch (IOException missingOrDamaged) {
            return new StoredSearch(List.of(), List.of());
        }
    }
}
