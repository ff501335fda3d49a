package org.biolattice.analysis;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.alignment.RunSelector;
import org.biolattice.analysis.lesions.Finding;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.LesionSearch;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.lesions.Segmenters;
import org.biolattice.analysis.measures.KineticRules;
import org.biolattice.analysis.measures.LesionSurvey;
import org.biolattice.analysis.phases.Acquisition;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.phases.RunStacker;
import org.biolattice.analysis.phases.SiteRules;
import org.biolattice.analysis.phases.StudyLayout;
import org.biolattice.checks.Check;
import org.biolattice.checks.Checked;
import org.biolattice.checks.Halt;
import org.biolattice.checks.Refusal;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Recipe;
import org.biolattice.dicom.DicomFile;
import org.biolattice.model.segmenter.Segmenter;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

/** Weaves a study's index lesion into the cube that an analysis would score, and does no more than that needs. */
public record StudyWeaver(Recipe recipe, SiteRules rules, Segmenters segmenters) {
    /** Nearer to 1 than any change of gain that an analysis corrects. */
    private static final double STEADY_RATIO = 1.05;

    private static final double LEAP = 1.75;
    private static final double LEAST_SHARE_LEAPING = 0.1;

    /** The block is the box on the post-contrast phase's grid, without its halo */
    public record Woven(MicroCube cube, Phase pre, Phase post, Outline.Source source, VoxelBox block) {
        public PatientBox box() {
            return post.volume().grid().crop(block).bounds();
        }
    }

    /** Without a box, the finder's first finding is taken. A failure says why the study gives no cube. */
    public Checked<Woven> weave(StudyImages study, @Nullable GivenRegion box) throws IOException {
        var settings = new AnalysisSettings(
                        rules,
                        box == null || recipe.motionCorrection(),
                        KineticRules.DEFAULT,
                        box == null ? List.of() : List.of(box))
                .withSegmenters(segmenters);
        if (study instanceof StudyImages.Dicom dicom
                && box instanceof GivenRegion.TableBox voxels
                && !recipe.motionCorrection()) {
            Optional<Checked<Woven>> plain = weaveIfPlain(dicom.files(), voxels);
            if (plain.isPresent()) {
                return plain.get();
            }
        }
        return Checked.gather(checks -> {
            List<RunAligner.Aligned> runs = study.align(settings).addingTo(checks);
            Finding lesion = box != null
                    ? Finding.place(box, 1, runs)
                    : indexLesion(LesionSearch.in(runs, settings.lesionSources(), Segmenter.Progress.NONE)
                            .addingTo(checks));
            new LesionSurvey(settings.kineticRules(), List.of())
                    .kinetics(lesion, List.of())
                    .addingTo(checks);
            List<Phase> phases = lesion.run().phases();
            Outline outline = lesion.outline();
            return new Woven(lesion.weave(recipe), phases.get(0), phases.get(1), outline.source(), outline.block());
        });
    }

    private Finding indexLesion(LesionSearch search) throws Halt {
        String searcher = segmenters.folders().isEmpty() ? "the finder" : "the segmenter";
        return search.lesions().stream()
                .findFirst()
                .orElseThrow(() -> new Halt(searcher + " found no enhancing lesion"));
    }

    /**
     * Reads only the box's slices of two phases. That is enough if they show that contrast arrived between the two and
     * that the gain stayed; any doubt is left to the whole run.
     */
    private Optional<Checked<Woven>> weaveIfPlain(List<DicomFile> study, GivenRegion.TableBox box) throws IOException {
        StudyLayout layout = StudyLayout.of(study, rules);
        List<Check> checks = new ArrayList<>(layout.checks());
        try {
            checks.addAll(new RunSelector(rules, false).checkHeaders(study, layout));
            List<Acquisition> run = layout.candidates().get(0).phases();
            List<Phase> phases = RunStacker.stack(run).addingTo(checks);
            VolumeSource pre = phases.get(0).volume();
            VolumeSource post = phases.get(1).volume();
            VoxelBox block = box.block(phases.get(1));
            if (run.get(0).saysPost() || !pre.grid().matches(post.grid())) {
                return Optional.empty();
            }
            int middle = (block.z0() + block.z1()) / 2;
            VoxelBox slice = post.grid().all().slices(middle, middle + 1);
            if (!showsContrastAlone(pre.read(slice), post.read(slice), block.slices(0, 1))) {
                return Optional.empty();
            }
            VoxelBox crop = recipe.crop(block, post.grid());
            MicroCube cube = MicroCube.weave(pre.read(crop), post.read(crop), recipe.size());
            var woven = new Woven(cube, phases.get(0), phases.get(1), Outline.Source.TABLE, block);
            return Optional.of(new Checked<>(woven, checks));
        } catch (Refusal refusal) {
            return Optional.empty();
        }
    }

    private static boolean showsContrastAlone(Volume pre, Volume post, VoxelBox box) {
        int[] voxels =
                IntStream.iterate(0, i -> i < pre.voxels().length, i -> i + 7).toArray();
        double level = Arrays.stream(voxels).mapToDouble(pre::at).average().orElseThrow();
        int[] tissue = Arrays.stream(voxels).filter(i -> pre.at(i) > level).toArray();
        Sample ratios = Sample.of(Arrays.stream(tissue).mapToDouble(i -> post.at(i) / pre.at(i)));
        double floor = Sample.of(Arrays.stream(tissue).mapToDouble(pre::at)).median();
        Volume before = pre.read(box);
        Volume after = post.read(box);
        long leaping = IntStream.range(0, before.voxels().length)
                .filter(i -> after.at(i) > LEAP * Math.max(floor, before.at(i)))
                .count();
        return level > 0
                && ratios.percentile(25) < STEADY_RATIO
                && ratios.median() > 1 / STEADY_RATIO
                && leaping >= LEAST_SHARE_LEAPING * before.voxels().length;
    }
}
