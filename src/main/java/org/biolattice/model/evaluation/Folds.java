package org.biolattice.model.evaluation;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Parts of a list of patients for cross-validation, as places in it. */
public final class Folds {

    private Folds() {}

    /** Each has the classes in the same proportions. */
    public static List<List<Integer>> of(List<? extends Comparable<?>> classes, int count, long seed) {
        List<Integer> dealt =
                IntStream.range(0, classes.size()).boxed().collect(Collectors.toCollection(ArrayList::new));
        Collections.shuffle(dealt, new Random(seed));
        dealt.sort(Comparator.comparing(i -> classes.get(i).toString()));
        return IntStream.range(0, count)
                .mapToObj(fold -> IntStream.range(0, dealt.size())
                        .filter(i -> i % count == fold)
                        .mapToObj(dealt::get)
                        .toList())
                .toList();
    }

    public static List<Integer> besides(List<Integer> held, int size) {
        return IntStream.range(0, size)
                .boxed()
                .filter(Predicate.not(Set.copyOf(held)::contains))
                .toList();
    }

    public static <T> List<T> pick(List<T> all, List<Integer> places) {
        return places.stream().map(all::get).toList();
    }
}
