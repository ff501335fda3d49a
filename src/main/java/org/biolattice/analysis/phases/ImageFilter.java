package org.biolattice.analysis.phases;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.volume.series.Frame;
import org.biolattice.volume.series.FrameKey;

/** Says why an image cannot be part of a dynamic T1 run. */
public final class ImageFilter {
    /** Longer echoes are T2-weighted; longer repetitions no longer weight by T1. */
    private static final double LONGEST_ECHO_MS = 30;

    private static final double LONGEST_REPETITION_MS = 1000;

    private static final Pattern LOCALIZER =
            Pattern.compile("\\b(locali[sz]er|loc|scout|survey|3 ?pl(ane)?|calibration|asset cal)\\b");
    private static final Pattern COMPUTED = Pattern.compile(
            "\\b(sub\\d*|subs|subtr\\w*|soustr\\w*|sottr\\w*|sustr\\w*|resta|[mc]ip|mpr|reformat\\w*|ser|pe\\d|wash ?(in|out)|ttp|adc|projection)\\b");
    private static final Pattern OTHER_CONTRAST = Pattern.compile("\\b(t2w?|stir|tirm|flair|dwi|diff\\w*)\\b");
    private static final Pattern NOT_WATER = Pattern.compile("^(fat|inphase|outphase) | (f|in|opp|ip|op)$");
    private static final Set<String> WATER_TYPES = Set.of("WATER", "W");
    private static final Pattern OTHER_DIXON_TYPES =
            Pattern.compile("FAT|F|IN_?PHASE|IP|OUT(_|_OF_)?PHASE|OPP_PHASE|OP|FAT_FRACTION|FF");
    private static final Set<String> NOT_MAGNITUDE_TYPES = Set.of("P", "PHASE", "R", "REAL", "I", "IMAGINARY");

    /** Derived in name only: the values are still those of the acquisition. */
    private static final Set<String> FAITHFUL_TYPES = Set.of("WATER", "W", "MOCO", "CONVERTED");

    private ImageFilter() {}

    /** Whether an analysis would consider the image, going by its headers alone. */
    public static boolean accepts(Frame frame) {
        return objection(frame, SiteRules.NONE, false).isEmpty();
    }

    /** Leniently, an image that is derived in no named way passes, since archives and anonymisers mark copies so. */
    static Optional<String> objection(Frame frame, SiteRules rules, boolean lenient) {
        DataSet image = frame.attributes();
        List<String> type = frame.type();
        String words = Description.words(image.text(Tag.SERIES_DESCRIPTION));
        boolean water = type.stream().anyMatch(WATER_TYPES::contains);
        if (SiteRules.finds(rules.exclude(), image)) {
            return Optional.of("excluded by a site rule");
        }
        if (!water && type.stream().anyMatch(OTHER_DIXON_TYPES.asMatchPredicate())) {
            return Optional.of("a Dixon image other than water");
        }
        if (type.stream().anyMatch(NOT_MAGNITUDE_TYPES::contains)) {
            return Optional.of("not a magnitude image");
        }
        if (rules.vouchesFor(image)) {
            return Optional.empty();
        }
        if (rules.include() != null || !rules.seriesNumbers().isEmpty()) {
            return Optional.of("not among the series named");
        }
        if (type.contains("LOCALIZER") || LOCALIZER.matcher(words).find()) {
            return Optional.of("a localizer");
        }
        if (COMPUTED.matcher(words + " " + Description.words(String.join(" ", type)))
                        .find()
                || (!lenient && type.contains("DERIVED") && type.stream().noneMatch(FAITHFUL_TYPES::contains))) {
            return Optional.of("a derived image, such as a subtraction, projection or map");
        }
        if (!water && NOT_WATER.matcher(words).find() && !words.matches("fat (sat|sup).*")) {
            return Optional.of("a Dixon image other than water");
        }
        return isT1Weighted(frame, words) ? Optional.empty() : Optional.of("not T1-weighted");
    }

    private static boolean isT1Weighted(Frame frame, String words) {
        DataSet image = frame.attributes();
        // Magnetisation-prepared gradient echoes state the long interval between preparations.
        boolean longRepetition = image.number(Tag.REPETITION_TIME, 0) > LONGEST_REPETITION_MS
                && !image.texts(Tag.SCANNING_SEQUENCE).contains("GR");
        return !longRepetition
                && !(FrameKey.ECHO_TIME.of(frame) > LONGEST_ECHO_MS)
                && !frame.type().contains("DIFFUSION")
                && !image.texts(Tag.SCANNING_SEQUENCE).contains("EP")
                && !(OTHER_CONTRAST.matcher(words).find() && !words.contains("t1"));
    }
}
