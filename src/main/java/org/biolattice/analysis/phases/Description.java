package org.biolattice.analysis.phases;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;

/**
 * What a series description says about contrast. It is a hint only: protocol, time and pixels come first.
 *
 * @param words lower case, without accents, separated by single spaces
 * @param stem the words that remain when those naming the phase are gone; equal within a run
 * @param rank -1 before contrast, 0 if unsaid, 0.5 after contrast, or the number of the post-contrast phase
 */
record Description(String words, String stem, double rank) {
    private static final String PRE =
            "pre(?: ?(?:contrast[eo]?|con|gado?|gd))?|prae|nativ[aeo]?|vor km|ohne km|sans(?: (?:iv|gado|injection))?|avant|sin(?: (?:contraste|cte))?|sem contraste|senza(?: mdc)?|basale?|baseline|mask|masque|zonder|voor";
    private static final String POST =
            "post(?: ?(?:contrast[eo]?|con|gado?|gd))?|km|nach km|mit km|gado?|gd|apres|avec|mdc|con contraste|com contraste|withcontrast|late|delay(?:ed)?";
    private static final Pattern NUMBERED = Pattern.compile(
            "\\b(?:(?:ph|phase|fase|pass|post|km|gado?|mdc) ?(\\d{1,2})(?! ?(?:s|sec|min|phases)\\b)|(\\d{1,2})(?:st|nd|rd|th)(?: (?:pass|post|phase))?)\\b");
    private static final Pattern BEFORE = Pattern.compile("\\b(?:" + PRE + ")\\d?\\b");
    private static final Pattern AFTER = Pattern.compile("\\b(?:" + POST + ")\\d*\\b");
    private static final Pattern NOISE =
            Pattern.compile("\\b(?:\\d+ ?(?:s|sec|min)?|s|sec|min|pass|phase|repeat|rpt|tt)\\b|(?<=[a-z]{2})\\d+\\b");

    static Description of(DataSet series, SiteRules rules) {
        String words = words(series.text(Tag.SERIES_DESCRIPTION).replaceAll("(?i)\\+ ?c\\b|\\bc\\+", " withcontrast "));
        Matcher numbered = NUMBERED.matcher(words);
        boolean before = BEFORE.matcher(words).find();
        // "ohne km" is before; "pre post", as one series may be called, says nothing.
        boolean after = AFTER.matcher(BEFORE.matcher(words).replaceAll("")).find();
        double rank = SiteRules.finds(rules.pre(), series) || (before && !after)
                ? -1
                : !before && numbered.find()
                        ? Integer.parseInt(Objects.requireNonNullElse(numbered.group(1), numbered.group(2)))
                        : after && !before ? 0.5 : 0;
        String stem = words;
        for (Pattern phaseWords : List.of(NUMBERED, BEFORE, AFTER, NOISE)) {
            stem = phaseWords.matcher(stem).replaceAll("");
        }
        return new Description(words, stem.replace(" ", ""), rank);
    }

    static String words(String text) {
        String plain =
                Normalizer.normalize(text, Normalizer.Form.NFKD).replaceAll("\\p{InCombiningDiacriticalMarks}", "");
        return Normalizer.normalize(plain, Normalizer.Form.NFC)
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^\\p{L}\\p{N}]+", " ")
                .strip();
    }

    boolean saysPre() {
        return rank < 0;
    }

    boolean saysPost() {
        return rank > 0;
    }
}
