package org.biolattice.analysis.phases;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;

/** What a study's headers say it shows. */
public enum BodyPart {
    BREAST,
    OTHER,
    UNSTATED;

    private static final Pattern BREAST_WORDS = Pattern.compile(
            "breas|\\bbrst|mamm[ao]|\\bmamm?(a|as|e|ae|elle|ella|ari[ao]s?|aire)\\b|\\bseins?\\b|\\bsen[oi]s?\\b|brust(?!wirbel|korb|bein)|\\bborst(en)?\\b|\\bbr(o|ø|y)st|\\bmeme\\b|piersi|\\bprsu\\b|\\brin(ta|nat)|vibrant|молочн|μαστ|乳|유방");

    /** Breast protocols are often filed under these. */
    private static final Set<String> VAGUE =
            Set.of("", "CHEST", "THORAX", "BODY", "WHOLEBODY", "UNKNOWN", "OTHER", "NONE", "AXILLA");

    private static final Pattern OTHER_WORDS = Pattern.compile(
            "\\b(brain|head|neck|[ctl]?spine|liver|abdomen|pelvis|prostate|knee|shoulder|hip|ankle|wrist|cardiac|heart|kidneys?|renal|rectum|paranasale?s?)\\b");

    /** Takes one header of each series. A coded body part outweighs free text. */
    static BodyPart of(List<DataSet> series) {
        List<String> coded = series.stream()
                .map(header -> header.text(Tag.BODY_PART_EXAMINED).toUpperCase(Locale.ROOT))
                .filter(part -> !VAGUE.contains(part))
                .toList();
        if (coded.stream()
                .anyMatch(part -> BREAST_WORDS.matcher(Description.words(part)).find())) {
            return BREAST;
        }
        String text = Description.words(series.stream().map(BodyPart::freeText).collect(Collectors.joining(" ")));
        if (coded.stream()
                .anyMatch(part -> OTHER_WORDS.matcher(Description.words(part)).find())) {
            return OTHER;
        }
        if (BREAST_WORDS.matcher(text).find()) {
            // "Liver, breast cancer staging" names both, and so is left to the outline.
            return OTHER_WORDS.matcher(text).find() ? UNSTATED : BREAST;
        }
        return !coded.isEmpty() || OTHER_WORDS.matcher(text).find() ? OTHER : UNSTATED;
    }

    private static String freeText(DataSet header) {
        return IntStream.of(
                                Tag.STUDY_DESCRIPTION,
                                Tag.SERIES_DESCRIPTION,
                                Tag.PROTOCOL_NAME,
                                Tag.RECEIVE_COIL_NAME,
                                Tag.REQUESTED_PROCEDURE_DESCRIPTION,
                                Tag.PERFORMED_PROCEDURE_STEP_DESCRIPTION)
                        .mapToObj(header::text)
                        .collect(Collectors.joining(" "))
                + " " + header.item(Tag.ANATOMIC_REGION_SEQUENCE).text(Tag.CODE_MEANING)
                + " " + header.item(Tag.PROCEDURE_CODE_SEQUENCE).text(Tag.CODE_MEANING);
    }
}
