package org.biolattice.cohort.reading;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.files.Archives;
import org.biolattice.files.Folders;
import org.biolattice.report.maps.MapFiles;
import org.biolattice.volume.formats.ImageFiles;

/** Finds the cases among files of volumes, by the ways in which public collections name them. */
final class VolumeFolders {

    /** MAMA-MIA and nnU-Net write ID_0000, BreastDCEDL ID_dce_aqc_0, and people phase0, dyn_0 or just 0. */
    private static final Pattern NUMBERED = Pattern.compile(
            "(?i)(?:(.+?)[ _-])??(?:(?:(?:dce_)?a(?:qc|cq)|phase|ph|dyn|dce|time|vol)[ _-]?(\\d{1,3})|(0\\d{3})|^(\\d{1,2}))");

    /** ODELIA writes Pre and Post_1 in a folder for each case. */
    private static final Pattern NAMED = Pattern.compile("(?i)(?:(.+)[ _-])?(?:(pre)|post[ _-]?(\\d{0,3}))");

    private static final Pattern SEQUENCE_NAME = Pattern.compile("(?i)dyn(amic)?|dce|sequence");

    /** Masks are named like images, so only their folder tells. */
    private static final Pattern MASK_FOLDER = Pattern.compile("(?i)segmentations?|masks?|labels?(tr|ts)?");

    private static final Pattern MASK_NAME = Pattern.compile("(?i)" + MaskFolder.MASK);
    private static final Pattern OTHER_ARCHIVE = Pattern.compile("(?i).*\\.(tar\\.zst|7z|rar)");

    private static final Pattern VISIT_FOLDER = Pattern.compile(
            "(?i)(ses|session|visit|vis|timepoint|tp|t|v|week)[ _-]?\\d{1,2}|(19|20)\\d\\d-?\\d\\d-?\\d\\d");

    private static final int PRE = -1;

    private final Map<String, SortedMap<Integer, Path>> cases = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Map<String, String> faults = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Set<String> mayCountFromOne = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    private final Set<Path> visited = new HashSet<>();

    private final List<Path> passedOver = new ArrayList<>();

    private final Path root;

    private VolumeFolders(Path root) {
        this.root = root.toAbsolutePath().normalize();
    }

    /** The output folder may lie within the cohort, and is passed over. */
    static VolumeFolders survey(Path root, Path out) throws IOException {
        var folders = new VolumeFolders(root);
        if (Files.isDirectory(root)) {
            if (Files.exists(out) && !Files.isSameFile(root, out)) {
                folders.visited.add(out.toRealPath());
            }
            folders.walk(root);
        }
        return folders;
    }

    /** Archives that are not opened, and volumes in folders where no case was made out. */
    List<Path> passedOver() {
        return passedOver;
    }

    /** The volumes among those that were passed over. */
    List<Path> unnamed() {
        return passedOver.stream()
                .filter(file -> ImageFiles.NAME.matcher(Folders.nameOf(file)).matches())
                .toList();
    }

    Set<String> caseIds() {
        return cases.keySet();
    }

    /** In time order. A gap is refused, since the phase after it would be taken for an earlier one. */
    List<Path> filesOf(String id) throws Refusal {
        SortedMap<Integer, Path> phases = requireNonNull(cases.get(id));
        if (faults.containsKey(id)) {
            throw new Refusal(CheckKind.AMBIGUOUS_PHASE, requireNonNull(faults.get(id)));
        }
        List<Integer> numbers = List.copyOf(phases.keySet());
        for (int i = 1; i < numbers.size(); i++) {
            if (numbers.get(i) > Math.max(0, numbers.get(i - 1)) + 1) {
                throw new Refusal(
                        CheckKind.MISSING_PHASE,
                        "a phase is missing before " + Folders.nameOf(requireNonNull(phases.get(numbers.get(i)))));
            }
        }
        if (phases.firstKey() > (mayCountFromOne.contains(id) ? 1 : 0)) {
            throw new Refusal(
                    CheckKind.MISSING_PHASE,
                    "no pre-contrast file goes with " + Folders.nameOf(requireNonNull(phases.get(phases.firstKey()))));
        }
        return List.copyOf(phases.values());
    }

