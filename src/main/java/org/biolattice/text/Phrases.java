package org.biolattice.text;

import java.util.Collection;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Lists as text. */
public final class Phrases {
    private Phrases() {}

    public static <T> String joined(Collection<T> items, String separator, Function<T, Object> words) {
        return items.stream().map(words).map(String::valueOf).collect(Collectors.joining(separator));
    }
}
