package org.biolattice.cohort;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.biolattice.text.Causes;

/**
 * Which values of a table's column make which class, written as {@code name=values;name=values}. A {@code *} stands for
 * every other value, and the name {@code skip} leaves patients out.
 */
public final class LabelRule {
    /** Asks for a class for each value. */
    public static final String EACH = "each";

    static final String DUKE_DEFAULT = "luminal-like=0;other subtype=1,2,3";
    private static final String DUKE_SUBTYPES = "luminal-like=0;ER/PR and HER2 positive=1;HER2=2;triple negative=3";
    private static final String SKIP = "skip";
    private static final String OTHERS = "*";
    private static final int MOST_CLASSES = 20;
    private static final Pattern NUMBER = Pattern.compile("'?([-+]?\\d{1,9}(?:[.,]\\d{0,20})?(?:e[-+]?0*\\d)?)");

    private static final Pattern NEGATIVE = Pattern.compile(
            ".*[-\u2212]|(non?|not|without)\\b.*|non\\p{L}+|.*\\b(neg|negative|normal|healthy|benign|controls?|false|absent|low|other|n)");
    private static final Pattern POSITIVE = Pattern.compile(
            ".*\\+|.*\\b(pos|positive|cancer|carcinoma|malignant|tumou?r|lesion|abnormal|cases?|yes|true|present|high|pcr|y)");

    private final String text;
    private final List<String> classNames = new ArrayList<>();
    private final Map<String, String> namesByValue = new HashMap<>();

    private LabelRule(String text) {
        this.text = text;
    }

    /** Also takes {@code subtypes}, for the four of the Duke collection. */
    public static LabelRule parse(String text) {
        var rule = new LabelRule(text.strip().equalsIgnoreCase("subtypes") ? DUKE_SUBTYPES : Causes.oneLine(text));
        for (String part : rule.text.replaceFirst(";$", "").split(";", -1)) {
            String[] sides = part.split("=", -1);
            if (sides.length != 2 || sides[0].isBlank() || sides[1].isBlank()) {
                throw new IllegalArgumentException(
                        "a label rule is each, subtypes, or classes such as 'low=0,1;high=*', but it has \"" + part
                                + "\"");
            }
            Arrays.stream(sides[1].split(",", -1)).forEach(value -> rule.add(sides[0].strip(), canonical(value)));
        }
        return rule.checked();
    }

    /** A class for each value, named as the table first spells it: numbers in rising order, then words, with any that deny first. */
    static LabelRule each(Collection<String> cells) {
        var rule = new LabelRule(EACH);
        Map<String, String> spellings = new HashMap<>();
        cells.forEach(cell -> spellings.putIfAbsent(canonical(cell), isNumber(cell) ? canonical(cell) : cell));
        spellings.keySet().stream()
                .sorted(Comparator.<String>comparingDouble(
                                value -> isNumber(value) ? Double.parseDouble(value) : Double.MAX_VALUE)
                        .thenComparing(value -> !NEGATIVE.matcher(value).matches())
                        .thenComparing(value -> POSITIVE.matcher(value).matches())
                        .thenComparing(Comparator.naturalOrder()))
                .forEach(value -> rule.add(value.equals(SKIP) ? SKIP : requireNonNull(spellings.get(value)), value));
        return rule.checked();
    }

    /** A model's classes, by their names or by their places from 0, whichever of them a table holds. */
    static LabelRule named(List<String> classNames) {
        var rule = new LabelRule(EACH);
        rule.classNames.addAll(classNames);
        classNames.forEach(name -> rule.namesByValue.put(canonical(name), name));
        if (rule.namesByValue.keySet().stream().noneMatch(NUMBER.asMatchPredicate())) {
            IntStream.range(0, classNames.size())
                    .forEach(place -> rule.namesByValue.put(String.valueOf(place), classNames.get(place)));
        }
        return rule;
    }

    /** Whether the rule lists this very value, which is then a label however much it looks like a blank. */
    boolean lists(String cell) {
        return namesByValue.containsKey(canonical(cell));
    }

    static boolean isNumber(String cell) {
        return NUMBER.matcher(canonical(cell)).matches();
    }

    public String text() {
        return text;
    }

    public List<String> classNames() {
        return List.copyOf(classNames);
    }

    /** The index of the cell's class, or -1 if it is to be skipped; empty if the rule does not know the value. */
    OptionalInt classOf(String cell) {
        String name = namesByValue.getOrDefault(canonical(cell), namesByValue.get(OTHERS));
        return name == null ? OptionalInt.empty() : OptionalInt.of(classNames.indexOf(name));
    }

    /** In lower case, and with 1.0, 1,00 and 1E+00 as 1. */
    static String canonical(String value) {
        String lower = Normalizer.normalize(value, Normalizer.Form.NFKC)
                .strip()
                .replaceFirst("(?<=\\p{L})\\.$", "")
                .toLowerCase(Locale.ROOT);
        Matcher number = NUMBER.matcher(lower);
        return number.matches()
                ? new BigDecimal(number.group(1).replace(',', '.'))
                        .stripTrailingZeros()
                        .toPlainString()
                : lower;
    }

    private void add(String name, String value) {
        if (namesByValue.put(value, name) != null) {
            throw new IllegalArgumentException("the label rule names the value " + value + " twice");
        }
        if (!name.equals(SKIP) && !classNames.contains(name)) {
            classNames.add(name);
        }
    }

    private LabelRule checked() {
        if (classNames.size() < 2 || classNames.size() > MOST_CLASSES) {
            throw new IllegalArgumentException(
                    "2 to " + MOST_CLASSES + " classes are needed, but the labels make " + classNames.size());
        }
        return this;
    }
}
