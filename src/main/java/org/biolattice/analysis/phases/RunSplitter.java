package org.biolattice.analysis.phases;

import java.util.ArrayList;
import java.util.List;
import org.biolattice.volume.series.FrameKey;
import org.jspecify.annotations.Nullable;

/** Cuts comparable acquisitions, in time order, into runs, and trims from each what only resembles it. */
final class RunSplitter {
    /** Phases follow each other within minutes; only "pre" may be long before the rest. */
    private static final double LONGEST_PAUSE_SECONDS = 15 * 60;

    private RunSplitter() {}

    static List<DynamicRun> split(List<Acquisition> sorted) {
        List<DynamicRun> runs = new ArrayList<>();
        int start = 0;
        for (int i = 1; i <= sorted.size(); i++) {
            if (i == sorted.size() || beginsAnotherRun(sorted.subList(start, i), sorted.subList(i, sorted.size()))) {
                runs.add(trim(sorted.subList(start, i), start > 0 ? sorted.get(start - 1) : null));
                start = i;
            }
        }
        return runs.stream().filter(run -> run.phases().size() >= 2).toList();
    }

    private static boolean beginsAnotherRun(List<Acquisition> current, List<Acquisition> rest) {
        Acquisition next = rest.get(0);
        Acquisition last = current.get(current.size() - 1);
        if (next.indexInSeries() > 0 || current.size() < 2) {
            return false;
        }
        double highest = current.stream()
                .mapToDouble(acquisition -> acquisition.description().rank())
                .max()
                .orElseThrow();
        // GE's unlabelled "pre" shows itself by the first phase that follows it.
        double following = next.description().rank() == 0 && rest.size() > 1
                ? rest.get(1).description().rank()
                : next.description().rank();
        double pause = secondsBetween(last, next);
        // One run may be spread over several series, whose phases then follow each other at the usual pace.
        boolean keepsPace = pause > 0 && pause <= 2 * secondsBetween(current.get(current.size() - 2), last);
        return (next.description().saysPre() && highest > 0)
                || (following >= 1
                        && (next.description().rank() == 0 ? following <= highest : following == 1 && highest > 1))
                || (next.sharesItsSeries()
                        && last.sharesItsSeries()
                        && !next.description().saysPost()
                        && !keepsPace)
                || (pause > LONGEST_PAUSE_SECONDS
                        && current.size() > 2
                        && !last.description().saysPre());
    }

    /** NaN if either has no time. */
    private static double secondsBetween(Acquisition earlier, Acquisition later) {
        return FrameKey.ACQUISITION_TIME.secondsBetween(
                earlier.start(FrameKey.ACQUISITION_TIME), later.start(FrameKey.ACQUISITION_TIME));
    }

    /** The run is what most volumes are called; others join it only inside it, or with a sign that they belong. */
    private static DynamicRun trim(List<Acquisition> volumes, @Nullable Acquisition earlier) {
        List<Acquisition> core = List.of();
        for (Acquisition candidate : volumes) {
            List<Acquisition> alike = volumes.stream()
                    .filter(other -> other.description()
                                    .stem()
                                    .equals(candidate.description().stem())
                            && other.hasMatrixOf(candidate))
                    .toList();
            core = alike.size() >= core.size() ? alike : core;
        }
        int first = core.size() < 2 ? 0 : volumes.indexOf(core.get(0));
        int end = core.size() < 2 ? volumes.size() : volumes.indexOf(core.get(core.size() - 1)) + 1;
        while (end < volumes.size() && continues(volumes.get(end - 1), volumes.get(end))) {
            end++;
        }
        while (first > 0 && precedes(volumes.get(first - 1), volumes.get(first))) {
            first--;
        }
        // Of several attempts at "pre", the last is nearest to the injection.
        while (first + 2 < end
                && !volumes.get(end - 1).description().saysPre()
                && volumes.get(first + 1).description().saysPre()
                && volumes.get(first + 1).indexInSeries() == 0) {
            first++;
        }
        return new DynamicRun(volumes.subList(first, end), first > 0 ? volumes.get(first - 1) : earlier);
    }

    private static boolean continues(Acquisition last, Acquisition next) {
        boolean postFollowsPre =
                last.description().saysPre() && !next.description().saysPre();
        return postFollowsPre
                || (next.hasMatrixOf(last)
                        && next.description().rank()
                                >= Math.max(1, last.description().rank() + 1));
    }

    private static boolean precedes(Acquisition before, Acquisition first) {
        if (first.description().saysPre()) {
            return false;
        }
        boolean sameName =
                before.description().stem().equals(first.description().stem());
        boolean contrastBegins = first.namesContrastAgent() && !before.namesContrastAgent();
        return first.description().saysPost()
                || (sameName && before.description().saysPre())
                || (sameName
                        && !before.hasMatrixOf(first)
                        && !first.description().stem().isEmpty())
                || (before.hasMatrixOf(first) && (before.description().saysPre() || contrastBegins));
    }
}
