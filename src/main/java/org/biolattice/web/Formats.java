package org.biolattice.web;

import io.quarkus.qute.TemplateExtension;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.biolattice.report.wording.Wording;
import org.biolattice.volume.Decimals;

/** How the templates write values. */
@TemplateExtension
final class Formats {
    private Formats() {}

    static String fixed(Number number, int places) {
        return Decimals.fixed(number.doubleValue(), places);
    }

    static String asScore(Number probability) {
        return Wording.probability(probability.doubleValue());
    }

    static String asSentence(String text) {
        return Wording.sentence(text);
    }

    /** A DICOM date with hyphens. */
    static String asDate(String date) {
        return date.replaceFirst("^(\\d{4})(\\d\\d)(\\d\\d)$", "$1-$2-$3");
    }

    /** In the node's own time zone. */
    static String asTime(Instant instant) {
        return DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm", Locale.ROOT)
                .format(instant.atZone(ZoneId.systemDefault()));
    }

    static String asName(String personName) {
        return personName.replace('^', ' ').strip();
    }

    static String joined(List<?> values) {
        return values.stream().map(String::valueOf).collect(Collectors.joining(", "));
    }

    static String asOptions(Map<String, String> options) {
        return options.entrySet().stream()
                .map(option -> option.getKey() + ": " + option.getValue())
                .collect(Collectors.joining(" · "));
    }
}
