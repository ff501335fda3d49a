package org.biolattice.dicom;

import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** An immutable set of attributes. Getters are lenient: a missing or malformed value reads as empty. */
public final class DataSet {
    public static final DataSet EMPTY = builder().build();

    private final int[] tags;
    private final List<Element> elements;
    private final CharacterSet characterSet;

    /** Geometry is asked for again and again, and parsing its text is slow. Threads may race here to no harm. */
    private @Nullable Parsed @Nullable [] parsed;

    private record Parsed(double[] numbers) {}

    private DataSet(Collection<Element> sorted, CharacterSet characterSet) {
        this.elements = List.copyOf(sorted);
        this.tags = new int[elements.size()];
        // Flipping the sign bit makes signed order agree with tag order.
        Arrays.setAll(tags, i -> elements.get(i).tag() ^ Integer.MIN_VALUE);
        this.characterSet = characterSet;
    }

    public static Builder builder() {
        return new Builder(CharacterSet.DEFAULT);
    }

    /** A builder whose text is UTF-8, and says so. */
    public static Builder unicodeBuilder() {
        return builder().text(Tag.SPECIFIC_CHARACTER_SET, CharacterSet.UNICODE_TERM);
    }

    /** A builder for an item, whose text follows the character set of the data set around it. */
    public static Builder builder(CharacterSet inherited) {
        return new Builder(inherited);
    }

    public Builder toBuilder() {
        var builder = new Builder(characterSet);
        elements.forEach(builder::add);
        return builder;
    }

    /** In tag order. */
    public List<Element> elements() {
        return elements;
    }

    public CharacterSet characterSet() {
        return characterSet;
    }

    public @Nullable Element element(int tag) {
        int index = Arrays.binarySearch(tags, tag ^ Integer.MIN_VALUE);
        return index < 0 ? null : elements.get(index);
    }

    public boolean contains(int tag) {
        return element(tag) != null;
    }

    /** All values, unpadded and joined by backslashes. */
    public String text(int tag) {
        List<String> values = texts(tag);
        return values.size() == 1 ? values.get(0) : String.join("\\", values);
    }

    public List<String> texts(int tag) {
        if (!(element(tag) instanceof Element.Value value) || value.bytes().length == 0) {
            return List.of();
        }
        if (value.vr().wordBytes() > 1) {
            return Arrays.stream(numbers(tag))
                    .mapToObj(n -> n == Math.rint(n) ? Long.toString((long) n) : Double.toString(n))
                    .toList();
        }
        String text = characterSet.decode(value.bytes()).replace('\0', ' ');
        if (text.isBlank()) {
            return List.of();
        }
        return value.vr().isSingleText()
                ? List.of(text.stripTrailing())
                : text.indexOf('\\') < 0
                        ? List.of(text.strip())
                        : Arrays.stream(text.split("\\\\", -1))
                                .map(String::strip)
                                .toList();
    }

    public double[] numbers(int tag) {
        return parsed(tag).clone();
    }

    private double[] parsed(int tag) {
        int index = Arrays.binarySearch(tags, tag ^ Integer.MIN_VALUE);
        if (index < 0 || !(elements.get(index) instanceof Element.Value value)) {
            return new double[0];
        }
        @Nullable Parsed[] known = parsed == null ? new Parsed[tags.length] : parsed;
        parsed = known;
        Parsed own = known[index] == null
                ? new Parsed(value.vr().wordBytes() == 1 ? Numbers.ofText(texts(tag)) : Numbers.ofBinary(value))
                : known[index];
        known[index] = own;
        return own.numbers();
    }

    public double number(int tag, double fallback) {
        double[] numbers = parsed(tag);
        return numbers.length == 0 ? fallback : numbers[0];
    }

    public int integer(int tag, int fallback) {
        return (int) number(tag, fallback);
    }

    public List<DataSet> items(int tag) {
        return element(tag) instanceof Element.Sequence sequence ? sequence.items() : List.of();
    }

    /** The first item of a sequence, or an empty data set. */
    public DataSet item(int tag) {
        List<DataSet> items = items(tag);
        return items.isEmpty() ? EMPTY : items.get(0);
    }

    /** Collects attributes in any order; VRs come from the dictionary. */
    public static final class Builder {
        private static final int DECIMAL_STRING_LENGTH = 16;

        /** In tag order, which is nearly always also the order in which they come. */
        private final List<Element> elements = new ArrayList<>();

        /** Those that came out of order, and win over any in the list. */
        private final Map<Integer, Element> latecomers = new TreeMap<>(Integer::compareUnsigned);

        private CharacterSet characterSet;

        private Builder(CharacterSet characterSet) {
            this.characterSet = characterSet;
        }

