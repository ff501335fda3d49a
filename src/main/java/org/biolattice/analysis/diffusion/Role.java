package org.biolattice.analysis.diffusion;

import java.util.List;
import java.util.regex.Pattern;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.text.Folding;
import org.biolattice.text.Phrases;
import org.biolattice.volume.series.Frame;
import org.biolattice.volume.series.FrameKey;

/** What an image beside the dynamic run is, by its header or its file's name. */
enum Role {
    DIFFUSION,
    ADC_MAP,
    T2,
    OTHER;

    /** A scanner works these out from the measured images, so they add nothing to a fit and would bend it. */
    private static final Pattern COMPUTED = Pattern.compile(
            ".*\\b(calc\\w*|comp(uted)?|synth\\w*|[cs]dwi|c ?b\\d+|e ?adc|exp\\w*|(col)?fa|tensor\\w*|aniso\\w*|[mc]ip|mpr|reformat\\w*|projection|mask|seg\\w*|label)\\b.*");

    private static final Pattern ADC = Pattern.compile(".*\\b(d?adc\\w*|apparent diffusion|cda)\\b.*");
    private static final Pattern WEIGHTED =
            Pattern.compile(".*\\b(dwi\\w*|dw|dwibs|diff\\w*|dti|resolve|tracew?)\\b.*");
    private static final Pattern T2_WORDS = Pattern.compile(".*\\b(\\w?t2\\w*|stir|tirm)\\b.*");
    private static final Pattern NO_T2 =
            Pattern.compile(".*\\b(loc\\w*|scout|survey|silic\\w*|map|flair|fat(?! (sat|sup))|f|phase|opp?|out)\\b.*");
    private static final Pattern SUPPRESSED =
            Pattern.compile(".*\\b(s?fs|ir|stir|tirm|spa?ir|fat ?sat|water|w|ideal|flex)\\b.*");

    private static final double MIN_T2_ECHO_MS = 40;
    private static final double MIN_T2_REPETITION_MS = 1000;

    static Role of(Frame frame) {
        DataSet image = frame.attributes();
        String type = words(String.join(" ", frame.type()));
        String all = type + " " + words(image.text(Tag.SERIES_DESCRIPTION));
        double bValue = FrameKey.B_VALUE.of(frame);
        // One series may hold the weighted images and their map, under a description that names both.
        boolean map = ADC.matcher(type).matches()
                || (ADC.matcher(all).matches() && !type.matches("original.*|.*\\btracew?\\b.*"));
        if (COMPUTED.matcher(all).matches() || type.matches(".*\\b(p|phase|real|imaginary)\\b.*")) {
            return OTHER;
        }
        if (map) {
            return ADC_MAP;
        }
        if (bValue > 0 || WEIGHTED.matcher(all).matches() || (bValue == 0 && isEchoPlanar(image))) {
            return DIFFUSION;
        }
        double echoMs = FrameKey.ECHO_TIME.of(frame);
        boolean timed =
                echoMs >= MIN_T2_ECHO_MS && !(image.number(Tag.REPETITION_TIME, Double.NaN) < MIN_T2_REPETITION_MS);
        boolean named = T2_WORDS.matcher(all).matches() && !(echoMs < MIN_T2_ECHO_MS / 2);
        return (timed || named) && !NO_T2.matcher(all).matches() && !isEchoPlanar(image) ? T2 : OTHER;
    }

    static Role ofName(String name, boolean hasBValues) {
        String words = words(name);
        if (COMPUTED.matcher(words).matches()) {
            return OTHER;
        }
        if (ADC.matcher(words).matches()) {
            return ADC_MAP;
        }
        return hasBValues || WEIGHTED.matcher(words).matches()
                ? DIFFUSION
                : T2_WORDS.matcher(words).matches() && !NO_T2.matcher(words).matches() ? T2 : OTHER;
    }

    static boolean suppressesFat(Frame frame) {
        DataSet image = frame.attributes();
        return SUPPRESSED
                        .matcher(words(Phrases.joined(
                                List.of(
                                        Tag.SERIES_DESCRIPTION,
                                        Tag.SCAN_OPTIONS,
                                        Tag.SCANNING_SEQUENCE,
                                        Tag.IMAGE_TYPE),
                                " ",
                                image::text)))
                        .matches()
                || image.text(Tag.SPECTRALLY_SELECTED_SUPPRESSION).startsWith("FAT");
    }

    private static boolean isEchoPlanar(DataSet image) {
        return image.texts(Tag.SCANNING_SEQUENCE).contains("EP")
                || image.text(Tag.ECHO_PLANAR_PULSE_SEQUENCE).equals("YES");
    }

    private static String words(String text) {
        return Folding.folded(text).replaceAll("[^\\p{L}\\p{N}]+", " ").strip();
    }
}
