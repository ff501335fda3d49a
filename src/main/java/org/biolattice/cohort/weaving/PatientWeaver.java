package org.biolattice.cohort.weaving;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.StudyImages;
import org.biolattice.analysis.StudyWeaver;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.MaskFile;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.lesions.Segmenters;
import org.biolattice.analysis.measures.KineticRules;
import org.biolattice.analysis.phases.Acquisition;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.phases.SiteRules;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Halt;
import org.biolattice.cohort.BoxTable;
import org.biolattice.cohort.CubeFolder;
import org.biolattice.cohort.Manifest;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.cohort.reading.MaskFolder;
import org.biolattice.cube.Recipe;
import org.biolattice.dicom.Tag;
import org.biolattice.files.WholeFile;
import org.biolattice.phantom.PhantomStudy;
import org.biolattice.result.Provenance;
import org.biolattice.text.Causes;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Vector3;
import org.jspecify.annotations.Nullable;

/** Weaves one patient's cube, and says what became of the patient. */
record PatientWeaver(
        Recipe recipe,
        SiteRules rules,
        Segmenters segmenters,
        @Nullable BoxTable boxes,
        @Nullable MaskFolder masks,
        Path out) {

    /** A fault in the patient's files is a skipped entry. Only a failure to write the cube is thrown. */
    Manifest.Entry weave(String id, Cohort cohort, Manifest.@Nullable Entry earlier, List<Check> knownFaults)
            throws IOException {
        List<GivenRegion.Boxed> own = boxes == null ? List.of() : boxes.boxesOf(id);
        if (boxes != null
                && own.isEmpty()
                && earlier != null
                && earlier.cube() != null
                && Files.exists(out.resolve(CubeFolder.fileName(id)))) {
            // A table may hold only the boxes that were corrected.
            return earlier;
        }
        if (id.isEmpty() || (boxes != null && own.isEmpty())) {
            return skipped(
                    id,
                    id.isEmpty() ? "these files have no patient ID" : "the table has no box for this patient",
                    List.of());
        }
        List<Check> checks = new ArrayList<>(knownFaults);
        GivenRegion box;
        StudyWeaver.Woven woven;
        String input;
        try {
            var settings = new AnalysisSettings(rules, true, KineticRules.DEFAULT, List.of());
            Provenance images = Provenance.of(settings.withSegmenters(segmenters), "")
                    .withInput("images", cohort.stateOf(id))
                    .withInput("boxes", own);
            if (earlier != null
                    && earlier.input()
                            .equals(withMask(images, id, Objects.requireNonNullElse(earlier.studyInstanceUid(), "")))
                    && Files.exists(out.resolve(CubeFolder.fileName(id)))) {
                return earlier;
            }
            try (Cohort.OpenStudy study = cohort.open(id, rules, boxes).addingTo(checks)) {
                if (study.boxes().size() > 1) {
                    checks.add(Check.warning(
                                    CheckKind.SEVERAL_BOXES,
                                    "the table has " + study.boxes().size() + " boxes for this patient")
                            .fixedBy("the first was taken"));
                }
                input = withMask(images, id, uidOf(study));
                box = masks != null
                        ? firstLabel(masks, id, study, checks)
                        : study.boxes().isEmpty() ? null : study.boxes().get(0);
                woven = new StudyWeaver(recipe, rules, segmenters)
                        .weave(study.images(), box)
                        .addingTo(checks);
            }
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            checks.addAll(Halt.checksOf(e));
            return skipped(id, Causes.trace(e), checks);
        }
        WholeFile.write(out.resolve(CubeFolder.fileName(id)), woven.cube()::write);
        Acquisition post = woven.post().acquisition();
        return new Manifest.Entry(
                id,
                Manifest.Entry.WOVEN,
                null,
                CubeFolder.fileName(id),
                post == null ? null : post.header().text(Tag.STUDY_INSTANCE_UID),
                post == null ? List.of() : List.of(series("pre", woven.pre()), series("post", woven.post())),
                new Manifest.Box(
                        woven.source().label(),
                        woven.source() == Outline.Source.SEGMENTER ? String.join("; ", segmenters.described()) : null,
                        rounded(woven.box().min()),
                        rounded(woven.box().max()),
                        box instanceof GivenRegion.TableBox voxels ? voxels : null),
                Manifest.Weaving.of(recipe),
                List.copyOf(checks),
                post != null && PhantomStudy.isSynthetic(post.header()),
                input);
    }

    /** A mask may be named for the study, which is known only once that has been opened. */
    private String withMask(Provenance others, String id, String studyUid) throws IOException {
        if (masks == null) {
            return others.digest();
        }
        Optional<Path> mask = masks.fileFor(id, studyUid, false);
        return others.withInput("mask", Cohort.stateOf(mask.stream().toList())).digest();
    }

    private static String uidOf(Cohort.OpenStudy study) {
        return study.images() instanceof StudyImages.Dicom dicom
                ? dicom.files().get(0).studyInstanceUid()
                : "";
    }

    private static GivenRegion firstLabel(MaskFolder masks, String id, Cohort.OpenStudy study, List<Check> checks)
            throws IOException {
        boolean hasOtherVisits = checks.stream().anyMatch(check -> check.kind() == CheckKind.SEVERAL_STUDIES);
        List<GivenRegion> labels = MaskFile.regions(
                        masks.fileFor(id, uidOf(study), hasOtherVisits)
                                .orElseThrow(() -> new IOException("there is no mask for this patient")),
                        masks.label())
                .addingTo(checks);
        if (labels.size() > 1) {
            checks.add(Check.warning(CheckKind.SEVERAL_LABELS, "the mask has " + labels.size() + " labels")
                    .fixedBy("the lowest was taken"));
        }
        return labels.get(0);
    }

    Manifest.Entry skipped(String id, String reason, List<Check> checks) {
        var weaving = Manifest.Weaving.of(recipe);
        return new Manifest.Entry(
                id,
                Manifest.Entry.SKIPPED,
                reason,
                null,
                null,
                List.of(),
                null,
                weaving,
                List.copyOf(checks),
                false,
                "");
    }

    private static Manifest.UsedSeries series(String role, Phase phase) {
        Acquisition acquisition = requireNonNull(phase.acquisition());
        return new Manifest.UsedSeries(
                role,
                acquisition.seriesNumber(),
                acquisition.seriesInstanceUid(),
                acquisition.header().text(Tag.SERIES_DESCRIPTION));
    }

    private static double[] rounded(Vector3 corner) {
        return Arrays.stream(corner.toArray()).map(mm -> Decimals.round(mm, 3)).toArray();
    }
}
