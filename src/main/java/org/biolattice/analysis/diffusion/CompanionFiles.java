package org.biolattice.analysis.diffusion;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.phases.VolumeInput;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.files.Folders;
import org.biolattice.files.TextFiles;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeImage;
import org.biolattice.volume.formats.ImageFiles;

/** Finds the diffusion and T2-weighted volumes that lie beside a case's phases, by their names. */
public final class CompanionFiles {

    /** What the phases' names end in, after the case's own part. */
    private static final Pattern PHASE_WORDS = Pattern.compile(
            "(?i)(^|[ _-])((dce|dyn(amic)?|a[cq]{2}|phase|ph|pre|post|t1w(?=[ _-]|$)|vol|time|4d)[ _-]?\\d*|0\\d{3}|^\\d{1,2})([ _-].*|$)");

    private CompanionFiles() {}

    /** Those whose names begin as the phases' do, with the files of their b-values. */
    public static List<Path> beside(List<Path> phases) throws IOException {
        List<Path> files = new ArrayList<>();
        for (Path file : rolesBeside(phases).keySet()) {
            Stream.of(file, bValuesOf(file)).filter(Files::exists).forEach(files::add);
        }
        return files;
    }

    /** They are read whole. */
    public static Companions open(List<Path> phases) throws IOException {
        var found = new Companions.Builder();
        for (var file : rolesBeside(phases).entrySet().stream()
                .sorted(Map.Entry.comparingByValue())
                .toList()) {
            Path path = file.getKey();
            String name = Folders.nameOf(path);
            switch (file.getValue()) {
                case DIFFUSION -> found.addWeighted(List.of(name), name, () -> weighted(path));
                case ADC_MAP -> found.addMap(name, name, () -> volumesOf(path).get(0));
                default -> found.addT2(name, name, () -> volumesOf(path).get(0));
            }
        }
        return found.build();
    }

    /** As dcm2niix names it. */
    public static Path bValuesOf(Path image) {
        return image.resolveSibling(stemOf(image) + ".bval");
    }

    private static Map<Path, Role> rolesBeside(List<Path> phases) throws IOException {
        Path first = phases.get(0).toAbsolutePath();
        String owner = PHASE_WORDS.matcher(stemOf(first)).replaceFirst("").toLowerCase(Locale.ROOT);
        Map<Path, Role> roles = new TreeMap<>();
        for (Path file : Folders.list(requireNonNull(first.getParent()))) {
            String stem = stemOf(file).toLowerCase(Locale.ROOT);
            boolean hers = owner.isEmpty()
                    || (stem.startsWith(owner) && stem.substring(owner.length()).matches("[ _.-].*"));
            // ID_T2_0000 is a phase of her third visit.
            if (hers
                    && ImageFiles.NAME.matcher(Folders.nameOf(file)).matches()
                    && !stem.matches(".*[ _-](0\\d{3}|pre|post[ _-]?\\d*)")
                    && phases.stream().map(Path::toAbsolutePath).noneMatch(file::equals)) {
                roles.put(file, Role.ofName(stem.substring(owner.length()), Files.exists(bValuesOf(file))));
            }
        }
        roles.values().removeIf(Role.OTHER::equals);
        return roles;
    }

    private static List<Diffusion.Weighted> weighted(Path file) throws IOException {
        List<Volume> volumes = volumesOf(file);
        String text =
                Files.exists(bValuesOf(file)) ? TextFiles.read(bValuesOf(file)).strip() : "";
        List<String> words = List.of(text.split("[\\s,;]+", -1));
        if (words.size() != volumes.size()
                || !words.stream().allMatch(word -> word.matches("\\d+\\.?\\d*([eE][+-]?\\d+)?"))) {
            throw new Refusal(
                    CheckKind.UNCLEAR_B_VALUES,
                    Folders.nameOf(bValuesOf(file)) + " must give a b-value for each of its " + volumes.size()
                            + " volumes");
        }
        return IntStream.range(0, volumes.size())
                .mapToObj(i -> new Diffusion.Weighted(Double.parseDouble(words.get(i)), volumes.get(i)))
                .toList();
    }

    private static List<Volume> volumesOf(Path file) throws IOException {
        try (VolumeImage image = VolumeInput.oriented(file)) {
            return ParallelTasks.map(
                    image.volumes(), volume -> volume.read(volume.grid().all()));
        }
    }

    private static String stemOf(Path file) {
        Matcher name = ImageFiles.NAME.matcher(Folders.nameOf(file));
        return name.matches() ? name.group(1) : Folders.nameOf(file);
    }
}