    private void walk(Path folder) throws IOException {
        // The walk for DICOM reports a folder that cannot be read.
        if (!Files.isReadable(folder) || !visited.add(folder.toRealPath())) {
            return;
        }
        List<Path> volumes = new ArrayList<>();
        boolean hasCase = false;
        for (Path entry : Folders.list(folder)) {
            Matcher name = ImageFiles.NAME.matcher(Folders.nameOf(entry));
            if (Files.isDirectory(entry)) {
                if (!MASK_FOLDER.matcher(Folders.nameOf(entry)).matches() && !isOurMaps(entry)) {
                    walk(entry);
                }
            } else if (name.matches()) {
                volumes.add(entry);
                hasCase |= assign(
                        entry, name.group(1), caseNameOf(folder.toAbsolutePath().normalize()));
            } else if (OTHER_ARCHIVE.matcher(Folders.nameOf(entry)).matches()
                    || (Folders.nameOf(entry).matches("(?i).*\\.zip") && Archives.isZipOf(entry, ImageFiles.NAME))) {
                passedOver.add(entry);
            }
        }
        if (!hasCase) {
            volumes.stream()
                    .filter(file -> !MASK_NAME.matcher(Folders.nameOf(file)).find())
                    .forEach(passedOver::add);
        }
    }

    /** Every patient may have a folder T0, so such a one takes her name too. */
    private String caseNameOf(Path folder) {
        Path parent = folder.getParent();
        boolean isVisit = VISIT_FOLDER.matcher(Folders.nameOf(folder)).matches()
                && parent != null
                && parent.startsWith(root)
                && !parent.equals(root);
        return (isVisit ? Folders.nameOf(requireNonNull(parent)) + "_" : "") + Folders.nameOf(folder);
    }

    /** The maps of an earlier analysis are named like phases. */
    private static boolean isOurMaps(Path folder) {
        return Folders.nameOf(folder).equals(MapFiles.FOLDER)
                && Files.exists(folder.resolveSibling(MapFiles.BATCH_FILE));
    }

    /** False if its name is not that of a phase. */
    private boolean assign(Path file, String stem, String folderName) {
        Matcher numbered = NUMBERED.matcher(stem);
        Matcher named = NAMED.matcher(stem);
        if (numbered.matches()) {
            String number = Stream.of(numbered.group(2), numbered.group(3), numbered.group(4))
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElseThrow();
            String id = Objects.requireNonNullElse(numbered.group(1), folderName);
            // Some copies have lower-case files in folders that keep the ID's own case.
            add(id.equalsIgnoreCase(folderName) ? folderName : id, Integer.parseInt(number), file);
            if (numbered.group(3) == null) {
                mayCountFromOne.add(id);
            }
        } else if (named.matches()) {
            int number = named.group(2) != null ? PRE : named.group(3).isEmpty() ? 1 : Integer.parseInt(named.group(3));
            add(Objects.requireNonNullElse(named.group(1), folderName), number, file);
        } else if (Folders.nameOf(file).toLowerCase(Locale.ROOT).contains(".seq.")) {
            // Slicer's sequence holds the whole run, and is often the only one in a folder that is named for the case.
            add(folderName + (SEQUENCE_NAME.matcher(stem).matches() ? "" : "_" + stem), PRE, file);
        } else {
            return false;
        }
        return true;
    }

    private void add(String id, int number, Path file) {
        SortedMap<Integer, Path> phases = cases.computeIfAbsent(id, absent -> new TreeMap<>());
        Path other = phases.putIfAbsent(number, file);
        if (other != null) {
            faults.putIfAbsent(id, other + " and " + file + " claim to be the same phase of one case");
        }
    }
}
