package org.biolattice.cohort.weaving;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.lesions.Segmenters;
import org.biolattice.analysis.phases.SiteRules;
import org.biolattice.checks.Check;
import org.biolattice.cohort.BoxTable;
import org.biolattice.cohort.CubeFolder;
import org.biolattice.cohort.Manifest;
import org.biolattice.cohort.PatientPool;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.cohort.reading.MaskFolder;
import org.biolattice.cube.CubeFile;
import org.biolattice.cube.Recipe;
import org.biolattice.files.FolderLock;
import org.biolattice.files.Folders;
import org.biolattice.files.JsonFiles;
import org.biolattice.files.WholeFile;
import org.biolattice.report.pictures.ContactSheet;
import org.jspecify.annotations.Nullable;

/** Weaves a cohort's patients in parallel. Each one is noted in a journal when done, so a stopped run resumes. */
public final class CohortWeaver {
    private static final String JOURNAL = ".journal.jsonl";
    private static final String SHEET_PREFIX = "contact-sheet-";

    /** Told of each patient, on the caller's thread. */
    public interface Listener {
        /** A cube is kept if an earlier run made it from the same input. */
        void finished(Manifest.Entry entry, boolean kept, int done, int total);
    }

    private final Recipe recipe;
    private final @Nullable BoxTable boxes;
    private final boolean finds;
    private final Path out;
    private final PatientWeaver weaver;

    /** Without a table or masks, the finder places the boxes. */
    public CohortWeaver(
            Recipe recipe,
            SiteRules rules,
            Segmenters segmenters,
            @Nullable BoxTable boxes,
            @Nullable MaskFolder masks,
            Path out) {
        this.finds = boxes == null && masks == null;
        this.recipe = recipe;
        this.boxes = boxes;
        this.out = out;
        weaver = new PatientWeaver(recipe, rules, segmenters, boxes, masks, out);
    }

    public Manifest weave(Path root, int threads, Listener listener) throws IOException, InterruptedException {
        if (!Files.exists(root)) {
            throw new NoSuchFileException(root.toString());
        }
        FolderLock lock = FolderLock.take(out, "another run is weaving into " + out);
        try (lock) {
            Map<String, Manifest.Entry> earlier = earlierEntries();
            Cohort cohort = Cohort.survey(root, out);
            writeManifest(earlier);
            // Patients from another folder that was woven into this one stay on record as long as their cubes do.
            Map<String, Manifest.Entry> entries = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
            earlier.values().stream()
                    .filter(entry ->
                            entry.cube() != null && Files.exists(out.resolve(CubeFolder.fileName(entry.patientId()))))
                    .forEach(entry -> entries.put(entry.patientId(), entry));
            weaveAll(cohort, earlier, threads, entries, listener);
            Manifest manifest = writeManifest(entries);
            Files.delete(out.resolve(JOURNAL));
            writeSheets(manifest.patients().stream()
                    .filter(entry -> entry.cube() != null)
                    .toList());
            return manifest;
        }
    }

    private void weaveAll(
            Cohort cohort,
            Map<String, Manifest.Entry> earlier,
            int threads,
            Map<String, Manifest.Entry> entries,
            Listener listener)
            throws IOException, InterruptedException {
        Map<String, String> unreadable =
                cohort.unreadable(id -> boxes != null && boxes.patientIds().contains(id));
        Set<String> ids = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        ids.addAll(cohort.patientIds());
        ids.addAll(unreadable.keySet());
        List<Callable<Manifest.Entry>> tasks = new ArrayList<>();
        for (String id : ids) {
            String fault = unreadable.get(id);
            List<Check> faults = fault == null ? List.of() : List.of(Cohort.someFilesUnreadable(fault));
            tasks.add(() -> cohort.patientIds().contains(id)
                    ? weaver.weave(id, cohort, earlier.get(id), faults)
                    : weaver.skipped(id, "no readable DICOM: " + fault, List.of()));
        }
        var done = new AtomicInteger();
        try (Writer journal = Files.newBufferedWriter(out.resolve(JOURNAL))) {
            PatientPool.run(tasks, threads, entry -> {
                Manifest.Entry replaced = entries.put(entry.patientId(), entry);
                if (entry.cube() == null && replaced != null) {
                    // The earlier cube no longer follows from the input, and must not be trained on.
                    Path stale = out.resolve(CubeFolder.fileName(entry.patientId()));
                    Files.move(stale, Path.of(stale + ".stale"), StandardCopyOption.REPLACE_EXISTING);
                }
                journal.write(JsonFiles.tree(entry) + "\n");
                journal.flush();
                listener.finished(entry, entry.equals(replaced), done.incrementAndGet(), tasks.size());
            });
        }
    }

