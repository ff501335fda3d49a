package org.biolattice.workflow.state;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The last word of each reader of one study, the earliest first. Readers who give no name count as one. */
public record Reviews(List<Review> all) {
    static final Reviews NONE = new Reviews(List.of());

    /** Format versions 1 and 2 kept one review, whose time was 0 if there was none. */
    static Reviews ofSingle(@Nullable Review only) {
        return only == null || only.atMillis() == 0 ? NONE : new Reviews(List.of(only));
    }

    /** Of each reader, the later review wins. */
    Reviews mergedWith(Reviews others) {
        Map<String, Review> latest = new HashMap<>();
        Comparator<Review> byTime = Comparator.comparingLong(Review::atMillis);
        Stream.concat(all.stream(), others.all.stream())
                .forEach(review -> latest.merge(review.by(), review, BinaryOperator.maxBy(byTime)));
        return new Reviews(latest.values().stream()
                .sorted(byTime.thenComparing(Review::by))
                .toList());
    }

    /** The new review becomes the latest, even if clocks differ. */
    Reviews with(Review review) {
        long after = all.stream().mapToLong(Review::atMillis).max().orElse(0) + 1;
        return mergedWith(ofSingle(new Review(review.findings(), review.by(), Math.max(review.atMillis(), after))));
    }

    public List<Review> holdingFor(String findingsKey) {
        return all.stream().filter(review -> review.holdsFor(findingsKey)).toList();
    }

    /** Those that have not been taken back, whether or not they still hold. */
    public List<Review> given() {
        return all.stream().filter(review -> !review.findings().isEmpty()).toList();
    }
}
