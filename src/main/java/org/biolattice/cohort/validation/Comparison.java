package org.biolattice.cohort.validation;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.Finding;
import org.biolattice.analysis.lesions.LesionSearch;
import org.biolattice.analysis.lesions.SearchedRun;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.report.pictures.Picture;
import org.biolattice.report.pictures.ValidationPicture;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Mask;
import org.jspecify.annotations.Nullable;

/** One patient's findings beside her truth. */
final class Comparison {
    private final LesionSearch search;
    private final KnownLesions known;
    private final SearchedRun searched;
    private final Mask truth;

    /** Of two runs, the one that shows more of the truth is measured on. */
    Comparison(LesionSearch search, KnownLesions known) throws Refusal {
        this.search = search;
        this.known = known;
        searched = Collections.max(
                search.runs(),
                Comparator.comparingInt(each -> known.onto(each.run().grid()).count()));
        truth = known.onto(searched.run().grid());
        if (known.any() && truth.isEmpty()) {
            throw new Refusal(
                    CheckKind.BOX_OUTSIDE_SCAN,
                    "the truth lies outside the scan; positions are patient (LPS) millimetres");
        }
    }

    Case toCase(String id, List<Check> checks, String picture, String input) {
        List<Case.Finding> findings = new ArrayList<>();
        for (Finding lesion : search.lesions()) {
            Mask mask = lesion.outline().mask();
            String kind = lesion.outline().kind().label();
            double[] centroid =
                    mask.centroid().rounded(2).stream().mapToDouble(mm -> mm).toArray();
            double volumeMl = Decimals.round(mask.volumeMl(), 4);
            findings.add(new Case.Finding(findings.size() + 1, kind, volumeMl, centroid, known.holds(mask)));
        }
        boolean outlined = known.any() && known instanceof KnownLesions.Outlines;
        Optional<Overlap> overlap = search.lesions().stream()
                .findFirst()
                .filter(first -> outlined)
                .map(first -> first.outline().mask().onto(truth.grid()))
                .filter(first -> !first.isEmpty())
                .map(first -> Overlap.of(first, truth));
        Double volumeMl =
                known.volumeMl().map(volume -> Decimals.round(volume, 4)).orElse(null);
        Double dice = outlined ? Decimals.round(overlap.map(Overlap::dice).orElse(0.0), 4) : null;
        Double distanceMm = overlap.map(found -> Decimals.round(found.surfaceDistance95Mm(), 2))
                .orElse(null);
        return new Case(
                id,
                null,
                known.any(),
                findings,
                detections(),
                volumeMl,
                dice,
                distanceMm,
                List.copyOf(checks),
                picture,
                input);
    }

    private List<Case.Detection> detections() {
        BiFunction<@Nullable Double, Mask, Case.Detection> of = (confidence, mask) ->
                new Case.Detection(Decimals.round(Objects.requireNonNullElse(confidence, 1.0), 4), known.holds(mask));
        return Stream.concat(
                        search.lesions().stream()
                                .map(each -> of.apply(
                                        each.confidence(), each.outline().mask())),
                        search.candidates().stream().map(each -> of.apply(each.confidence(), each.mask())))
                .toList();
    }

    Picture draw(Case outcome) throws IOException {
        return ValidationPicture.draw(
                outcome.patientId() + ": " + outcome.verdict().words(),
                outcome.describe(),
                searched,
                truth,
                search.lesions().stream().map(lesion -> lesion.outline().mask()).toList());
    }
}