    private Map<String, Manifest.Entry> earlierEntries() throws IOException {
        Map<String, Manifest.Entry> entries = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        Optional<Manifest> manifest = Manifest.read(out);
        manifest.ifPresent(known -> known.patients().forEach(entry -> entries.put(entry.patientId(), entry)));
        if (Files.exists(out.resolve(JOURNAL))) {
            String journal = new String(Files.readAllBytes(out.resolve(JOURNAL)), UTF_8);
            // A kill may have cut the last line short.
            for (String line :
                    journal.substring(0, journal.lastIndexOf('\n') + 1).lines().toList()) {
                Manifest.Entry entry = JsonFiles.parse(
                        line.getBytes(UTF_8), Manifest.Entry.class, out.resolve(JOURNAL) + " is damaged");
                entries.put(entry.patientId(), entry);
            }
        }
        Optional<Recipe> other = manifest.map(known -> known.recipe().with(recipe.normalisation()))
                .filter(known -> !known.weavesLike(recipe));
        if (other.isPresent() && entries.values().stream().anyMatch(entry -> entry.cube() != null)) {
            throw new IOException(out + " holds cubes woven with " + other.get().describe()
                    + "; choose another folder for another recipe");
        }
        if (finds
                && entries.values().stream()
                        .anyMatch(entry -> entry.box() != null
                                && List.of(Outline.Source.TABLE.label(), Outline.Source.MASK.label())
                                        .contains(entry.box().source()))) {
            throw new IOException(
                    out
                            + " holds cubes from a table's boxes or from masks; give --boxes or --masks, or choose another folder for the finder's");
        }
        return entries;
    }

    private Manifest writeManifest(Map<String, Manifest.Entry> entries) throws IOException {
        List<String> withoutImages = new ArrayList<>(boxes == null ? Set.of() : boxes.patientIds());
        withoutImages.removeIf(entries::containsKey);
        var manifest = new Manifest(
                Analysis.NOTICE, Manifest.Weaving.of(recipe), List.copyOf(entries.values()), withoutImages);
        JsonFiles.write(out.resolve(Manifest.FILE_NAME), manifest);
        return manifest;
    }

    public static List<Path> sheetsIn(Path folder) throws IOException {
        return Folders.list(folder).stream()
                .filter(file -> Folders.nameOf(file).matches(SHEET_PREFIX + "\\d+\\.png"))
                .toList();
    }

    private void writeSheets(List<Manifest.Entry> woven) throws IOException {
        for (Path stale : sheetsIn(out)) {
            Files.delete(stale);
        }
        int sheets = Math.floorDiv(woven.size() - 1, ContactSheet.CUBES_PER_SHEET) + 1;
        for (int sheet = 0; sheet < sheets; sheet++) {
            List<ContactSheet.Item> items = new ArrayList<>();
            for (Manifest.Entry entry : woven.subList(
                    sheet * ContactSheet.CUBES_PER_SHEET,
                    Math.min(woven.size(), (sheet + 1) * ContactSheet.CUBES_PER_SHEET))) {
                items.add(new ContactSheet.Item(
                        entry.patientId(),
                        CubeFile.read(out.resolve(CubeFolder.fileName(entry.patientId()))),
                        entry.warnings().stream().map(Check::name).distinct().collect(Collectors.joining(", "))));
            }
            String title = "Contact sheet " + (sheet + 1) + " of " + sheets;
            WholeFile.write(
                    out.resolve(SHEET_PREFIX + "%03d.png".formatted(sheet + 1)),
                    file -> ContactSheet.writePng(items, title, recipe, file));
        }
    }
}
