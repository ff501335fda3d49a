package org.biolattice.workflow.reading;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.biolattice.analysis.diffusion.CompanionSeries;
import org.biolattice.analysis.diffusion.Companions;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.phases.SeriesUse;
import org.biolattice.analysis.phases.SiteRules;
import org.biolattice.archive.FileStore;
import org.biolattice.dicom.FileScan;
import org.biolattice.report.stored.SliceViews;
import org.biolattice.report.stored.StoredFindings;
import org.biolattice.report.stored.StoredRun;
import org.biolattice.report.stored.StoredSearch;
import org.biolattice.result.StoredResult;
import org.biolattice.volume.PackedMask;
import org.biolattice.workflow.state.Revision;
import org.jspecify.annotations.Nullable;

/** Opens revisions to be looked through, and keeps the last few open, since a reader asks for slice after slice. */
@Singleton
public class RevisionViews {

    /** Each holds its study's headers. */
    private static final int MOST_OPEN = 3;

    /** A revision's findings, and each of its runs as slices. */
    public record Opened(List<KeptFinding> findings, List<StoredRun> runs, List<SliceViews> slices) {}

    private final FileStore store;
    private final Map<String, Opened> open = new LinkedHashMap<>(MOST_OPEN, 1, true);
    private final Object opening = new Object();

    RevisionViews(FileStore store) {
        this.store = store;
    }

    public StoredResult result(Revision revision) throws IOException {
        return StoredResult.read(folderOf(revision));
    }

    /** Without the images, which may have changed since. */
    public List<KeptFinding> findings(Revision revision) throws IOException {
        Opened known = known(revision);
        return known == null ? StoredFindings.read(result(revision), folderOf(revision)) : known.findings();
    }

    /** The rough outline of one of a revision's candidates. */
    public Optional<PackedMask> candidate(Revision revision, int number) {
        return StoredSearch.read(folderOf(revision)).candidates().stream()
                .skip(number - 1L)
                .findFirst();
    }

    public Opened open(Revision revision) throws IOException {
        Opened known = known(revision);
        if (known != null) {
            return known;
        }
        // One at a time, which bounds the memory and has a page's many requests share the work.
        synchronized (opening) {
            Opened meanwhile = known(revision);
            return meanwhile != null ? meanwhile : remember(revision, read(revision));
        }
    }

    private Opened read(Revision revision) throws IOException {
        StoredResult result = result(revision);
        List<KeptFinding> findings = StoredFindings.read(result, folderOf(revision));
        // The archive's files are plain ones, which outlast the scan.
        try (FileScan study = store.scan(revision.studyId())) {
            List<StoredRun> runs = StoredRun.of(result, folderOf(revision), study.files());
            Set<String> used = result.series().stream()
                    .filter(SeriesUse::used)
                    .map(SeriesUse::seriesInstanceUid)
                    .collect(Collectors.toSet());
            Companions companions = CompanionSeries.in(
                    study.files().stream()
                            .filter(file -> used.contains(file.seriesInstanceUid()))
                            .toList(),
                    runs.stream()
                            .flatMap(run -> run.phases().stream())
                            .map(Phase::acquisition)
                            .filter(Objects::nonNull)
                            .toList(),
                    SiteRules.NONE);
            List<SliceViews> slices = new ArrayList<>();
            for (StoredRun run : runs) {
                slices.add(new SliceViews(
                        run, slices.size() + 1, result, findings, StoredSearch.read(folderOf(revision)), companions));
            }
            return new Opened(findings, runs, slices);
        }
    }

    private synchronized @Nullable Opened known(Revision revision) {
        return open.get(keyOf(revision));
    }

    private synchronized Opened remember(Revision revision, Opened opened) {
        if (open.size() == MOST_OPEN) {
            open.remove(open.keySet().iterator().next());
        }
        open.put(keyOf(revision), opened);
        return opened;
    }

    /** A study that was deleted and came again counts its revisions from 1 again. */
    private static String keyOf(Revision revision) {
        return revision.id() + " " + revision.createdAt();
    }

    private Path folderOf(Revision revision) {
        return store.resultFolder(revision.studyId(), revision.number());
    }
}
