package org.biolattice.cohort.validation;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.lesions.LesionSearch;
import org.biolattice.checks.Check;
import org.biolattice.checks.Halt;
import org.biolattice.cohort.CubeFolder;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.files.JsonFiles;
import org.biolattice.files.WholeFile;
import org.biolattice.model.segmenter.Segmenter;
import org.biolattice.result.Provenance;
import org.biolattice.text.Causes;

/** Runs the finder on one patient, and compares. Each result is kept in a file of its own, so a stopped run resumes. */
record PatientValidator(Cohort cohort, Truth truth, AnalysisSettings settings, Path out) {
    private static final String FOLDER = "cases";

    record Result(Case outcome, boolean kept) {}

    /** A fault in the patient's files is a result, which the next run tries again. Only a failure to write is thrown. */
    Result validate(String id, String truthId) throws IOException {
        String name = FOLDER + "/" + CubeFolder.safeName(id);
        Path record = out.resolve(name + ".json");
        List<Check> checks = new ArrayList<>();
        var picture = new ByteArrayOutputStream();
        Case outcome;
        try {
            String input = Provenance.of(settings, "")
                    .withInput("images", cohort.stateOf(id))
                    .withInput("truth", truth.identity(truthId))
                    .digest();
            Optional<Case> earlier =
                    earlier(record).filter(known -> known.input().equals(input));
            if (earlier.isPresent() && Files.exists(out.resolve(name + ".jpg"))) {
                return new Result(earlier.get(), true);
            }
            try (Cohort.OpenStudy study =
                    cohort.open(id, settings.siteRules(), truth.table()).addingTo(checks)) {
                LesionSearch search = LesionSearch.in(
                                study.images().align(settings).addingTo(checks),
                                settings.lesionSources(),
                                Segmenter.Progress.NONE)
                        .addingTo(checks);
                var comparison = new Comparison(
                        search,
                        truth.of(truthId, study.boxes(), search.runs().get(0).run()));
                outcome = comparison.toCase(id, checks, name + ".jpg", input);
                comparison.draw(outcome).writeJpeg(picture);
            }
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            checks.addAll(Halt.checksOf(e));
            return new Result(notAnalysed(id, truthId, Causes.trace(e), checks), false);
        }
        Files.createDirectories(out.resolve(FOLDER));
        WholeFile.write(out.resolve(name + ".jpg"), picture::writeTo);
        JsonFiles.write(record, outcome);
        return new Result(outcome, false);
    }

    /** It counts against every figure that it could have counted for. */
    Case notAnalysed(String id, String truthId, String reason, List<Check> checks) {
        Optional<KnownLesions> known = truth.withoutImages(truthId);
        boolean hasLesion = known.map(KnownLesions::any).orElse(true);
        Double volumeMl = known.flatMap(KnownLesions::volumeMl).orElse(null);
        Double dice = hasLesion && truth instanceof MaskTruth ? 0.0 : null;
        return new Case(
                id, reason, hasLesion, List.of(), List.of(), volumeMl, dice, null, List.copyOf(checks), null, "");
    }

    private static Optional<Case> earlier(Path record) {
        try {
            return Optional.of(JsonFiles.read(record, Case.class, "a validated case"));
        } catch (IOException absentOrDamaged) {
            return Optional.empty();
        }
    }
}
