package org.biolattice.cli.terminal;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.biolattice.cube.Normalisation;
import org.biolattice.dicom.net.CallerRule;
import org.biolattice.dicom.net.Peer;
import org.biolattice.text.Causes;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.series.FrameKey;
import picocli.CommandLine;

/** Reads option values, with messages that say what was expected. */
public final class Converters {
    private static final Pattern DURATION = Pattern.compile("(\\d{1,7}(?:\\.\\d+)?) ?(ms|s|m|min|h|d|)");
    private static final Pattern SIZE = Pattern.compile("(\\d{1,15}(?:\\.\\d+)?) ?([kmgt]?)(i?)b");

    /** A size needs its unit, since a bare 500 that was meant as gigabytes would empty the archive. */
    public static final class Bytes implements CommandLine.ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            Matcher parts = SIZE.matcher(text.strip()
                    .toLowerCase(Locale.ROOT)
                    .replaceFirst("^0$", "0b")
                    .replaceFirst("(?<=[kmgti])$", "b"));
            if (!parts.matches()) {
                throw new CommandLine.TypeConversionException("expected a size such as 500MB or 2TiB");
            }
            return Math.round(Double.parseDouble(parts.group(1))
                    * Math.pow(
                            parts.group(3).isEmpty() ? 1000 : 1024,
                            parts.group(2).isEmpty() ? 0 : "kmgt".indexOf(parts.group(2)) + 1));
        }
    }

    /** For where a bare 30, taken as seconds, would do the same. */
    public static final class TimeWithUnit implements CommandLine.ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            if (!text.strip().toLowerCase(Locale.ROOT).matches("[\\d.]+ ?(s|min|h|d)")
                    || !DURATION.matcher(text.strip().toLowerCase(Locale.ROOT)).matches()) {
                throw new CommandLine.TypeConversionException("expected a time in d, h, min or s, such as 30d");
            }
            return duration(text.strip());
        }
    }

    private Converters() {}

    public static void register(CommandLine commandLine) {
        commandLine
                .registerConverter(Duration.class, explained(Converters::duration))
                .registerConverter(Peer.class, explained(Peer::parse))
                .registerConverter(CallerRule.class, explained(CallerRule::parse))
                .registerConverter(PatientBox.class, explained(Converters::box))
                .registerConverter(Normalisation.class, explained(text -> switch (text.toLowerCase(Locale.ROOT)) {
                    case "global" -> Normalisation.GLOBAL;
                    case "per-channel" -> Normalisation.PER_CHANNEL;
                    default -> throw new IllegalArgumentException("expected per-channel or global");
                }))
                .registerConverter(
                        Pattern.class,
                        explained(text -> Pattern.compile(text, Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE)))
                .registerConverter(
                        FrameKey.class,
                        explained(text -> Arrays.stream(FrameKey.values())
                                .filter(key ->
                                        key.label().replace("-", "").equalsIgnoreCase(text.replaceAll("[-_ ]", "")))
                                .findFirst()
                                .orElseThrow(() -> new IllegalArgumentException("expected one of "
                                        + Arrays.stream(FrameKey.values())
                                                .map(FrameKey::label)
                                                .toList()))));
    }

    private static <T> CommandLine.ITypeConverter<T> explained(Function<String, T> parser) {
        return text -> {
            try {
                return parser.apply(text.strip());
            } catch (IllegalArgumentException e) {
                throw new CommandLine.TypeConversionException(Causes.describe(e));
            }
        };
    }

    private static Duration duration(String text) {
        Matcher parts = DURATION.matcher(text.toLowerCase(Locale.ROOT));
        if (!parts.matches()) {
            throw new IllegalArgumentException("expected a duration such as 500ms, 30s or 2m");
        }
        double unitMillis =
                switch (parts.group(2)) {
                    case "ms" -> 1;
                    case "m", "min" -> 60_000;
                    case "h" -> 3_600_000;
                    case "d" -> 86_400_000;
                    default -> 1000;
                };
        return Duration.ofMillis(Math.round(Double.parseDouble(parts.group(1)) * unitMillis));
    }

    /** Two opposite corners, in either order. */
    private static PatientBox box(String text) {
        String[] words = text.split("\\s*,\\s*", -1);
        if (words.length != 6
                || !Arrays.stream(words)
                        .allMatch(word -> word.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d{1,2})?"))) {
            throw new IllegalArgumentException("expected six numbers, X0,Y0,Z0,X1,Y1,Z1");
        }
        double[] numbers = Arrays.stream(words).mapToDouble(Double::parseDouble).toArray();
        return PatientBox.around(List.of(Vector3.of(numbers, 0), Vector3.of(numbers, 3)));
    }
}