        public CharacterSet characterSet() {
            return characterSet;
        }

        /** Specific Character Set governs the text added after it. */
        public Builder add(Element element) {
            if (latecomers.isEmpty()
                    && (elements.isEmpty()
                            || Integer.compareUnsigned(
                                            elements.get(elements.size() - 1).tag(), element.tag())
                                    < 0)) {
                elements.add(element);
            } else {
                latecomers.put(element.tag(), element);
            }
            if (element.tag() == Tag.SPECIFIC_CHARACTER_SET) {
                characterSet =
                        CharacterSet.of(new DataSet(List.of(element), CharacterSet.DEFAULT).texts(element.tag()));
            }
            return this;
        }

        public Builder text(int tag, String... values) {
            return bytes(tag, DataDictionary.vr(tag), characterSet.encode(String.join("\\", values)));
        }

        /** Present with no value, as type 2 attributes may be. */
        public Builder empty(int... tags) {
            for (int tag : tags) {
                add(
                        DataDictionary.vr(tag) == Vr.SQ
                                ? new Element.Sequence(tag, List.of())
                                : new Element.Value(tag, DataDictionary.vr(tag), new byte[0]));
            }
            return this;
        }

        public Builder numbers(int tag, double... values) {
            Vr vr = DataDictionary.vr(tag);
            if (vr.isText()) {
                return text(
                        tag,
                        Arrays.stream(values).mapToObj(Builder::decimalString).toArray(String[]::new));
            }
            ByteBuffer buffer =
                    ByteBuffer.allocate(values.length * vr.wordBytes()).order(ByteOrder.LITTLE_ENDIAN);
            for (double value : values) {
                switch (vr) {
                    case US, SS -> buffer.putShort((short) (int) value);
                    case UL, SL -> buffer.putInt((int) (long) value);
                    case FL -> buffer.putFloat((float) value);
                    case FD -> buffer.putDouble(value);
                    default -> throw new IllegalArgumentException(Tag.describe(tag) + " holds no numbers");
                }
            }
            return bytes(tag, vr, buffer.array());
        }

        /** An attribute of VR AT, whose value is another tag. */
        public Builder pointer(int tag, int target) {
            var value = ByteBuffer.allocate(4).order(ByteOrder.LITTLE_ENDIAN);
            return bytes(
                    tag, Vr.AT, value.putInt(Integer.rotateLeft(target, 16)).array());
        }

        public Builder bytes(int tag, Vr vr, byte[] bytes) {
            return add(new Element.Value(tag, vr, bytes));
        }

        public Builder items(int tag, List<DataSet> items) {
            return add(new Element.Sequence(tag, items));
        }

        public Builder item(int tag, Builder item) {
            return items(tag, List.of(item.build()));
        }

        /** Copies those of the attributes that the source has, byte for byte. */
        public Builder copy(DataSet source, int... tags) {
            for (int tag : tags) {
                Element element = source.element(tag);
                if (element != null) {
                    add(element);
                }
            }
            return this;
        }

        /** Copies an attribute from a source of any character set. Bulk data, which is not in memory, is left out. */
        public Builder copyRecoded(DataSet source, int tag) {
            Element element = source.element(tag);
            if (element instanceof Element.Sequence sequence) {
                return items(
                        tag,
                        sequence.items().stream()
                                .map(item -> {
                                    var copy = new Builder(characterSet);
                                    item.elements().forEach(inner -> copy.copyRecoded(item, inner.tag()));
                                    return copy.build();
                                })
                                .toList());
            }
            if (element instanceof Element.Value value && tag != Tag.SPECIFIC_CHARACTER_SET) {
                bytes(tag, value.vr(), value.vr().isText() ? characterSet.encode(source.text(tag)) : value.bytes());
            }
            return this;
        }

        public Builder remove(int... tags) {
            for (int tag : tags) {
                elements.removeIf(element -> element.tag() == tag);
                latecomers.remove(tag);
            }
            return this;
        }

        public DataSet build() {
            if (latecomers.isEmpty()) {
                return new DataSet(elements, characterSet);
            }
            elements.forEach(element -> latecomers.putIfAbsent(element.tag(), element));
            elements.clear();
            return new DataSet(latecomers.values(), characterSet);
        }

        private static String decimalString(double value) {
            for (int digits = 15; ; digits--) {
                BigDecimal rounded =
                        BigDecimal.valueOf(value).round(new MathContext(digits)).stripTrailingZeros();
                for (String text : List.of(rounded.toPlainString(), rounded.unscaledValue() + "E" + -rounded.scale())) {
                    if (text.length() <= DECIMAL_STRING_LENGTH) {
                        return text;
                    }
                }
            }
        }
    }
}
