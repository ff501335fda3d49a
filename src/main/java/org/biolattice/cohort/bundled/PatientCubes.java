package org.biolattice.cohort.bundled;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.LesionSearch;
import org.biolattice.cohort.BoxTable;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Recipe;
import org.biolattice.model.segmenter.Segmenter;
import org.biolattice.phantom.PhantomCubes;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/** Weaves one patient's lesion, and the other things in her scan that enhance, in boxes of like sizes. */
final class PatientCubes {
    private static final int BRIGHT_PLACES = 3;
    private static final int ORGANS = 2;
    private static final int PLACES_IN_ORGAN = 2;

    /** The sides of boxes around other tissue, which span those of most lesions. */
    private static final double SMALLEST_SIDE_MM = 9;

    private static final double LARGEST_SIDE_MM = 60;

    /** A bright place is the highest of the subtraction within this reach, at the scale of a vessel. */
    private static final double PLACE_REACH_MM = 9;

    private static final double PLACE_SCALE_MM = 1.5;

    /** In a box of this size, a heart looks much like a mass. */
    private static final double WHOLE_ORGAN_MM = 70;

    private static final double ORGAN_RISE = 0.4;
    private static final double ORGAN_RADIUS_MM = 4.6;

    /** Of a lesion's peak. Some collections are far quieter than a scanner's own images. */
    private static final double MOST_ADDED_NOISE = 0.12;

    private final RunAligner.Aligned aligned;
    private final LesionSearch search;
    private final List<PatientBox> published;
    private final Recipe recipe;
    private final Random random;
    private final List<Specimen> specimens = new ArrayList<>();

    private PatientCubes(RunAligner.Aligned aligned, List<PatientBox> published, Recipe recipe, long seed)
            throws IOException {
        this.aligned = aligned;
        this.published = published;
        this.recipe = recipe;
        search = LesionSearch.in(List.of(aligned), AnalysisSettings.DEFAULT.lesionSources(), Segmenter.Progress.NONE)
                .value();
        random = new Random(seed);
    }

    static List<Specimen> weave(Cohort cohort, String id, BoxTable boxes, Recipe recipe) throws IOException {

        try (Cohort.OpenStudy study =
                cohort.open(id, AnalysisSettings.DEFAULT.siteRules(), boxes).value()) {
            RunAligner.Aligned aligned =
                    study.images().align(AnalysisSettings.DEFAULT).value().get(0);
            List<PatientBox> placed = new ArrayList<>();
            for (GivenRegion.Boxed box : study.boxes()) {
                placed.add(box.placedOn(aligned.run()));
            }
            var cubes = new PatientCubes(aligned, placed, recipe, id.hashCode());
            cubes.addLesions();
            cubes.addBrightPlaces();
            cubes.addOrgans();
            return cubes.specimens;
        }
    }

    private void addLesions() throws IOException {
        Mask region = search.runs().get(0).region();
        for (PatientBox box : published) {
            boolean sound = region.has(region.grid().indexAt(box.centre()));
            add(box, sound ? Specimen.Origin.PUBLISHED_BOX : Specimen.Origin.DOUBTFUL_BOX);
            if (sound) {
                add(jittered(box), Specimen.Origin.VARIANT);
            }
        }
        List<PatientBox> found =
                search.lesions().stream().map(lesion -> lesion.outline().box()).toList();
        // If the finder and the table disagree about the index lesion, either may be wrong, and no finding is used.
        if (!found.isEmpty() && isPublished(found.get(0))) {
            add(found.get(0), Specimen.Origin.FINDING);
            add(jittered(found.get(0)), Specimen.Origin.VARIANT);
            for (PatientBox other :
                    found.stream().filter(box -> !isPublished(box)).toList()) {
                add(other, Specimen.Origin.OTHER_TISSUE);
            }
        }
    }

