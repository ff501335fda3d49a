package org.biolattice.report.maps;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.lesions.SearchedRun;
import org.biolattice.files.Folders;
import org.biolattice.files.WholeFile;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.report.tables.CsvWriter;
import org.biolattice.report.tables.ResultTable;
import org.biolattice.result.StudyName;
import org.biolattice.result.Visit;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.nifti.NiftiType;
import org.biolattice.volume.nifti.NiftiWriter;
import org.jspecify.annotations.Nullable;

/** An analysis's maps as NIfTI, and the batch file by which pyradiomics finds them with their masks. */
public final class MapFiles {
    public static final String BATCH_FILE = "radiomics.csv";
    public static final String FOLDER = "maps";

    /** pyradiomics reads Image and Mask, from the batch file's own folder, and copies the other columns to its output. */
    private static final List<String> COLUMNS = List.of("ID", "Finding", "Map", "Image", "Mask");

    private MapFiles() {}

    /** Replaces what an earlier analysis wrote there. */
    public static void write(Analysis analysis, String id, Path out) throws IOException {
        remove(out);
        List<ParallelTasks.Task<Path>> files = new ArrayList<>();
        List<List<Object>> batch = new ArrayList<>();
        for (int number = 1; number <= analysis.runs().size(); number++) {
            SearchedRun searched = analysis.runs().get(number - 1);
            var maps = new VoxelMaps(searched, analysis.settings().kineticRules());
            String prefix = FOLDER + "/" + (number == 1 ? "" : "run-" + number + "-");
            Map<String, VolumeSource> images = imagesOf(maps);
            Optional<Mask> index = analysis.lesions().stream()
                    .filter(lesion -> lesion.run().equals(searched.run()))
                    .map(lesion -> lesion.outline().mask())
                    .findFirst();
            analysis.companions().adcOver(searched.run().grid(), index).ifPresent(map -> images.put("adc", map));
            Map<String, VolumeSource> labels =
                    new LinkedHashMap<>(Map.of("breast", maps.breasts(), "gland", maps.gland()));
            if (maps.hasLatePhase()) {
                labels.put("curve-class", maps.curveClass());
            }
            images.forEach((name, map) -> files.add(() ->
                    write(rounded(map), NiftiType.FLOAT32, searched.run(), out.resolve(prefix + name + ".nii.gz"))));
            labels.forEach((name, map) -> files.add(
                    () -> write(map, NiftiType.UINT8, searched.run(), out.resolve(prefix + name + ".nii.gz"))));
            analysis.lesions().stream()
                    .filter(lesion -> lesion.run().equals(searched.run()))
                    .forEach(lesion -> images.keySet()
                            .forEach(name -> batch.add(List.of(
                                    id,
                                    lesion.number(),
                                    name,
                                    prefix + name + ".nii.gz",
                                    "lesion-" + lesion.number() + "-mask.nii.gz"))));
        }
        Files.createDirectories(out.resolve(FOLDER));
        ParallelTasks.all(files);
        WholeFile.write(out.resolve(BATCH_FILE), file -> {
            var csv = new CsvWriter(file, COLUMNS);
            for (List<Object> row : batch) {
                csv.row(row);
            }
            csv.flush();
        });
    }

    /** Only the files that {@link #write} makes. */
    public static void remove(Path out) throws IOException {
        for (Path file : Files.isDirectory(out.resolve(FOLDER)) ? Folders.list(out.resolve(FOLDER)) : List.<Path>of()) {
            if (Folders.nameOf(file)
                    .matches("(run-\\d+-)?(phase-\\d+|subtraction|pe|ser|adc|curve-class|breast|gland)\\.nii\\.gz")) {
                Files.delete(file);
            }
        }
    }

    /** One batch file for the studies, whose folders are given relative to it. */
    public static void writeBatchOf(ResultTable.Source studies, Path out) throws IOException {
        WholeFile.write(out.resolve(BATCH_FILE), file -> {
            var csv = new CsvWriter(
                    file,
                    Stream.concat(COLUMNS.stream(), Stream.of("Patient", "Visit", "StudyDate", "StudyInstanceUID"))
                            .toList());
            studies.forEach(study -> {
                Path own = out.resolve(study.folder()).resolve(BATCH_FILE);
                String rows = study.result().isAnalysed() && Files.exists(own)
                        ? Files.readString(own).split("\n", 2)[1]
                        : "";
                StudyName name = study.result().study();
                for (var row : CSVFormat.RFC4180.parse(new StringReader(rows))) {
                    csv.row(Arrays.<@Nullable Object>asList(
                            row.get(0),
                            row.get(1),
                            row.get(2),
                            study.folder() + "/" + row.get(3),
                            study.folder() + "/" + row.get(4),
                            name.patient(),
                            study.visit().map(Visit::number).orElse(null),
                            name.studyDate(),
                            name.studyInstanceUid()));
                }
            });
            csv.flush();
        });
    }

    /** Laid out as the lesions' masks are. */
    public static NiftiWriter writerFor(AlignedRun run, NiftiType type) {
        return new NiftiWriter(type, run.reference().acquisition() != null, 0, null);
    }

    private static Map<String, VolumeSource> imagesOf(VoxelMaps maps) {
        Map<String, VolumeSource> images = new LinkedHashMap<>();
        IntStream.range(0, maps.searched().run().phases().size())
                .forEach(phase -> images.put("phase-" + phase, maps.phase(phase)));
        images.put("subtraction", maps.subtraction());
        images.put("pe", maps.enhancement());
        if (maps.hasLatePhase()) {
            images.put("ser", maps.signalEnhancementRatio());
        }
        return images;
    }

    /** Interpolation leaves noise in the low bits of every voxel, which no compression removes. Ten bits keep a value to 0.05%. */
    private static VolumeSource rounded(VolumeSource map) {
        return VolumeSource.computed(map.grid(), block -> {
            Volume values = map.read(map.grid().blockMatching(block).orElseThrow());
            return Volume.of(
                    block,
                    i -> values.at(i) == Math.rint(values.at(i))
                            ? values.at(i)
                            : Float.intBitsToFloat((Float.floatToRawIntBits(values.at(i)) + (1 << 12)) & -(1 << 13)));
        });
    }

    private static Path write(VolumeSource map, NiftiType type, AlignedRun run, Path file) throws IOException {
        writerFor(run, type).write(List.of(map), Files.newOutputStream(file), true);
        return file;
    }
}
