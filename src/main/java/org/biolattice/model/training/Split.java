package org.biolattice.model.training;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Which patients a model learns from, is chosen on, and is judged on. Each part has the classes in the cohort's
 * proportions, and at least one patient of each.
 */
public record Split(List<Patient> training, List<Patient> validation, List<Patient> test) {

    /** Depends on the patients' IDs, their labels and the seed, and not on their order. */
    static Split of(List<Patient> patients, double testShare, double validationShare, int seed) {
        List<Patient> test = new ArrayList<>();
        byClass(patients, seed).forEach(group -> test.addAll(group.subList(0, count(testShare, group.size(), 2))));
        return around(test, patients, validationShare, seed);
    }

    /** Cross-validation among the patients outside the test part, which so stays untouched. */
    List<Split> folds(int count, double validationShare, int seed) {
        List<Patient> development =
                Stream.concat(training.stream(), validation.stream()).toList();
        List<Patient> dealt =
                byClass(development, seed).stream().flatMap(List::stream).toList();
        return IntStream.range(0, count)
                .mapToObj(fold -> around(
                        IntStream.range(0, dealt.size())
                                .filter(i -> i % count == fold)
                                .mapToObj(dealt::get)
                                .toList(),
                        development,
                        validationShare,
                        seed))
                .toList();
    }

    static Split around(List<Patient> test, List<Patient> all, double validationShare, int seed) {
        List<Patient> training = new ArrayList<>();
        List<Patient> validation = new ArrayList<>();
        for (List<Patient> group : byClass(
                all.stream().filter(Predicate.not(Set.copyOf(test)::contains)).toList(), seed)) {
            int held = count(validationShare, group.size(), 1);
            validation.addAll(group.subList(0, held));
            training.addAll(group.subList(held, group.size()));
        }
        return new Split(sorted(training), sorted(validation), sorted(test));
    }

    private static int count(double share, int size, int leftOver) {
        return Math.min(size - leftOver, Math.max(1, (int) Math.round(share * size)));
    }

    private static Collection<List<Patient>> byClass(List<Patient> patients, int seed) {
        List<Patient> shuffled = new ArrayList<>(sorted(patients));
        Collections.shuffle(shuffled, new Random(seed));
        return shuffled.stream()
                .collect(Collectors.groupingBy(Patient::label, TreeMap::new, Collectors.toList()))
                .values();
    }

    private static List<Patient> sorted(List<Patient> patients) {
        return patients.stream().sorted(Comparator.comparing(Patient::id)).toList();
    }
}
