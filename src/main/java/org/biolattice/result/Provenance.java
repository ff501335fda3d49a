package org.biolattice.result;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.files.Digests;
import org.biolattice.files.JsonFiles;
import org.jspecify.annotations.Nullable;

/**
 * What a result was made from. A result is still valid if making it today would have an equal provenance.
 *
 * @param methodVersion empty for a result that is too old to say
 * @param settings by the names of their flags
 * @param models the checksums of the scorer and of any segmenters
 * @param inputs a checksum of each other thing that went in, such as the names, sizes and times of the images' files
 */
public record Provenance(
        String methodVersion, Map<String, Object> settings, Models models, SortedMap<String, String> inputs) {
    /** Rises with any change that alters results, which the golden test enforces. */
    public static final String METHOD_VERSION = "6";

    static final Provenance UNKNOWN = new Provenance("", Map.of(), new Models("", List.of()), new TreeMap<>());

    /** The other settings only choose the images, which a result names by itself. */
    private static final List<String> MEASURING = List.of(
            "motion-correction", "early-phase", "late-phase", "ftv-enhancement", "ftv-background", "ftv-neighbours");

    /** The scorer is empty where nothing is scored. Each segmenter is followed by how it was run. */
    public record Models(String scorer, List<String> segmenters) {}

    public static Provenance of(AnalysisSettings settings, String scorerDigest) {
        return new Provenance(
                METHOD_VERSION,
                settings.described(),
                new Models(scorerDigest, settings.segmenters().identities()),
                new TreeMap<>());
    }

    /** The description must read the same in any process for as long as the input is unchanged. */
    public Provenance withInput(String name, Object... description) {
        var more = new TreeMap<>(inputs);
        more.put(name, Digests.sha256(Arrays.toString(description)));
        return new Provenance(methodVersion, settings, models, more);
    }

    public Provenance withVisits(List<StoredResult> others) {
        Stream<StoredResult> visits = others.stream().filter(StoredResult::isAnalysed);
        return withInput(
                "visits",
                visits.map(each -> each.substance().toString()).sorted().toArray());
    }

    /** Equal for equal provenances, for records that have room for one word only. */
    public String digest() {
        return Digests.sha256(JsonFiles.tree(this).toString());
    }

    /** Whether all is the same but for the inputs. */
    public boolean hasMeansOf(Provenance other) {
        return methodVersion.equals(other.methodVersion)
                && settings.equals(other.settings)
                && models.equals(other.models);
    }

    /** What keeps two results' sizes and kinetics from being compared; empty if nothing does. */
    List<String> differencesFrom(Provenance other) {
        return methodVersion.isEmpty() || !methodVersion.equals(other.methodVersion)
                ? List.of("the method's version")
                : method().keySet().stream()
                        .filter(part -> !Objects.equals(
                                method().get(part), other.method().get(part)))
                        .toList();
    }

    /** All that decides a lesion's measures, given its images. */
    Map<String, @Nullable Object> method() {
        Map<String, @Nullable Object> parts = new LinkedHashMap<>();
        parts.put("version", methodVersion);
        MEASURING.forEach(flag -> parts.put(flag, settings.get(flag)));
        parts.put("segmenter", models.segmenters());
        return parts;
    }
}