    private void addBrightPlaces() throws IOException {
        Volume bright = Filters.gaussian(aligned.post().minus(aligned.pre()), PLACE_SCALE_MM);
        Volume nearby = Filters.maximum(bright, PLACE_REACH_MM);
        List<PatientBox> boxes = search.runs()
                .get(0)
                .region()
                .indices()
                .filter(i -> bright.at(i) == nearby.at(i))
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -bright.at(i)))
                .map(i -> boxAround(bright.grid().position(i)))
                .filter(this::isClearOfLesions)
                .limit(BRIGHT_PLACES)
                .toList();
        for (PatientBox box : boxes) {
            add(box, Specimen.Origin.OTHER_TISSUE);
        }
    }

    private void addOrgans() throws IOException {
        Volume pre = Filters.gaussian(aligned.pre(), 2 * PLACE_SCALE_MM);
        Volume post = Filters.gaussian(aligned.post(), 2 * PLACE_SCALE_MM);
        Mask chest = aligned.run().breasts().body().minus(search.runs().get(0).region());
        double half = Sample.of(chest.indices().mapToDouble(i -> post.at(i) - pre.at(i)))
                        .percentile(99)
                / 2;
        List<Mask> organs = chest.where(i -> post.at(i) - pre.at(i) > Math.max(half, ORGAN_RISE * pre.at(i)))
                .opened(ORGAN_RADIUS_MM)
                .components();
        List<PatientBox> found =
                search.lesions().stream().map(lesion -> lesion.outline().box()).toList();
        for (Mask organ : organs.subList(0, Math.min(ORGANS, organs.size()))) {
            int[] voxels = organ.indices().toArray();
            List<PatientBox> boxes = new ArrayList<>(
                    List.of(organ.grid().bounds(), jittered(organ.grid().bounds())));
            for (int i = 0; i < PLACES_IN_ORGAN; i++) {
                Vector3 inside = organ.grid().position(voxels[random.nextInt(voxels.length)]);
                boxes.add(boxAround(inside));
                boxes.add(jittered(new PatientBox(inside, inside).widened(WHOLE_ORGAN_MM / 2)));
            }
            for (PatientBox box : boxes.stream()
                    .filter(each -> found.stream().noneMatch(lesion -> each.contains(lesion.centre())))
                    .toList()) {
                add(box, Specimen.Origin.OTHER_TISSUE);
            }
        }
    }

    private boolean isPublished(PatientBox box) {
        return published.stream().anyMatch(known -> known.contains(box.centre()));
    }

    private boolean isClearOfLesions(PatientBox box) {
        return published.stream().allMatch(known -> known.overlap(box) < 0.1) && !holdsAFinding(box);
    }

    /** With its halo. */
    private boolean holdsAFinding(PatientBox box) {
        Grid crop = aligned.run()
                .grid()
                .crop(recipe.crop(
                        aligned.run().grid().voxelsIn(box), aligned.run().grid()));
        return search.lesions().stream()
                .limit(1)
                .anyMatch(lesion -> !lesion.outline().mask().onto(crop).isEmpty());
    }

    private PatientBox boxAround(Vector3 centre) {
        double side = SMALLEST_SIDE_MM * Math.pow(LARGEST_SIDE_MM / SMALLEST_SIDE_MM, random.nextDouble());
        return jittered(new PatientBox(centre, centre).widened(side / 2));
    }

    private PatientBox jittered(PatientBox box) {
        return PhantomCubes.jittered(box, random.nextLong());
    }

    /** Variants and other tissue alike are made noisier and turned, so that neither noise nor the scan's plane tells. */
    private void add(PatientBox box, Specimen.Origin origin) throws IOException {
        AlignedRun run =
                recipe.motionCorrection() ? aligned.run() : aligned.run().withoutMotionCorrection();
        VoxelBox block = run.grid().voxelsIn(box);
        if (block.isEmpty()) {
            return;
        }
        Grid crop = run.grid().crop(recipe.crop(block, run.grid()));
        Volume pre = run.read(0, crop);
        Volume post = run.read(1, crop);
        boolean altered =
                origin == Specimen.Origin.VARIANT || (origin == Specimen.Origin.OTHER_TISSUE && random.nextInt(3) > 0);
        if (altered) {
            double deviation = MOST_ADDED_NOISE
                    * random.nextDouble()
                    * Sample.of(post.minus(pre)).percentile(99);
            MicroCube cube = MicroCube.weave(noisy(pre, deviation), noisy(post, deviation), recipe.size());
            specimens.add(new Specimen(random.nextBoolean() ? cube.rolled().rolled() : cube, origin));
        } else {
            specimens.add(new Specimen(MicroCube.weave(pre, post, recipe.size()), origin));
        }
    }

    private Volume noisy(Volume volume, double deviation) {
        var result = new Volume(volume.grid());
        for (int i = 0; i < result.voxels().length; i++) {
            result.voxels()[i] = (float) Math.abs(volume.at(i) + deviation * random.nextGaussian());
        }
        return result;
    }
}
