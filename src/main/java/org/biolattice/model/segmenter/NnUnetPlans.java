package org.biolattice.model.segmenter;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.biolattice.files.JsonFiles;

/** Reads nnU-Net's {@code plans.json} and {@code dataset.json}. What is not supported is an {@link IllegalArgumentException} that names it. */
record NnUnetPlans(JsonNode plans, JsonNode dataSet) {
    /** With the keys of those that it inherits from. */
    JsonNode configuration(String name) {
        ObjectNode merged = JsonFiles.object();
        Set<String> seen = new HashSet<>();
        for (String next = name;
                next != null;
                next = plans.path("configurations")
                        .path(next)
                        .path("inherits_from")
                        .asText(null)) {
            if (!plans.path("configurations").has(next) || !seen.add(next)) {
                throw new IllegalArgumentException("its plans have no configuration " + next);
            }
            plans.path("configurations").path(next).forEachEntry(merged::putIfAbsent);
        }
        if (merged.path("patch_size").size() != 3 || merged.hasNonNull("previous_stage")) {
            throw new IllegalArgumentException(
                    "its configuration " + name + " is " + (merged.hasNonNull("previous_stage") ? "a cascade" : "2D")
                            + ", and only a single 3D stage is supported");
        }
        return merged;
    }

    Plan plan(JsonNode configuration, List<Integer> mirrorAxes) {
        require("preprocessor", configuration.path("preprocessor_name"), "DefaultPreprocessor");
        require("label manager", plans.path("label_manager"), "LabelManager");
        Map.of("data", "3", "probabilities", "1").forEach((what, order) -> {
            JsonNode arguments = configuration.path("resampling_fn_" + what + "_kwargs");
            require(
                    "resampling of " + what,
                    configuration.path("resampling_fn_" + what),
                    "resample_data_or_seg_to_shape");
            require("order for " + what, arguments.path("order"), order);
            require("order_z for " + what, arguments.path("order_z"), "0");
            require("force_separate_z for " + what, arguments.path("force_separate_z"), "null");
        });
        String reader = plans.path("image_reader_writer").asText("SimpleITKIO");
        if (!reader.matches("(SimpleITK|Nibabel)IO(WithReorient)?")) {
            throw new IllegalArgumentException("its reader " + reader + " is not supported");
        }
        return new Plan(
                listOf(plans.path("transpose_forward"), JsonNode::asInt),
                listOf(configuration.path("spacing"), JsonNode::asDouble),
                listOf(configuration.path("patch_size"), JsonNode::asInt),
                listOf(configuration.path("normalization_schemes"), NnUnetPlans::normalisation),
                listOf(configuration.path("use_mask_for_norm"), JsonNode::asBoolean),
                reader.endsWith("WithReorient"),
                mirrorAxes,
                isMamaMia());
    }

    /** Its plans do not say that its cases were standardised and resampled before nnU-Net saw them; its README does. */
    private boolean isMamaMia() {
        return plans.path("dataset_name").asText().matches("(?i)Dataset105_full_image|.*mama.?mia.*");
    }

    /** Going by their names. A lone channel whose name says nothing is the first post-contrast phase, as in MAMA-MIA. */
    List<String> channels() {
        JsonNode names = dataSet.has("channel_names") ? dataSet.get("channel_names") : dataSet.path("modality");
        List<String> channels = IntStream.range(0, names.size())
                .mapToObj(
                        i -> channelNamed(names.path(String.valueOf(i)).asText().toLowerCase(Locale.ROOT)))
                .toList();
        if (channels.size() > 1
                && (channels.contains("") || Set.copyOf(channels).size() < channels.size())) {
            throw new IllegalArgumentException(
                    "its channels " + names + " do not say which phases they are; give --channels, such as pre,post1");
        }
        return channels.stream()
                .map(channel -> channel.isEmpty() ? "post1" : channel)
                .toList();
    }

    boolean hasRegions() {
        return dataSet.path("labels").valueStream().anyMatch(value -> value.size() > 1);
    }

    /** One for each of the network's outputs. A meaning that is given wins over what the name suggests. */
    List<SegmenterCard.Label> labels(Map<String, SegmenterCard.Meaning> given) {
        JsonNode named = dataSet.path("labels");
        given.keySet().stream().filter(name -> !named.has(name)).findFirst().ifPresent(name -> {
            throw new IllegalArgumentException("it has no label " + name + "; its labels are " + named);
        });
        List<SegmenterCard.Label> labels = new ArrayList<>();
        named.forEachEntry((name, values) -> {
            int value = values.isArray() ? values.path(0).asInt() : values.asInt(-1);
            if (!name.equals("ignore") && !(hasRegions() && value == 0 && values.size() <= 1)) {
                JsonNode inOrder = dataSet.path("regions_class_order").path(labels.size());
                var meaning = given.getOrDefault(name, meaningOf(name.toLowerCase(Locale.ROOT)));
                labels.add(new SegmenterCard.Label(hasRegions() ? inOrder.asInt(-1) : value, name, meaning));
            }
        });
        return hasRegions()
                ? labels
                : labels.stream()
                        .sorted(Comparator.comparingInt(SegmenterCard.Label::value))
                        .toList();
    }

    private static String channelNamed(String name) {
        Matcher post = Pattern.compile("post\\D*([1-9]\\d?)").matcher(name);
        return name.contains("sub")
                ? SegmenterCard.SUBTRACTION
                : name.matches(".*(last|\\blate).*")
                        ? SegmenterCard.LAST
                        : post.find()
                                ? "post" + post.group(1)
                                : name.contains("post")
                                        ? "post1"
                                        : name.contains("pre")
                                                ? SegmenterCard.PRE
                                                : name.matches(".*(t2|adc|dwi|stir).*") ? refuse(name) : "";
    }

    private static String refuse(String channel) {
        throw new IllegalArgumentException(
                "its channel " + channel + " is no phase of a dynamic run; if it is, give --channels");
    }

    private static SegmenterCard.Meaning meaningOf(String name) {
        if (name.matches(".*(tumou?r|lesion|cancer|mass|carcinoma|malign).*")) {
            return SegmenterCard.Meaning.LESION;
        }
        if (name.matches(".*(gland|fgt|parenchyma).*")) {
            return SegmenterCard.Meaning.GLAND;
        }
        return name.matches(".*breast.*|left|right|fat") ? SegmenterCard.Meaning.BREAST : SegmenterCard.Meaning.OTHER;
    }

    private static Plan.Normalisation normalisation(JsonNode scheme) {
        return Arrays.stream(Plan.Normalisation.values())
                .filter(known -> known.scheme().equals(scheme.asText()))
                .findFirst()
                .orElseThrow(() ->
                        new IllegalArgumentException("its normalisation " + scheme.asText() + " is not supported"));
    }

    /** What the plans leave out has nnU-Net's default, which is what we support. */
    private static void require(String what, JsonNode value, String supported) {
        if (!value.isMissingNode() && !value.asText().equals(supported)) {
            throw new IllegalArgumentException(
                    "its " + what + " is " + value.asText() + ", and only " + supported + " is supported");
        }
    }

    private static <T> List<T> listOf(JsonNode array, Function<JsonNode, T> element) {
        return array.valueStream().map(element).toList();
    }
}
