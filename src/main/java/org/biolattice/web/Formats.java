package org.biolattice.web;

import io.quarkus.qute.TemplateExtension;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.biolattice.report.wording.Wording;
import org.biolattice.text.Decimals;
import org.biolattice.text.Phrases;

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

    static String asDate(String date) {
        return Wording.date(date);
    }

    /** In the node's own time zone. */
    static String asTime(Instant instant) {
        return DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm", Locale.ROOT)
                .format(instant.atZone(ZoneId.systemDefault()));
    }

    static String asName(String personName) {
        return Wording.personName(personName);
    }

    static String joined(List<?> values) {
        return values.stream().map(String::valueOf).collect(Collectors.joining(", "));
    }

    /** Names with spaces between them, as a list. */
    static String asList(String names) {
        return names.replace(" ", ", ");
    }

    static String asStudies(Number count) {
        return count + (count.longValue() == 1 ? " study" : " studies");
    }

    static String asVolume(Number volumeMl) {
        return Wording.millilitres(volumeMl.doubleValue());
    }

    /** A command's complaint, with its flags named as the page's fields are. */
    static String withoutFlags(String message) {
        return Pattern.compile("(?:option )?'?(?<![\\w-])--([a-z][a-z-]*)(?:=[A-Z]+)?'?")
                .matcher(message)
                .replaceAll(flag ->
                        '"' + ResearchFields.BUNDLED.field(flag.group(1)).label() + '"');
    }

    static String asOptions(Map<String, String> options) {
        return Phrases.joined(
                options.entrySet(),
                " · ",
                option -> ResearchFields.BUNDLED.field(option.getKey()).label() + ": " + option.getValue());
    }

    /** Of the files that results and runs have. */
    static String mediaTypeOf(String name) {
        return switch (name.substring(name.lastIndexOf('.') + 1)) {
            case "json" -> "application/json";
            case "png" -> "image/png";
            case "dcm" -> "application/dicom";
            case "csv" -> "text/csv;charset=utf-8";
            case "html" -> "text/html;charset=utf-8";
            default -> "application/octet-stream";
        };
    }

    static String asBrief(double number) {
        return Decimals.exact(number);
    }
}
